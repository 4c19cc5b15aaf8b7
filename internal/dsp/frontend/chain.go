package frontend

import (
	"math"
	"math/cmplx"

	"github.com/cse-gen/cse-gen/internal/dsp/planar"
)

// chain is the corrections in the order in which they are made.
type chain struct {
	in Samples
	// The output has lanes samples a symbol, and each has axes values.
	axes, lanes int

	mirrored bool
	// offset is the receiver's DC level, which must not turn with the carrier.
	offset complex128
	// clock gives the position of each symbol among the input's samples. Without
	// a sinc those positions are whole numbers.
	clock curve
	sinc  *sinc
	early *fir
	// carrier is in radians.
	carrier curve
	late    *fir
}

// mirror conjugates what the chain puts out. It must have no filters yet.
func (c *chain) mirror() {
	c.mirrored, c.offset, c.carrier = !c.mirrored, cmplx.Conj(c.offset), c.carrier.mapped(-1, 0)
}

func (c *chain) width() int { return c.axes * c.lanes }

// render returns the samples from one symbol up to another.
func (c *chain) render(from, to int) []float64 {
	reach := func(f *fir) int {
		if f == nil {
			return 0
		}
		return f.past
	}
	first, end := from*c.lanes-reach(c.late), to*c.lanes+reach(c.late)
	y := c.resample(first-reach(c.early), end+reach(c.early))
	if c.early != nil {
		y = c.early.apply(y)
	}
	if c.carrier.values != nil {
		c.carrier.turn(y, -1, float64(first)/float64(c.lanes), c.lanes)
	}
	if c.late != nil {
		y = c.late.apply(y)
	}
	return y
}

// resample counts samples of the output.
func (c *chain) resample(first, end int) []float64 {
	positions := make([]float64, end-first)
	low, high := math.Inf(1), math.Inf(-1)
	for i := range positions {
		p := c.clock.at(float64(first+i) / float64(c.lanes))
		positions[i], low, high = p, min(low, p), max(high, p)
	}
	reach := 1
	if c.sinc != nil {
		reach += c.sinc.reach
	}
	start := int(math.Floor(low)) - reach
	out := make([]float64, len(positions)*c.axes)
	for axis, x := range c.read(start, int(math.Ceil(high))+reach+1).Axes() {
		for i, p := range positions {
			if p -= float64(start); c.sinc != nil {
				out[i*c.axes+axis] = c.sinc.at(x, p)
			} else {
				out[i*c.axes+axis] = x[int(p+0.5)]
			}
		}
	}
	return out
}

// read returns input samples. Beyond each end the recording holds its last value.
func (c *chain) read(from, to int) (x planar.Sequence) {
	x.Fill(to-from, c.axes == 2, 0)
	last, sign := c.in.Len()-1, 1.0
	if c.mirrored {
		sign = -1
	}
	for i := range x.I {
		v := c.in.At(min(max(from+i, 0), last))
		if x.I[i] = real(v) - real(c.offset); c.axes == 2 {
			x.Q[i] = sign*imag(v) - imag(c.offset)
		}
	}
	return x
}

// recorded returns the symbols all of whose samples lie within the input.
func (c *chain) recorded() span {
	const rounding = 1e-6
	time := func(position float64) (t float64) {
		last := len(c.clock.values) - 1
		slope := (c.clock.values[last] - c.clock.values[0]) / (float64(last) * c.clock.step)
		for range 50 {
			t += (position - c.clock.at(t)) / slope
		}
		return t
	}
	end := time(float64(c.in.Len()-1)) + 1/float64(c.lanes)
	return span{int(math.Ceil(time(0) - rounding)), int(math.Floor(end + rounding))}
}
