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
	Detector *quant.Detector
	Count    circuit.Count
	// Taps, Target and RegisterRuns are lines of the data sheet.
	Taps, Target, RegisterRuns []string
	InputStep, LLRScale        string

	Top   moduleText
	Parts []moduleText
	Proof proof
}

func newSource(name string, core *datapath.Core, printers []*printer) source {
	d := core.Detector
	s := source{
		Name: name, Description: describe(core), Detector: d, Count: core.Count(),
		Taps: numberLines(d.Taps, d.Complex), Target: numberLines(d.Target, d.Complex), RegisterRuns: registerRuns(core.Registers),
		InputStep: numfmt.Exact(d.InputStep), LLRScale: numfmt.Digits(d.LLRScale, 4),
		Top: printers[0].print(topPorts(core)), Proof: newProof(core, printers[0]),
	}
	for _, p := range printers[1:] {
		s.Parts = append(s.Parts, p.print(slices.Concat(p.Inputs, p.Outputs)))
	}
	return s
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
		addresses, names, sign := fmt.Sprint(first), r.Name, "unsigned"
		if last > first {
			addresses, names = fmt.Sprintf("%d to %d", first, last), r.Name+" to "+registers[last].Name
		}
		if r.Signed() {
			sign = "signed"
		}
		lines = append(lines, fmt.Sprintf("%-14s %-28s %d bits, %s", addresses, names, r.Width, sign))
	}
	return lines
}
