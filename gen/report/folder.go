package report

import (
	"strconv"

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

// Vectors returns the golden vector sets.
func (p *page) Vectors() *table {
	t := newTable("cnt", "Set", "Symbols", "Input")
	for _, set := range p.Sets {
		t.add(set.Name, strconv.Itoa(len(set.Decisions)), golden.Purpose(set.Name))
	}
	return t
}
