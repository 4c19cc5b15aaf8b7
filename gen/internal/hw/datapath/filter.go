package datapath

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// sample is a code or a z: one word for each axis.
type sample []circuit.Word

// codes registers the fields of the input beat, earliest first.
func (c *Core) codes() []sample {
	d := c.Detector
	c.Begin("Input codes")
	c.Input = c.Circuit.Input("s_axis_tdata", c.Lanes*d.CodesPerSymbol()*c.CodeField)
	codes := make([]sample, c.Lanes*d.Oversampling)
	for i := range codes {
		for axis := range d.Axes() {
			field := c.Input.Slice((i*d.Axes()+axis)*c.CodeField, d.InputBits).As(circuit.Holding(d.Ranges.Code))
			codes[i] = append(codes[i], c.Register(c.codeName(i, axis), field))
		}
	}
	return codes
}

func (c *Core) codeName(index, axis int) string {
	if c.Lanes*c.Detector.Oversampling == 1 {
		return "code" + c.axis(axis)
	}
	return fmt.Sprintf("code%d%s", index, c.axis(axis))
}

// tapProduct returns one part of a tap times one axis of a code.
type tapProduct func(tap, tapAxis, code, codeAxis int) []term

// filter returns z for each lane.
func (c *Core) filter(codes []sample) []sample {
	d := c.Detector
	product := c.shiftAddProducts
	if c.Loadable() {
		product = c.multiplierProducts
	}
	times := product(codes)
	samples := make([]sample, c.Lanes)
	var fields []circuit.Word
	for lane := range samples {
		c.Begin(c.title(lane, "Filter"), explain(lane,
			"Transposed form: acc<n> holds what the codes so far add to the sum n beats on.",
			"The sum is rounded, shifted and clamped to give z.")...)
		for axis := range d.Axes() {
			z := c.scale(lane, axis, c.accumulate(lane, axis, c.termsByAge(lane, axis, times)))
			samples[lane] = append(samples[lane], z)
			fields = append(fields, z.As(circuit.Raw(d.SampleBits)))
		}
	}
	c.Equalized = c.Concat(fields...)
	return samples
}

func (c *Core) shiftAddProducts(codes []sample) tapProduct {
	d := c.Detector
	c.Begin("Multiples of the codes", "Every tap is one of these, shifted. _x<k> is k times the signal.")
	made := make([][]multiples, len(codes))
	for phase := range d.Oversampling {
		var constants []int64
		for k := d.Oversampling - 1 - phase; k < len(d.Taps); k += d.Oversampling {
			constants = append(constants, d.Taps[k].Re, d.Taps[k].Im)
		}
		graph := newAdderGraph(constants)
		for i := phase; i < len(codes); i += d.Oversampling {
			for axis, code := range codes[i] {
				made[i] = append(made[i], graph.apply(c.Circuit, c.codeName(i, axis), code))
			}
		}
	}
	return func(tap, tapAxis, code, codeAxis int) []term {
		return made[code][codeAxis].times(part(d.Taps[tap], tapAxis))
	}
}

func (c *Core) multiplierProducts(codes []sample) tapProduct {
	return func(tap, tapAxis, code, codeAxis int) []term {
		register := c.tapRegister(tap, tapAxis)
		name := register + "_x_" + c.codeName(code, codeAxis)
		return []term{{word: c.Registered(c.Mul(name, c.settings[register], codes[code][codeAxis]))}}
	}
}

// termsByAge sorts the products in one lane's sum by how many beats ago their code came.
func (c *Core) termsByAge(lane, axis int, times tapProduct) [][]term {
	d := c.Detector
	perBeat := c.Lanes * d.Oversampling
	newest := (lane+1)*d.Oversampling - 1
	terms := make([][]term, 1)
	for tap := range c.Taps {
		age := (tap - newest + perBeat - 1) / perBeat
		for codeAxis := range d.Axes() {
			tapAxis := axis ^ codeAxis
			for _, t := range times(tap, tapAxis, newest-tap+age*perBeat, codeAxis) {
				t.negative = t.negative != (tapAxis == 1 && codeAxis == 1) // j·j = −1
				for len(terms) <= age {
					terms = append(terms, nil)
				}
				terms[age] = append(terms[age], t)
			}
		}
	}
	return terms
}

// accumulate returns the sum before the shift. A fixed core starts it from the
// bias and the rounding constant, which therefore need no adder.
func (c *Core) accumulate(lane, axis int, byAge [][]term) circuit.Word {
	start := part(c.Detector.Bias, axis) + c.Detector.Half()
	if c.Loadable() {
		start = 0
		byAge[0] = append(byAge[0], term{word: c.settings[c.biasRegister(axis)]})
	}
	totals := make([]term, len(byAge))
	stage := 1
	for age, terms := range byAge {
		totals[age] = sumTerms(c.Circuit, c.name(lane, "acc%d%s", age, c.axis(axis)), terms, circuit.Unlimited)
		stage = max(stage, totals[age].word.Stage)
	}
	sum := circuit.Constant(start)
	for age := len(totals) - 1; age > 0; age-- {
		name := c.name(lane, "acc%d%s", age, c.axis(axis))
		totals[age].word = c.At(totals[age].word, stage)
		next := addTerm(c.Circuit, name, sum, totals[age], circuit.Unlimited)
		sum = c.State(name, next.Format, start, stage)
		c.Drive(sum, next)
	}
	return c.Registered(addTerm(c.Circuit, c.name(lane, "sum%s", c.axis(axis)), sum, totals[0], circuit.Unlimited))
}

// scale shifts and clamps a sum.
func (c *Core) scale(lane, axis int, sum circuit.Word) circuit.Word {
	name := c.name(lane, "z%s", c.axis(axis))
	if c.Loadable() {
		// (sum + half) >> shift = ((2·sum >> shift) + 1) >> 1, for every shift.
		doubled := c.Registered(c.ShiftRight(name+"_doubled", sum.Shl(1), c.settings[shiftRegister]))
		sum = c.Registered(c.Add(name+"_rounded", doubled, circuit.Constant(1), circuit.Unlimited)).Shr(1)
	} else {
		sum = sum.Shr(c.Detector.Shift)
	}
	return c.Register(name, c.Clamp(name, sum, c.Detector.SampleBits))
}

// sampleRange returns the range of z on either axis.
func (c *Core) sampleRange() quant.Interval {
	if c.Loadable() {
		return quant.Signed(c.Detector.SampleBits)
	}
	return c.Detector.Ranges.Sample
}
