package datapath

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// Register is one word behind the write port.
type Register struct {
	Name string
	circuit.Format
	// Key is the spec key that decides the width.
	Key string
	// Value returns what the register holds for a detector.
	Value func(*quant.Detector) int64
	// Word is the register in the circuit.
	Word circuit.Word
}

const shiftRegister = "shift"

func (c *Core) tapRegister(tap, axis int) string  { return fmt.Sprintf("tap%d%s", tap, c.axis(axis)) }
func (c *Core) biasRegister(axis int) string      { return "bias" + c.axis(axis) }
func (c *Core) weightRegister(b, axis int) string { return fmt.Sprintf("weight%d%s", b, c.axis(axis)) }
func offsetRegister(b int) string                 { return fmt.Sprintf("offset%d", b) }

// registerMap lists the taps, the bias, the shift, the weights and the offsets.
func (c *Core) registerMap() []Register {
	d := c.Detector
	var registers []Register
	add := func(name string, f circuit.Format, key string, value func(*quant.Detector) int64) {
		registers = append(registers, Register{Name: name, Format: f, Key: key, Value: value})
	}
	const filterKey, tableKey = "fixed_point.coefficient_bits", "fixed_point.target_bits"

	tap := word(quant.Signed(d.CoefficientBits))
	for k := range c.Taps {
		for axis := range d.Axes() {
			add(c.tapRegister(k, axis), tap, filterKey, func(d *quant.Detector) int64 {
				if k >= len(d.Taps) {
					return 0
				}
				return part(d.Taps[k], axis)
			})
		}
	}
	// The bias can cancel any level of the codes under any taps.
	reach := tap.Range.Min * d.Ranges.Code.Min * int64(c.Taps*d.Axes())
	reach = max(reach, d.Bias.Re, -d.Bias.Re, d.Bias.Im, -d.Bias.Im)
	bias := word(quant.Interval{Min: -reach, Max: reach})
	for axis := range d.Axes() {
		add(c.biasRegister(axis), bias, filterKey, func(d *quant.Detector) int64 { return part(d.Bias, axis) })
	}
	shift := word(quant.Interval{Max: int64(max(bias.Width-1, d.Shift))})
	add(shiftRegister, shift, filterKey, func(d *quant.Detector) int64 { return int64(d.Shift) })

	weight, offset := c.tableFormats()
	for b := range d.Weights {
		for axis := range d.Axes() {
			add(c.weightRegister(b, axis), weight, tableKey, func(d *quant.Detector) int64 { return part(d.Weights[b], axis) })
		}
	}
	for b := range d.Offsets {
		add(offsetRegister(b), offset, tableKey, func(d *quant.Detector) int64 { return d.Offsets[b] })
	}
	return registers
}

// tableFormats returns formats that hold the designed table, and that of any
// target of TargetBits in the same metric whose energy term is no larger than
// the target's own energy.
func (c *Core) tableFormats() (weight, offset circuit.Format) {
	d := c.Detector
	var level int64 // bounds |re| + |im|, and so the magnitude
	for _, x := range d.Levels {
		level = max(level, max(x.Re, -x.Re)+max(x.Im, -x.Im))
	}
	tap := int64(1) << (d.TargetBits - 1)
	aim := tap * level * int64(len(d.Target))
	mostWeight, mostOffset := 2*aim, aim*aim*int64(d.Axes())
	if d.Metric == quant.Correlation {
		mostWeight, mostOffset = 2*level, 4*aim*level*int64(d.Axes())
	}
	for _, o := range d.Offsets {
		mostOffset = max(mostOffset, o)
	}
	return word(quant.Interval{Min: -mostWeight, Max: mostWeight}), word(quant.Interval{Max: mostOffset})
}

func (c *Core) declareRegisters() {
	c.Begin("Loadable coefficients")
	c.settings = map[string]circuit.Word{}
	for address := range c.Registers {
		r := &c.Registers[address]
		r.Word = c.Setting(r.Name, r.Format, r.Value(c.Detector))
		c.settings[r.Name] = r.Word
	}
}
