package verilog

import (
	"fmt"
	"math"
	"strings"

	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
)

// kit fills the templates of the files that bring a core into other tools.
type kit struct {
	Name string
	Description
	// BenchFiles are the data that the test bench reads.
	BenchFiles []string
	// Period is that of the clock, in ns. Rate is the symbol rate that gives it, if any does.
	Period, Rate string
	// Inputs and Outputs are patterns for the ports that the clock times.
	Inputs, Outputs []string
	Marked          []markedPort
}

// markedPort is a port with its attributes for Vivado's IP integrator.
type markedPort struct {
	Declaration, Info, Parameter string
}

const defaultPeriod = 10 // ns

func newKit(name string, core *datapath.Core, symbolRate float64, b bench) kit {
	k := kit{Name: name, Description: describe(core), BenchFiles: b.files(), Period: fmt.Sprint(defaultPeriod)}
	if symbolRate > 0 {
		// Timing tools count in picoseconds. Rounding down keeps the rate.
		picoseconds := max(math.Floor(1e12*float64(core.Lanes)/symbolRate), 1)
		k.Period, k.Rate = fmt.Sprintf("%.3f", picoseconds/1000), numfmt.Digits(symbolRate/1e6, 7)
	}
	for _, p := range k.Ports {
		pattern := p.Name
		if p.Width > 1 {
			pattern += "[*]"
		}
		if p.Output {
			k.Outputs = append(k.Outputs, pattern)
		} else if p.Name != "clk" {
			k.Inputs = append(k.Inputs, pattern)
		}
		k.Marked = append(k.Marked, mark(p, core))
	}
	return k
}

// busTypes are Vivado's names for the kinds of interface, by the prefix of their ports.
var busTypes = map[string]string{"s_axis": "axis", "m_axis": "axis", datapath.APB.Prefix(): "apb", datapath.AXILite.Prefix(): "aximm"}

func mark(p Port, core *datapath.Core) markedPort {
	direction, reset := "input ", newWiring(core).Reset
	if p.Output {
		direction = "output"
	}
	m := markedPort{Declaration: fmt.Sprintf("%s wire %-9s%s", direction, span(p.Width), p.Name)}
	cut := max(strings.LastIndex(p.Name, "_"), 0)
	switch prefix := p.Name[:cut]; {
	case p.Name == "clk":
		buses := []string{"s_axis", "m_axis"}
		if core.Bank != nil {
			buses = append(buses, core.Bus.Prefix())
		}
		m.Info, m.Parameter = "xilinx.com:signal:clock:1.0 clk CLK", "ASSOCIATED_BUSIF "+strings.Join(buses, ":")+", ASSOCIATED_RESET "+reset
	case p.Name == reset:
		m.Info, m.Parameter = "xilinx.com:signal:reset:1.0 "+reset+" RST", "POLARITY ACTIVE_HIGH"
		if core.ResetAsync {
			m.Parameter = "POLARITY ACTIVE_LOW"
		}
	case busTypes[prefix] != "":
		m.Info = fmt.Sprintf("xilinx.com:interface:%s:1.0 %s %s", busTypes[prefix], prefix, strings.ToUpper(p.Name[cut+1:]))
		if p.Name == "s_axi_awaddr" {
			m.Parameter = fmt.Sprintf("PROTOCOL AXI4LITE, DATA_WIDTH %d, ADDR_WIDTH %d", datapath.BusBits, p.Width)
		}
	}
	return m
}
