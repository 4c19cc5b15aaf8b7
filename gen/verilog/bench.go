package verilog

import (
	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
	"github.com/cse-gen/cse-gen/quant"
)

// bench fills the template of the test bench.
type bench struct {
	Name string
	Description
	wiring
	Detector  *quant.Detector
	Sets      []gen.VectorSet
	Longest   int // symbols in a set
	CodeField int
	// Signals declares what the ports connect to.
	Signals []string
	// Equalized is z inside the core, while EqualizedMoves holds.
	Equalized, EqualizedMoves string
	// Reloaded is set where the vectors are not those of the reset values.
	Reloaded              bool
	AddressBits, DataBits int
}

// moves returns the condition under which a beat leaves a stage.
func (p *printer) moves(core *datapath.Core, stage int, scope string) string {
	valid := p.wires(core.Stream.Valid.Slice(stage, 1), scope)
	if core.NoBackPressure {
		return valid
	}
	return p.wires(core.Stream.Advance, scope) + " && " + valid
}

func newBench(name string, core *datapath.Core, p *printer, sets []gen.VectorSet, reloaded bool) bench {
	b := bench{
		Name: name, Description: describe(core), wiring: newWiring(core), Detector: core.Detector, Sets: sets, Longest: 1, CodeField: core.Stream.CodeField,
		Equalized:      p.wires(core.Equalized, "dut."),
		EqualizedMoves: p.moves(core, max(core.Equalized.Stage, 1), "dut."),
		Reloaded:       reloaded, AddressBits: core.WritePort.Address.Width, DataBits: core.WritePort.Data.Width,
	}
	for _, set := range sets {
		b.Longest = max(b.Longest, set.Symbols)
	}
	for _, port := range b.Ports {
		if port.Output {
			b.Signals = append(b.Signals, "wire "+span(port.Width)+port.Name)
		} else {
			b.Signals = append(b.Signals, "reg "+span(port.Width)+port.Name+" = 0")
		}
	}
	return b
}
