package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cse-gen/cse-gen/internal/app/lock"
	"github.com/cse-gen/cse-gen/internal/app/outdir"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/frontend"
)

// textEndings are the names that say text. Any other would be read back as another format.
var textEndings = []string{".txt", ".dat", ".csv", ".tsv", ""}

func newLockCommand(a *app) *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use:   "lock SPEC -o FILE",
		Short: "Write a capture's samples on the symbol clock and the carrier",
		Long: `lock writes the samples of the spec's capture as the detector takes them:
resampled to channel.oversampling, with the carrier taken off and with I and Q
balanced. They are in the channel's units, ready for detect or a test bench.

A FILE that ends in .npy holds float32 or complex64. Text has one sample a
line, with I and Q in two columns.`,
		Example: `  cse-gen lock scope.yaml -o locked.npy
  cse-gen lock scope.yaml -o - | cse-gen detect scope.yaml -`,
		Args:              arguments("a spec"),
		ValidArgsFunction: completeSpec,
		RunE:              func(cmd *cobra.Command, args []string) error { return a.lock(cmd, args[0], output) },
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "the `FILE` to write, .npy or text, or - for text on standard output")
	return cmd
}

func (a *app) lock(cmd *cobra.Command, path, output string) error {
	ending := strings.ToLower(filepath.Ext(output))
	switch {
	case output == "":
		return usageError(cmd, "give -o, with a .npy or text file, or - for standard output")
	case output == "-" && a.json:
		return usageError(cmd, "--json and -o - both need standard output; give a file")
	case ending != ".npy" && !slices.Contains(textEndings, ending):
		return usageError(cmd, "-o: lock does not write %s files; give a name that ends in .npy, .txt or .csv", ending)
	case output != "-":
		if err := outdir.CheckWritable(filepath.Dir(output)); err != nil {
			return fmt.Errorf("-o: %w", err)
		}
	}
	job, err := a.open(cmd, path, pipeline.Opened)
	switch {
	case err != nil:
		return err
	case job.Stored:
		return fmt.Errorf("%s holds no samples; give the spec that names the capture", job.Inputs[0])
	case job.Spec.Channel.Capture.Samples == "":
		return job.Spec.Locate(specerr.Errorf("channel", "lock needs a capture; give channel.capture"))
	}
	if err := a.advance(cmd, job, pipeline.Resolved); err != nil {
		return err
	}
	samples := job.Source.Capture.Samples
	write := func(w io.Writer) error {
		if ending == ".npy" {
			return lock.WriteNPY(w, samples)
		}
		return lock.WriteText(w, samples, map[string]byte{".csv": ',', ".tsv": '\t'}[ending])
	}
	switch {
	case output == "-":
		for _, correction := range frontEnd(job.Corrections) {
			a.note(correction)
		}
		return write(a.stdout)
	case outdir.IsOneOf(output, job.Inputs):
		return fmt.Errorf("-o: %s is an input of the spec; give another name", output)
	}
	if err := os.MkdirAll(filepath.Dir(output), 0o777); err != nil {
		return err
	}
	if err := outdir.WriteStream(output, write); err != nil {
		return err
	}
	return a.printLock(job, output)
}

// frontEnd completes a list of corrections, unless it is empty.
func frontEnd(corrections []string) []string {
	if len(corrections) == 0 {
		return nil
	}
	return append(slices.Clone(corrections), lock.Hardware)
}

func (a *app) printLock(job *pipeline.Job, output string) error {
	c := job.Source.Capture
	if a.json {
		return a.printJSON(struct {
			File        string               `json:"file"`
			Samples     int                  `json:"samples"`
			Corrections frontend.Corrections `json:"corrections"`
			Warnings    []string             `json:"warnings"`
		}{output, c.Samples.Len(), c.Corrections, append([]string{}, job.Warnings()...)})
	}
	if a.quiet {
		return nil
	}
	out := sheet{to: a.stdout}
	out.rows("channel", job.ChannelNotes...)
	if out.rows("front end", frontEnd(job.Corrections)...); len(job.Corrections) == 0 {
		out.rows("front end", "The capture is locked already, so its samples are written as they are.")
	}
	out.row("output", bold, fmt.Sprintf("%s: %s", output, numfmt.Count(c.Samples.Len(), "sample")))
	return out.flush()
}
