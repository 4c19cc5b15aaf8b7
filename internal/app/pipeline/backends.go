package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/c99"
	"github.com/cse-gen/cse-gen/gen/coefficients"
	"github.com/cse-gen/cse-gen/gen/golang"
	"github.com/cse-gen/cse-gen/gen/report"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/golden/replay"
	"github.com/cse-gen/cse-gen/internal/app/lock"
	"github.com/cse-gen/cse-gen/internal/app/spec"
)

type backend struct {
	format   spec.Format
	generate func(*Job) (gen.Files, error)
	// replay is nil for files that hold no code to run.
	replay func(ctx context.Context, dir, name string) (replay.Result, error)
}

var backends = []backend{
	{spec.FormatGo, generateGo, replay.Go},
	{spec.FormatVerilog, generateVerilog, replay.Verilog},
	{spec.FormatC, generateC, replay.C},
	{spec.FormatCoefficients, generateCoefficients, nil},
	{spec.FormatReport, generateReport, nil},
}

// Writes reports whether the spec asks for a format.
func (j *Job) Writes(format spec.Format) bool { return slices.Contains(j.Spec.Formats, format) }

func (j *Job) generateFormats() (map[spec.Format]gen.Files, error) {
	files, errs := make([]gen.Files, len(backends)), make([]error, len(backends))
	var group sync.WaitGroup
	for i, b := range backends {
		if j.Writes(b.format) {
			group.Go(func() { files[i], errs[i] = b.generate(j) })
		}
	}
	group.Wait()
	parts := map[spec.Format]gen.Files{}
	for i, b := range backends {
		parts[b.format] = files[i]
	}
	return parts, cmp.Or(errs...)
}

func generateGo(j *Job) (gen.Files, error) {
	return golang.Generate(j.Spec.Name, j.Detector, golden.Names(j.Sets))
}

func generateVerilog(j *Job) (gen.Files, error) {
	return verilog.Generate(j.Spec.Name, j.Detector, golden.Names(j.Sets), VerilogOptions(j.Spec))
}

func generateC(j *Job) (gen.Files, error) {
	return c99.Generate(j.Spec.Name, j.Detector, golden.Names(j.Sets))
}

func generateCoefficients(j *Job) (gen.Files, error) {
	return coefficients.Generate(j.Spec.Name, j.Detector)
}

func generateReport(j *Job) (gen.Files, error) {
	in := report.Input{
		Name: j.Spec.Name, Design: j.Design, Detector: j.Detector, Budget: j.Budget, Sets: j.Sets,
		Go: j.Writes(spec.FormatGo), C: j.Writes(spec.FormatC), Coefficients: j.Writes(spec.FormatCoefficients),
		Notes: slices.Clone(j.ChannelNotes), Warnings: j.ChannelWarnings, Link: reportLink(j.Link),
	}
	if j.Writes(spec.FormatVerilog) {
		in.Verilog = new(VerilogOptions(j.Spec))
	}
	if len(j.Corrections) > 0 {
		in.Notes = append(append(in.Notes, j.Corrections...), lock.Hardware)
	}
	if j.Spec.Channel.Capture.Decided() {
		in.Notes = append(in.Notes, "No errors are counted on the capture, since the symbols that were sent are not known.")
	}
	if h := j.HeldOut; h != nil {
		in.Notes = append(in.Notes, fmt.Sprintf(
			"Errors in %d held-out symbols of the capture: %d from this detector, and %d from an equalizer and slicer.", h.Symbols, h.Errors, h.LinearErrors))
	}
	return report.Generate(in)
}
