package main

import (
	"encoding/json"
	"fmt"
	"io"
	"sync"

	"github.com/spf13/cobra"

	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/app/spec"
)

// app holds the streams and the flags that all commands share.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer

	sets        []string
	json, quiet bool

	// mutex guards progressShown, since workers report progress.
	mutex         sync.Mutex
	progressShown bool
}

func (a *app) overrides() []spec.Override {
	var overrides []spec.Override
	for _, assignment := range a.sets {
		overrides = append(overrides, spec.Override{Flag: "--set", Assignment: assignment})
	}
	return overrides
}

// open reads a spec or a design.json, with --set applied, and runs it up to goal.
func (a *app) open(cmd *cobra.Command, path string, goal pipeline.Stage) (*pipeline.Job, error) {
	// Generating takes no folder: `cse-gen link` for link.yaml would pass over the spec's edits.
	if inside, ok := manifestIn(path); ok && cmd.HasParent() {
		a.note("reading " + inside)
		path = inside
	}
	job, err := pipeline.Open(path, a.overrides()...)
	if err != nil {
		return nil, err
	}
	if job.Edited {
		a.warn(path + " does not match its checksum, so it was edited or damaged. Its integers are used as they stand, and its predictions may not hold; restore it, or run the spec again.")
	}
	for _, note := range job.Spec.Displaced {
		a.note(note)
	}
	job.Progress = func(doing string) { a.progress("%s: %s", job.Spec.Name, doing) }
	return job, a.advance(cmd, job, goal)
}

// advance runs a job up to goal and prints its warnings.
func (a *app) advance(cmd *cobra.Command, job *pipeline.Job, goal pipeline.Stage) error {
	defer a.endProgress()
	if err := job.Run(cmd.Context(), goal); err != nil || goal == pipeline.Opened {
		return err
	}
	for _, warning := range job.Warnings() {
		a.warn(warning)
	}
	return nil
}

func (a *app) warn(text string) {
	a.endProgress()
	fmt.Fprintln(a.stderr, paint(a.stderr, yellow, "warning:"), text)
}

func (a *app) note(text string) {
	if !a.quiet {
		a.endProgress()
		fmt.Fprintln(a.stderr, "note:", text)
	}
}

func (a *app) printJSON(v any) error {
	a.endProgress()
	encoder := json.NewEncoder(a.stdout)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(v)
}
