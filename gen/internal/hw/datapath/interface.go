package datapath

import "github.com/cse-gen/cse-gen/gen/internal/hw/circuit"

// Interface is how a core meets the design around it.
type Interface struct {
	// NoBackPressure leaves out both tready ports, and with them the enable of the whole pipeline.
	NoBackPressure bool
	// ResetAsync gives the core the asynchronous rst_n in place of rst.
	ResetAsync bool
	// Bus reaches the registers of a loadable core.
	Bus Bus
	// Framing gives both streams tlast. A detector with known symbols or priors always has it.
	Framing bool
}

func (c *Core) resetPort() circuit.Word {
	if c.ResetAsync {
		return c.inputPort("rst_n", 1, circuit.Static, "reset, asynchronous, active low")
	}
	return c.inputPort("rst", 1, circuit.Static, "reset, synchronous, active high")
}

// syncReset returns rst, or 0 in a core whose reset is asynchronous.
func (c *Core) syncReset() circuit.Word {
	if c.ResetAsync {
		return circuit.Constant(0)
	}
	return c.Stream.Reset
}

func (c *Core) connectResets() {
	c.Reset(circuit.Control, c.syncReset())
	if c.Framing {
		c.clearStages(c.restart())
	} else {
		c.Reset(circuit.State, c.restart())
	}
	if c.ResetAsync {
		c.AsyncReset(c.Stream.Reset)
	}
}
