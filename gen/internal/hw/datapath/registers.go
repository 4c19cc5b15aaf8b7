package datapath

import (
	"fmt"
	"math/bits"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// Kind is what a register of a loadable core holds.
type Kind int

// The kinds, in the order of their addresses. A complex value is two registers, I first.
const (
	Taps Kind = iota
	Bias
	Shift
	Weights
	Offsets
	// A core with feedback has these two in place of the table.
	Target
	Energy
	kinds
)

func (k Kind) String() string {
	return [kinds]string{"taps", "bias", "shift", "weights", "offsets", "target", "energy"}[k]
}

// Key returns the spec key that decides the width.
func (k Kind) Key() string {
	if k >= Weights {
		return "fixed_point.target_bits"
	}
	return "fixed_point.coefficient_bits"
}

// Register is one word behind the write port.
type Register struct {
	Name string
	Kind Kind
	circuit.Format
	// Value returns what the register holds for a detector.
	Value func(*quant.Detector) int64
}

// WritePort stores Data in the register at Address, at a clock edge with Write set.
type WritePort struct{ Write, Address, Data circuit.Word }

func (c *Core) registerMap() []Register {
	d, ranges := c.Detector, c.Detector.LoadableRanges(c.Taps)
	var registers []Register
	add := func(kind Kind, name string, r quant.Interval, value func(*quant.Detector) int64) {
		registers = append(registers, Register{name, kind, circuit.Holding(r), value})
	}
	addAxes := func(kind Kind, name string, r quant.Interval, value func(*quant.Detector) quant.Int) {
		for axis := range d.Axes() {
			add(kind, name+c.axis(axis), r, func(d *quant.Detector) int64 { return part(value(d), axis) })
		}
	}
	for k := range c.Taps {
		addAxes(Taps, fmt.Sprint("tap", k), ranges.Tap, func(d *quant.Detector) quant.Int {
			if k >= len(d.Taps) {
				return quant.Int{}
			}
			return d.Taps[k]
		})
	}
	addAxes(Bias, "bias", ranges.Bias, func(d *quant.Detector) quant.Int { return d.Bias })
	add(Shift, "shift", ranges.Shift, func(d *quant.Detector) int64 { return int64(d.Shift) })
	for b := range d.Weights {
		addAxes(Weights, fmt.Sprint("weight", b), ranges.Weight, func(d *quant.Detector) quant.Int { return d.Weights[b] })
	}
	for b := range d.Offsets {
		add(Offsets, fmt.Sprint("offset", b), ranges.Offset, func(d *quant.Detector) int64 { return d.Offsets[b] })
	}
	if d.Feedback() {
		for k := range d.Target {
			addAxes(Target, fmt.Sprint("target", k), ranges.Target, func(d *quant.Detector) quant.Int { return d.Target[k] })
		}
		add(Energy, "energy", ranges.Energy, func(d *quant.Detector) int64 { return d.Energy })
	}
	return registers
}

// coefficient returns one axis of a tap, of the bias or of a weight.
func (c *Core) coefficient(kind Kind, index, axis int) circuit.Word {
	return c.coefficients[kind][index*c.Detector.Axes()+axis]
}

// declareRegisters builds the registers of a loadable core. Those behind a bus
// are connected later, by connectBus.
func (c *Core) declareRegisters() {
	if !c.Loadable() {
		return
	}
	if c.Bus == PlainPort {
		c.declareWritePort()
	} else {
		c.Bank = &Bank{Words: c.busMap()}
	}
	c.Begin("Loadable coefficients")
	for address, r := range c.Registers {
		register := c.Control(r.Name, r.Format, r.Value(c.Detector))
		if port := c.WritePort; c.Bank == nil {
			addressed := c.Equal(r.Name+"_addressed", port.Address, circuit.Constant(int64(address)))
			c.Load(register, c.And(r.Name+"_written", port.Write, addressed), port.Data)
		} else {
			c.Bank.Active = append(c.Bank.Active, register)
		}
		c.coefficients[r.Kind] = append(c.coefficients[r.Kind], register)
	}
	for kind, words := range c.coefficients {
		if c.Lanes > 1 && len(words) > 1 {
			c.coefficients[kind] = c.Bundle(Kind(kind).String(), words)
		}
	}
}

func (c *Core) declareWritePort() {
	dataBits := 0
	for _, r := range c.Registers {
		dataBits = max(dataBits, r.Width)
	}
	c.WritePort = WritePort{
		c.inputPort("cfg_write", 1, circuit.Static, "writes a register and restarts the detector"),
		c.inputPort("cfg_address", bits.Len(uint(len(c.Registers)-1)), circuit.Static, "which register"),
		c.inputPort("cfg_data", dataBits, circuit.Static, "its value, in the low bits"),
	}
}

// retuned returns the signal that is set while a register in use is written.
func (c *Core) retuned() circuit.Word {
	if c.Bank != nil {
		return c.Bank.Commit
	}
	return c.WritePort.Write
}

// restart returns the signal that clears the filter, the metrics and the survivors.
func (c *Core) restart() circuit.Word {
	if !c.Loadable() {
		return c.syncReset()
	}
	restart := c.Or("restart", c.syncReset(), c.retuned())
	if c.ResetAsync {
		restart = c.Wire("restart", restart)
	}
	return c.Annotate(restart, "sums and metrics made with other coefficients mean nothing")
}
