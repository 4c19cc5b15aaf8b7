// Package report prints report.html, the one page that explains a design and
// its output folder to the people who will build it.
//
// The page needs no script and no network. It depends on the design alone, and
// so does not say what was verified: that varies with the tools installed.
package report

import (
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/quant"
	"github.com/cse-gen/cse-gen/templates"
)

// Input is what the report describes. Name, Design and Detector must be set.
type Input struct {
	Name     string
	Design   *design.Design
	Detector *quant.Detector
	Budget   quant.Budget
	// Sets are the golden vectors. The samples of the first one are plotted.
	Sets []golden.Set

	// Go, C and Coefficients say which back ends are in the folder.
	Go, C, Coefficients bool
	// Verilog is nil if no Verilog is in the folder.
	Verilog *verilog.Options

	// Link is nil unless the channel is a serial link.
	Link *Link

	// Notes are sentences for the summary, such as how the channel was read.
	Notes []string
	// Warnings are shown before those of Design and Budget.
	Warnings []string
}

// page is the data of the template. Its methods build the tables.
type page struct {
	Input
	// Core is nil without Verilog.
	Core                     *verilog.Description
	Responses, Samples, Rate []plot
}

// Generate returns report.html.
func Generate(in Input) (gen.Files, error) {
	if err := gen.CheckName(in.Name); err != nil {
		return nil, err
	}
	if in.Design == nil || in.Detector == nil {
		return nil, errors.New("a report needs a design and its detector")
	}
	p := &page{Input: in}
	p.Warnings = distinct(slices.Concat(in.Warnings, in.Design.Warnings, in.Budget.Warnings))

	var group errgroup.Group
	group.Go(func() error {
		p.Rate = []plot{ratePlot(in.Design, in.Budget.PredictedSER, in.Detector.Patterns != nil)}
		return nil
	})
	group.Go(func() error {
		p.Responses = responsePlots(in.Design.Channel, in.Detector)
		if len(in.Sets) > 0 {
			p.Samples = samplePlots(in.Detector, in.Sets[0])
		}
		if in.Verilog == nil {
			return nil
		}
		core, err := verilog.Describe(in.Detector, *in.Verilog)
		p.Core = &core
		return err
	})
	if err := group.Wait(); err != nil {
		return nil, err
	}
	html, err := templates.Render("report/report.html.tmpl", p)
	if err != nil {
		return nil, err
	}
	return gen.Files{"report.html": html}, nil
}

// distinct returns the first of each value, in order.
func distinct[T comparable](values []T) []T {
	seen := map[T]bool{}
	var kept []T
	for _, v := range values {
		if !seen[v] {
			seen[v], kept = true, append(kept, v)
		}
	}
	return kept
}
