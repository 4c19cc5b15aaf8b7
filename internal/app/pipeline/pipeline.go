// Package pipeline takes a spec, or a stored design.json, through the stages
// that end in the files of an output folder, and verifies those files.
package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime/debug"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/source"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/quant"
)

// Stage is how far a Job has come.
type Stage int

// The stages. Each fills in the fields of Job that it names.
const (
	Opened    Stage = iota // Spec
	Resolved               // Channel
	Designed               // Design
	Quantized              // Detector, Budget
	Measured               // HeldOut
	Advised                // more Budget.Warnings
	Sampled                // Sets
	Generated              // Files
)

var stages = []struct {
	reaches Stage
	doing   string
	run     func(*Job) error
}{
	{Resolved, "reading the channel", (*Job).resolve},
	{Designed, "designing", (*Job).design},
	{Quantized, "choosing word lengths", (*Job).quantize},
	{Measured, "counting errors on the capture", (*Job).measure},
	{Advised, "comparing with other designs", (*Job).advise},
	{Sampled, "making vectors", (*Job).sample},
	{Generated, "generating", (*Job).generate},
}

// Job is one design on its way to an output folder.
type Job struct {
	manifest.Manifest
	// Source is how the channel was found. It is empty for a stored job.
	Source  source.Resolved
	Channel channel.Channel
	Sets    []golden.Set
	Files   gen.Files

	// Stored is set for a job opened from design.json. It starts at Advised.
	Stored bool
	// Edited is set where that file's values are not those that the tool wrote.
	Edited bool
	// Inputs are the files that were read: the spec, then its data.
	Inputs []string
	// Progress, if set, hears what each stage is doing as it starts.
	Progress func(doing string)

	stage Stage
	// forCore is set where the design must fit a loadable core that exists.
	forCore bool
	// classes are that core's, if it has any.
	classes [][]int
	// levelsOf is that core's detector, if its levels are wired in.
	levelsOf *quant.Detector
	// parts has the files of each format.
	parts map[spec.Format]gen.Files
}

// Open reads a spec or a design.json and applies the overrides.
func Open(path string, overrides ...spec.Override) (*Job, error) {
	text, err := ReadInput(path)
	if err != nil {
		return nil, err
	}
	return New(path, text, overrides...)
}

// New is Open for a file that has been read.
func New(path string, text []byte, overrides ...spec.Override) (*Job, error) {
	j := &Job{Inputs: []string{path}}
	if !manifest.Is(text) {
		s, err := spec.Parse(path, text, overrides...)
		if err != nil {
			return nil, err
		}
		j.Spec = s
		return j, nil
	}
	m, err := manifest.Decode(path, text, overrides...)
	if err != nil {
		return nil, err
	}
	j.Manifest, j.Channel, j.Stored, j.stage = *m, m.Design.Channel, true, Advised
	_, seal := manifest.Origin(text)
	j.Edited = seal == manifest.Broken
	return j, nil
}

// ReadInput reads as much of a file as a spec or a manifest may have, and one
// byte more, so that their readers can refuse it.
func ReadInput(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a folder; give a spec, or the %s in an output folder", path, manifest.FileName)
	}
	var text []byte
	file, err := os.Open(path)
	if err == nil {
		defer file.Close()
		text, err = io.ReadAll(io.LimitReader(file, manifest.MaxBytes+1))
	}
	if about, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("%s: %w", path, about.Err)
	}
	return text, err
}

// Run takes the job through each stage up to goal. An error about a key has
// that key's place in the spec. After an error the job is of no further use.
func (j *Job) Run(ctx context.Context, goal Stage) error {
	for _, s := range stages {
		if s.reaches <= j.stage || s.reaches > goal {
			continue
		}
		if j.Progress != nil {
			j.Progress(s.doing)
		}
		err := j.refuseEarly(goal)
		if err == nil {
			err = interruptible(ctx, func() error { return s.run(j) })
		}
		if err != nil {
			return j.Spec.Locate(err)
		}
		j.stage = s.reaches
	}
	return nil
}

// refuseEarly finds what a later stage would refuse, before time goes into
// the stages on the way.
func (j *Job) refuseEarly(goal Stage) error {
	if goal >= Quantized && j.Spec.Target.Length > 0 && j.Spec.Detector.States == 0 && !j.choosesStates() {
		return quant.CheckTrellis(j.Spec.Signal, j.Spec.Target.Length)
	}
	return nil
}

// interruptible returns as soon as ctx ends, and leaves work to the end of the
// process. A panic becomes an error, so that one point does not end a sweep.
func interruptible(ctx context.Context, work func() error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	done := make(chan error, 1)
	go func() {
		defer func() {
			if fault := recover(); fault != nil {
				done <- fmt.Errorf("internal error, please report it with the spec: %v\n%s", fault, debug.Stack())
			}
		}()
		done <- work()
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}
