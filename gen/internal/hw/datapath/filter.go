package datapath

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// sample is a code or a z: one word for each axis.
type sample = []circuit.Word

// codes registers the fields of the input beat, earliest first.
func (c *Core) codes() []sample {
	d := c.Detector
	c.Begin("ADC codes")
	codes := make([]sample, c.Lanes*d.Oversampling)
	for i := range codes {
		for axis := range d.Axes() {
			field := c.Stream.InData.Slice((i*d.Axes()+axis)*c.Stream.CodeField, d.InputBits).As(circuit.Holding(d.Ranges.Code))
			if c.Framing {
				field = c.admit(c.codeName(i, axis), field, c.Framer.Lead)
			}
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

// filter builds the FFE, and returns z for each lane. Several lanes have theirs in one stage.
func (c *Core) filter(codes []sample) []sample {
	d := c.Detector
	product := c.shiftAddProducts
	if c.Loadable() {
		product = c.multiplierProducts
	}
	times := product(codes)
	c.Begin("FFE",
		"Transposed form: acc<n> holds what the codes so far add to the sum n beats on.",
		"The sum is rounded, shifted and clamped to give z.")
	var all, fields []circuit.Word
	for lane := range c.Lanes {
		for axis := range d.Axes() {
			all = append(all, c.equalize(lane, axis, c.termsByAge(lane, axis, times)))
		}
	}
	for i, z := range all {
		if c.Lanes > 1 {
			all[i] = c.At(z, circuit.Latest(all...))
		}
		fields = append(fields, all[i].As(circuit.Raw(d.SampleBits)))
	}
	c.Equalized = c.Concat(fields...)
	c.Keep(c.Equalized)
	return slices.Collect(slices.Chunk(all, d.Axes()))
}

// equalize returns one axis of one lane's z. The lanes whose taps all lie
// within the beat are alike, and share a module.
func (c *Core) equalize(lane, axis int, byAge [][]term) circuit.Word {
	if c.Lanes == 1 || len(byAge) > 1 {
		prefix := c.name(lane, "")
		return c.scale(prefix, axis, c.accumulate(prefix, axis, byAge))
	}
	var words []circuit.Word
	var negative []bool
	for _, t := range byAge[0] {
		words, negative = append(words, t.word), append(negative, t.negative)
	}
	return c.instantiate(circuit.Part{
		Kind: "ffe" + c.axis(axis), Variant: fmt.Sprint(negative), Name: c.name(lane, "ffe%s", c.axis(axis)), Stage: 1,
		Text:   []string{"Adds up the products of one lane, then rounds, shifts and clamps the sum to give z."},
		Inputs: []circuit.Port{{Name: "product", Words: words}},
	}, func(in [][]circuit.Word) [][]circuit.Word {
		terms := make([]term, len(negative))
		for i := range terms {
			terms[i] = term{in[0][i], negative[i]}
		}
		return [][]circuit.Word{{c.scale("", axis, c.accumulate("", axis, [][]term{terms}))}}
	})[0][0]
}

// tapsOf returns the taps that code i of a beat meets.
func (c *Core) tapsOf(i int) (taps []int) {
	rate := c.Detector.Oversampling
	for k := rate - 1 - i%rate; k < c.Taps; k += rate {
		taps = append(taps, k)
	}
	return taps
}

// perCode builds the products of one axis of a code. Their names begin with prefix.
func (c *Core) perCode(kind string, codes []sample, i, axis int, products func(prefix string, code circuit.Word) []circuit.Word) []circuit.Word {
	name, prefix := c.codeName(i, axis), ""
	if c.Lanes == 1 {
		prefix = name + "_"
	}
	return c.perLane(circuit.Part{
		Kind: kind, Variant: fmt.Sprint(i % c.Detector.Oversampling), Name: name, Stage: 1,
		Text:   []string{"The products of one code that the FFE needs."},
		Inputs: []circuit.Port{{Name: "code", Words: codes[i][axis:][:1]}},
	}, func(in [][]circuit.Word) [][]circuit.Word {
		return [][]circuit.Word{products(prefix, in[0][0])}
	})[0]
}

func (c *Core) shiftAddProducts(codes []sample) tapProduct {
	d := c.Detector
	c.Begin("Multiples of the codes", "Every tap is one of these, shifted. _x<k> is k times the signal.")
	made := make([][]multiples, len(codes))
	for phase := range d.Oversampling {
		var constants []int64
		for _, k := range c.tapsOf(phase) {
			constants = append(constants, d.Taps[k].Re, d.Taps[k].Im)
		}
		graph := newAdderGraph(constants)
		for i := phase; i < len(codes); i += d.Oversampling {
			for axis := range codes[i] {
				made[i] = append(made[i], multiples{graph, c.perCode("multiples", codes, i, axis, func(prefix string, code circuit.Word) []circuit.Word {
					return graph.apply(c.Circuit, prefix, code).words
				})})
			}
		}
	}
	return func(tap, tapAxis, code, codeAxis int) []term {
		return made[code][codeAxis].times(part(d.Taps[tap], tapAxis))
	}
}

func (c *Core) multiplierProducts(codes []sample) tapProduct {
	d := c.Detector
	c.Begin("Products of the codes and the taps")
	made := make([][][]circuit.Word, len(codes))
	for i := range codes {
		for axis := range codes[i] {
			made[i] = append(made[i], c.perCode("products", codes, i, axis, func(prefix string, code circuit.Word) (products []circuit.Word) {
				for _, k := range c.tapsOf(i) {
					for tapAxis := range d.Axes() {
						name := fmt.Sprintf("%sx_tap%d%s", prefix, k, c.axis(tapAxis))
						products = append(products, c.Registered(c.Mul(name, c.coefficient(Taps, k, tapAxis), code)))
					}
				}
				return products
			}))
		}
	}
	return func(tap, tapAxis, code, codeAxis int) []term {
		return []term{{word: made[code][codeAxis][tap/d.Oversampling*d.Axes()+tapAxis]}}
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
func (c *Core) accumulate(prefix string, axis int, byAge [][]term) circuit.Word {
	start := part(c.Detector.Bias, axis) + c.Detector.Half()
	if c.Loadable() {
		start = 0
		byAge[0] = append(byAge[0], term{word: c.coefficient(Bias, 0, axis)})
	}
	return c.transposedSum(prefix, axis, start, byAge)
}

// transposedSum returns start plus the terms of each age, as they were that many
// beats ago. Terms from before a reset are 0, which their ranges must include.
func (c *Core) transposedSum(prefix string, axis int, start int64, byAge [][]term) circuit.Word {
	totals := make([]term, len(byAge))
	stage := 1
	for age, terms := range byAge {
		totals[age] = sumTerms(c.Circuit, fmt.Sprintf("%sacc%d%s", prefix, age, c.axis(axis)), terms, circuit.Unlimited)
		stage = max(stage, totals[age].word.Stage)
	}
	sum := circuit.Constant(start)
	for age := len(totals) - 1; age > 0; age-- {
		name := fmt.Sprintf("%sacc%d%s", prefix, age, c.axis(axis))
		totals[age].word = c.At(totals[age].word, stage)
		next := addTerm(c.Circuit, name, sum, totals[age], circuit.Unlimited)
		sum = c.State(name, next.Format, start, stage)
		c.Drive(sum, next)
	}
	return c.Registered(addTerm(c.Circuit, prefix+"sum"+c.axis(axis), sum, totals[0], circuit.Unlimited))
}

// scale shifts and clamps a sum.
func (c *Core) scale(prefix string, axis int, sum circuit.Word) circuit.Word {
	name := prefix + "z" + c.axis(axis)
	if c.Loadable() {
		// (sum + half) >> shift = ((2·sum >> shift) + 1) >> 1, for every shift.
		doubled := c.Registered(c.ShiftRight(name+"_doubled", sum.Shl(1), c.coefficients[Shift][0]))
		sum = c.Registered(c.Add(name+"_rounded", doubled, circuit.Constant(1), circuit.Unlimited)).Shr(1)
	} else {
		sum = sum.Shr(c.Detector.Shift)
	}
	return c.Register(name, c.Clamp(name, sum, c.Detector.SampleBits))
}
