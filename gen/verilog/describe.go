package verilog

import (
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
	"github.com/cse-gen/cse-gen/quant"
)

// Port is one port of the module.
type Port struct {
	Name    string
	Output  bool
	Width   int
	Meaning string
}

// Description is the data sheet of a core.
type Description struct {
	SymbolsPerClock int
	// LatencyClocks counts from the clock edge that takes a beat in to the
	// first that can take its beat out. With framing, FrameGap adds to it.
	LatencyClocks int
	// FrameGap is the clocks after s_axis_tlast in which the core takes no beat,
	// or 0 without framing.
	FrameGap int
	// MetricBits is the width of the path metric registers. Look-ahead and
	// loadable coefficients need more than the detector's own.
	MetricBits int
	// Registers is the number of coefficient words behind the write port or the
	// bus, or 0 in a fixed core.
	Registers int
	// MemoryBits is the size of all the core's memories.
	MemoryBits int
	Ports      []Port
}

// Describe returns the data sheet of the core that Generate makes, or the error
// with which Generate would refuse it.
func Describe(d *quant.Detector, o Options) (Description, error) {
	core, err := o.build(d)
	if err != nil {
		return Description{}, err
	}
	return describe(core), nil
}

func describe(core *datapath.Core) Description {
	sheet := Description{
		SymbolsPerClock: core.Lanes,
		LatencyClocks:   core.Stages + 1,
		MetricBits:      core.Widths.Loop,
		Registers:       len(core.Registers),
		MemoryBits:      core.Count().MemoryBits,
	}
	if core.Framing {
		sheet.FrameGap = core.Framer.Gap
	}
	if core.Bank != nil {
		sheet.Registers = len(core.Bank.Shadows)
	}
	for _, id := range topPorts(core) {
		n := &core.Nodes[id]
		sheet.Ports = append(sheet.Ports, Port{n.Name, n.Op != circuit.Input, n.Width, n.Note})
	}
	return sheet
}

// topPorts returns the core's ports in the order in which they were made.
func topPorts(core *datapath.Core) []int32 {
	return slices.Sorted(slices.Values(slices.Concat(core.Inputs, core.Outputs)))
}
