package verilog

import "github.com/cse-gen/cse-gen/gen/internal/hw/datapath"

// wiring tells the templates how a core meets the design around it.
type wiring struct {
	// Ready is set where the streams have tready.
	Ready bool
	// Reset is the port, and InReset the condition that it is active.
	Reset, InReset string
	AsyncReset     bool
	// Map is nil without a bus.
	Map *busMap
}

func newWiring(core *datapath.Core) wiring {
	w := wiring{Ready: !core.NoBackPressure, Reset: "rst", InReset: "rst", AsyncReset: core.ResetAsync, Map: newBusMap("", core, nil)}
	if w.AsyncReset {
		w.Reset, w.InReset = "rst_n", "!rst_n"
	}
	return w
}
