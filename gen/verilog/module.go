package verilog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/quant"
)

// module fills the template of the core.
type module struct {
	Name string
	Description
	Detector *quant.Detector
	Stages   int
	// Taps and Target are lines of the header.
	Taps, Target        []string
	InputStep, LLRScale string
	Declarations        []string // of the ports
	RegisterRuns        []string
	Settings            []setting
	Sections            []section
	Results             []result
	// Unread is the concatenation of the bits that no logic reads, if there are any.
	Unread string
	Proof  proof
}

// setting is a register behind the write port.
type setting struct{ Name, Reset, Address, Data string }

// result is one of the output beat's ports.
type result struct {
	Port, Field, Span, Value, Zero string
}

func newModule(name string, core *datapath.Core, p *printer) module {
	d := core.Detector
	m := module{
		Name: name, Description: describe(core), Detector: d, Stages: core.Stages,
		Taps: numberLines(d.Taps, d.Complex), Target: numberLines(d.Target, d.Complex),
		InputStep: numfmt.Exact(d.InputStep), LLRScale: numfmt.Digits(d.LLRScale, 4),
		RegisterRuns: registerRuns(core.Registers), Sections: p.sections(), Proof: newProof(core, p),
	}
	for _, port := range m.Ports {
		kind := "input  wire"
		if port.Output {
			kind = "output reg "
		}
		m.Declarations = append(m.Declarations, fmt.Sprintf("%s %-9s%s", kind, span(port.Width), port.Name))
	}
	for address, r := range core.Registers {
		m.Settings = append(m.Settings, setting{
			r.Name, literal(r.Width, r.Value(d)), literal(addressBits(core), int64(address)), fmt.Sprintf("cfg_data[%d:0]", r.Width-1),
		})
	}
	m.Results = []result{{"m_axis_tdata", "data", span(core.Decisions.Width), p.wires(core.Decisions, ""), literal(core.Decisions.Width, 0)}}
	if core.Ratios.Present() {
		m.Results = append(m.Results, result{"m_axis_tuser", "user", span(core.Ratios.Width), p.wires(core.Ratios, ""), literal(core.Ratios.Width, 0)})
	}
	if unread := p.unread(); len(unread) > 0 {
		m.Unread = concatenation(append([]string{"1'b0"}, unread...))
	}
	return m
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
	kind := func(r datapath.Register) string {
		return strings.TrimRight(strings.Split(r.Name, "_")[0], "0123456789")
	}
	var lines []string
	var last int
	for first := 0; first < len(registers); first = last + 1 {
		for last = first; last+1 < len(registers) && kind(registers[last+1]) == kind(registers[first]); {
			last++
		}
		r := registers[first]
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
