package report

import (
	"slices"
	"strconv"

	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
)

// Ports returns the ports of the Verilog module.
func (p *page) Ports() *table {
	t := newTable("ctnt", "Port", "Direction", "Bits", "Meaning")
	for _, port := range p.Core.Ports {
		direction := "in"
		if port.Output {
			direction = "out"
		}
		t.add(port.Name, direction, strconv.Itoa(port.Width), port.Meaning)
	}
	return t
}

// Bus names the core's register bus, and is empty without one.
func (p *page) Bus() string {
	return map[verilog.Bus]string{verilog.APB: "APB4", verilog.AXILite: "AXI4-Lite"}[p.Verilog.Bus]
}

// HasFrames reports whether a vector set is a row of frames.
func (p *page) HasFrames() bool {
	return slices.ContainsFunc(p.Sets, func(s golden.Set) bool { return s.Framed() })
}

// Vectors returns the golden vector sets.
func (p *page) Vectors() *table {
	t := newTable("cnt", "Set", "Symbols", "Input")
	for _, set := range p.Sets {
		t.add(set.Name, strconv.Itoa(len(set.Decisions)), golden.Purpose(set.Name))
	}
	return t
}
