// Package datapath lays a quant.Detector out as hardware: it decides every
// adder, width and pipeline stage, as data for a printer.
//
// A beat carries one symbol period in each of its lanes. It passes the filter,
// the branch costs, add-compare-select, the survivors and the search for the
// best state. With several lanes, a look-ahead keeps the loop at one step a clock.
package datapath

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// FieldBits is the width of a decision or a ratio in a beat.
const FieldBits = 8

// Options are the choices that the detector leaves open.
type Options struct {
	// Lanes is the symbols a clock.
	Lanes    int
	Loadable bool
	// Taps is the filter length that a loadable core has room for, if that is
	// more than the detector's.
	Taps int
}

// Core is the hardware between the two handshakes.
type Core struct {
	*circuit.Circuit
	Detector *quant.Detector
	Lanes    int
	Bounds   Bounds
	// Registers is what the write port reaches, by address. It is empty unless
	// the core is loadable.
	Registers []Register
	// Taps is the length of the filter.
	Taps int

	// CodeField is the bits that a code takes up in Input.
	CodeField int
	Input     circuit.Word
	// Equalized is z for each lane and axis, sign-extended to SampleBits.
	Equalized circuit.Word
	// Decisions and Ratios are the output beat while it is in stage Stages.
	// Ratios is absent without soft output.
	Decisions, Ratios circuit.Word
	Stages            int
	Loop              Loop

	settings map[string]circuit.Word
	costs    costPlan
	// costStages is the latency from z to the branch costs, once they have been built.
	costStages int
}

// Build lays out the hardware of a detector, or refuses with a keyed error.
func Build(d *quant.Detector, o Options) (*Core, error) {
	c := &Core{Circuit: circuit.New(), Detector: d, Lanes: o.Lanes, Taps: len(d.Taps), CodeField: 8}
	if d.InputBits > c.CodeField {
		c.CodeField = 16
	}
	if o.Loadable {
		c.Taps = max(c.Taps, o.Taps)
		c.Registers = c.registerMap()
	}
	if err := c.checkLanes(); err != nil {
		return nil, err
	}
	c.Bounds = c.bounds()
	if err := c.checkSize(); err != nil {
		return nil, err
	}
	c.declareRegisters()
	samples := c.filter(c.codes())
	steps := c.trellis(samples)
	c.outputs(steps, c.survivors(steps))
	return c, nil
}

// Loadable reports whether the coefficients sit behind a write port.
func (c *Core) Loadable() bool { return len(c.Registers) > 0 }

// name formats a signal's name, with its lane in front if there are several.
func (c *Core) name(lane int, format string, args ...any) string {
	name := fmt.Sprintf(format, args...)
	if c.Lanes == 1 {
		return name
	}
	return fmt.Sprintf("lane%d_%s", lane, name)
}

// title adds the lane to a section's title if there are several.
func (c *Core) title(lane int, title string) string {
	if c.Lanes == 1 {
		return title
	}
	return fmt.Sprintf("%s, lane %d", title, lane)
}

// axis returns the ending of a name for the I or Q part of a complex value.
func (c *Core) axis(axis int) string {
	if !c.Detector.Complex {
		return ""
	}
	return [...]string{"_re", "_im"}[axis]
}

// part returns the I or Q part of v.
func part(v quant.Int, axis int) int64 { return [...]int64{v.Re, v.Im}[axis] }

// explain returns a section's text for the first lane, and none for the others.
func explain(lane int, text ...string) []string {
	if lane > 0 {
		return nil
	}
	return text
}
