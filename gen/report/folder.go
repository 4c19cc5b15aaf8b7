package report

import (
	"strconv"

	"github.com/cse-gen/cse-gen/golden"
)

// Ports returns the ports of the Verilog module.
func (p *page) Ports() *table {
	t := newTable("ctnt", "Port", "Way", "Bits", "Meaning")
	for _, port := range p.Core.Ports {
		way := "in"
		if port.Output {
			way = "out"
		}
		t.add(port.Name, way, strconv.Itoa(port.Width), port.Meaning)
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
