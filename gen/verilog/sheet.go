package verilog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/quant"
)

// source fills the templates of the core and of its proof script.
type source struct {
	Name string
	Description
	wiring
	Detector *quant.Detector
	Count    circuit.Count
	// Taps, Target, Levels, Patterns and RegisterRuns are lines of the data sheet.
	Taps, Target, Levels, Patterns, RegisterRuns []string
	Blocks                                       []string
	InputStep, LLRScale                          string

	Top   moduleText
	Parts []moduleText
	Proof proof
}

func newSource(name string, core *datapath.Core, printers []*printer) source {
	d := core.Detector
	s := source{
		Name: name, Description: describe(core), wiring: newWiring(core), Detector: d, Count: core.Count(),
		Taps: numberLines(d.Taps, d.Complex), Target: numberLines(d.Target, d.Complex), RegisterRuns: registerRuns(core.Registers),
		Levels: numberLines(d.Levels, d.Complex), Patterns: patternLines(d), Blocks: blockLines(core),
		InputStep: numfmt.Exact(d.InputStep), LLRScale: numfmt.Digits(d.LLRScale, 4),
		Top: printers[0].print(topPorts(core)), Proof: newProof(core, printers[0]),
	}
	if s.Map != nil {
		s.RegisterRuns = s.Map.runs(core.Registers)
	}
	for _, p := range printers[1:] {
		s.Parts = append(s.Parts, p.print(slices.Concat(p.Inputs, p.Outputs)))
	}
	return s
}

// Kind names the detector in the terms of the field.
func (s source) Kind() string {
	switch d := s.Detector; {
	case d.Metric == quant.Pattern:
		return fmt.Sprintf("FFE and %d-state pattern-dependent detector", d.States())
	case d.Feedback() && d.States() == 1:
		return "FFE and decision-feedback equalizer (DFE)"
	case d.Feedback():
		return fmt.Sprintf("FFE and %d-state MLSE with survivor feedback", d.States())
	default:
		return fmt.Sprintf("FFE and %d-state Viterbi detector (MLSE)", d.States())
	}
}

// blockLines describes overlapping blocks.
func blockLines(core *datapath.Core) []string {
	d, layout := core.Detector, "Each search is unrolled into a pipeline."
	if d.BlockLength == 0 {
		return nil
	}
	if !core.Unrolled() {
		layout = fmt.Sprintf("%d serial engines take the blocks in turn.", core.Engines())
	}
	return []string{fmt.Sprintf("Each block of %d symbols has its own search, which starts %d periods early.", d.BlockLength, d.BlockOverlap), layout}
}

// patternLines lists the tables of the pattern metric, under a heading.
func patternLines(d *quant.Detector) []string {
	if d.Patterns == nil {
		return nil
	}
	const row = "%7v %10v %10v   %v"
	lines := []string{fmt.Sprintf(row, "Pattern", "Mean", "Offset", "Filter")}
	for b, filter := range d.Patterns.Filters {
		lines = append(lines, fmt.Sprintf(row, b, d.Patterns.Means[b], d.Patterns.Offsets[b], strings.Trim(fmt.Sprint(filter), "[]")))
	}
	return lines
}

func numberLines(values []quant.Int, isComplex bool) []string {
	perLine := 12
	if isComplex {
		perLine = 6
	}
	var lines []string
	for line := range slices.Chunk(values, perLine) {
		var words []string
		for _, v := range line {
			words = append(words, numfmt.Int(v, isComplex))
		}
		lines = append(lines, strings.Join(words, " "))
	}
	return lines
}

// registerRuns sums the register map up, one line for each kind of register.
func registerRuns(registers []datapath.Register) []string {
	var lines []string
	var last int
	for first := 0; first < len(registers); first = last + 1 {
		r := registers[first]
		for last = first; last+1 < len(registers) && registers[last+1].Kind == r.Kind; {
			last++
		}
		lines = append(lines, runLine("%d", first, last, r.Name, registers[last].Name, r.Format))
	}
	return lines
}

func runLine(addressFormat string, first, last int, firstName, lastName string, f circuit.Format) string {
	addresses, names, sign := fmt.Sprintf(addressFormat, first), firstName, "unsigned"
	if last > first {
		addresses, names = addresses+" to "+fmt.Sprintf(addressFormat, last), firstName+" to "+lastName
	}
	if f.Signed() {
		sign = "signed"
	}
	return fmt.Sprintf("%-14s %-28s %d bits, %s", addresses, names, f.Width, sign)
}
