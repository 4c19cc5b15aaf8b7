package verilog

import (
	"fmt"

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
	// first that can take its beat out.
	LatencyClocks int
	// MetricBits is the width of the path metric registers. Look-ahead and
	// loadable coefficients need more than the detector's own.
	MetricBits int
	// Registers is the number of words behind the write port, or 0 without one.
	Registers int
	Ports     []Port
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
	d := core.Detector
	order := ""
	if core.Lanes*d.Oversampling > 1 {
		order = ", earliest lowest"
	}
	if d.Complex {
		order += ", I below Q"
	}
	ports := []Port{
		{"clk", false, 1, "clock, rising edge"},
		{"rst", false, 1, "reset, synchronous, active high"},
		{"s_axis_tdata", false, core.Input.Width, fmt.Sprintf("%s of %d bits%s",
			fields(core.Lanes*d.CodesPerSymbol(), core.CodeField, "signed code", "signed codes"), d.InputBits, order)},
		{"s_axis_tvalid", false, 1, "a beat is offered"},
		{"s_axis_tready", true, 1, "the core takes it; registered"},
		{"m_axis_tdata", true, core.Decisions.Width, fields(core.Lanes, datapath.FieldBits, "symbol index", "symbol indices, earliest lowest")},
	}
	if d.SoftBits > 0 {
		ports = append(ports, Port{"m_axis_tuser", true, core.Ratios.Width,
			fields(core.Lanes*d.Ratios(), datapath.FieldBits, "signed ratio", "signed ratios, earliest symbol and label bit 0 lowest")})
	}
	ports = append(ports,
		Port{"m_axis_tvalid", true, 1, "a beat is offered; registered"},
		Port{"m_axis_tready", false, 1, "the receiver takes it"})
	if core.Loadable() {
		ports = append(ports,
			Port{"cfg_write", false, 1, "writes a register and restarts the detector"},
			Port{"cfg_address", false, addressBits(core), "which register"},
			Port{"cfg_data", false, dataBits(core), "its value, in the low bits"})
	}
	return Description{
		SymbolsPerClock: core.Lanes,
		LatencyClocks:   core.Stages + 1,
		MetricBits:      core.Bounds.BlockBits(),
		Registers:       len(core.Registers),
		Ports:           ports,
	}
}

func fields(count, width int, one, many string) string {
	if count == 1 {
		return fmt.Sprintf("one %d-bit field: a %s", width, one)
	}
	return fmt.Sprintf("%d %d-bit fields: %s", count, width, many)
}
