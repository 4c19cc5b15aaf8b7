package pipeline

import (
	"maps"
	"slices"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/manifest"
	"github.com/cse-gen/cse-gen/quant"
)

func (j *Job) resolve() (err error) {
	if j.resolved, err = resolveChannel(j.Spec); err != nil {
		return err
	}
	j.Channel, j.ChannelNotes, j.ChannelWarnings = j.resolved.Channel, j.resolved.Notes, j.resolved.Warnings
	j.Inputs = append(j.Inputs, j.resolved.Files...)
	return nil
}

func (j *Job) design() (err error) {
	if j.Design, err = design.New(j.Channel, DesignOptions(j.Spec)); err != nil {
		return err
	}
	j.Spec.Target.Length = len(j.Design.Target)
	return nil
}

func (j *Job) quantize() (err error) {
	j.Detector, j.Budget, err = quant.Quantize(j.Design, j.QuantOptions())
	return err
}

func (j *Job) measure() error {
	if j.resolved.HeldOut == nil {
		return nil
	}
	counted, err := j.resolved.HeldOut.measure(j.Detector, j.Spec, j.Channel)
	j.HeldOut = &manifest.HeldOut{Symbols: counted.Symbols, Errors: counted.Detector, LinearErrors: counted.Linear}
	return err
}

func (j *Job) sample() (err error) {
	j.Sets, err = golden.Vectors(j.Detector, j.Channel, golden.Options{Symbols: j.Spec.Golden.Symbols, Seed: j.Spec.Golden.Seed})
	return err
}

func (j *Job) generate() (err error) {
	if j.parts, err = j.generateFormats(); err != nil {
		return err
	}
	j.Files = golden.Files(j.Detector, j.Sets)
	for _, files := range j.parts {
		maps.Copy(j.Files, files)
	}
	j.Files[manifest.FileName], err = j.Encode(j.Files)
	return err
}

// Warnings returns those of every stage so far, without repeats.
func (j *Job) Warnings() []string {
	all := slices.Clone(j.ChannelWarnings)
	if j.Design != nil {
		all = append(all, j.Design.Warnings...)
	}
	var warnings []string
	for _, warning := range append(all, j.Budget.Warnings...) {
		if !slices.Contains(warnings, warning) {
			warnings = append(warnings, warning)
		}
	}
	return warnings
}
