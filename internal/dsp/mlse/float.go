package mlse

import (
	"context"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

// Decider decides the symbols of a frame from its samples, from the first
// symbol on and as far as the samples allow. q is empty for real samples. The
// result is valid until the next call, and not at all if the context has ended.
type Decider = func(ctx context.Context, i, q []float64) []uint8

// FloatDepth is the traceback depth of unquantized detectors.
const FloatDepth = 255

// Table is a trellis whose edge e costs Re(conj(Weights[e])·z) + Offsets[e].
type Table struct {
	*trellis.Trellis
	Weights []complex128
	Offsets []float64
}

// NewTable returns the full trellis of a target g, with the costs
//
//	|z − Σ g[k]·x[n−k]|² − |z|² − energy·|x[n]|².
//
// With correlation the target is an autocorrelation q from lag 0, and they are
//
//	2·Re(conj(x[n])·(Σ q[k]·x[n−k] − z)) + (q[0] − energy)·|x[n]|², k from 1.
func NewTable(s signal.Signal, target []complex128, correlation bool, energy float64) *Table {
	t := &Table{Trellis: trellis.Full(s, len(target)-1)}
	levels := s.Levels()
	for _, edge := range t.Edges {
		var past complex128
		for age, tap := range target[1:] {
			symbol, _ := t.Known(edge.From, age)
			past += tap * levels[symbol]
		}
		x := levels[edge.Symbol]
		aim := target[0]*x + past
		offset := cvec.Power(aim)
		if correlation {
			aim, offset = x, 2*cvec.Dot(x, past)+real(target[0])*cvec.Power(x)
		}
		t.Weights, t.Offsets = append(t.Weights, -2*aim), append(t.Offsets, offset-energy*cvec.Power(x))
	}
	return t
}

// Cost returns that of an edge.
func (t *Table) Cost(edge int, z complex128) float64 {
	return cvec.Dot(t.Weights[edge], z) + t.Offsets[edge]
}

// Equalizer is an unquantized feed-forward equalizer (FFE).
type Equalizer struct {
	Taps []complex128
	// Rate is the samples in a symbol period, and Delay is in symbols.
	Rate, Delay int
	// Offset is the DC level that is taken off the samples.
	Offset  complex128
	Complex bool
}

// Run filters samples, in the memory of buffer, and returns z from the first
// output that aims at symbol 0.
func (e Equalizer) Run(samples planar.Sequence, buffer *planar.Sequence) planar.Sequence {
	var gain complex128
	for _, tap := range e.Taps {
		gain += tap
	}
	buffer.Fill(len(samples.I), e.Complex, -gain*e.Offset)
	buffer.AddFiltered(samples, e.Taps)
	buffer.Decimate(e.Rate)
	return buffer.Slice(min(e.Delay, len(buffer.I)), len(buffer.I))
}

// NewFloatDecider returns the unquantized detector that searches a table behind
// an equalizer, at FloatDepth. It scales the weights and each frame's z to 25
// bits, which is more than a float32 has.
func NewFloatDecider(e Equalizer, t *Table) Decider {
	const fullScale = 1 << 25
	var heaviest, highest float64
	for edge, weight := range t.Weights {
		heaviest, highest = max(heaviest, cmplx.Abs(weight)), max(highest, math.Abs(t.Offsets[edge]))
	}
	search := NewSearch(t.Trellis, FloatDepth)
	var buffer planar.Sequence
	var points []Point
	return func(ctx context.Context, i, q []float64) []uint8 {
		z := e.Run(planar.Sequence{I: i, Q: q}, &buffer)
		if len(z.I) == 0 {
			return nil
		}
		peak := highest / heaviest
		for _, values := range z.Axes() {
			peak = max(peak, floats.Max(values), -floats.Min(values))
		}
		weightScale, sampleScale := fullScale/heaviest, fullScale/peak
		search.SetCosts(func(edge int) (Point, int64) {
			weight := t.Weights[edge]
			return Point{int64(real(weight) * weightScale), int64(imag(weight) * weightScale)}, int64(t.Offsets[edge] * weightScale * sampleScale)
		})
		points = Points(points, z, func(v float64) int64 { return int64(v * sampleScale) })
		return search.Run(ctx, points)
	}
}

// Points converts each axis of z, in the memory of dst.
func Points[T Number](dst []Pair[T], z planar.Sequence, convert func(float64) T) []Pair[T] {
	dst = planar.Resize(dst, len(z.I))
	for n, v := range z.I {
		dst[n] = Pair[T]{Re: convert(v)}
	}
	for n, v := range z.Q {
		dst[n].Im = convert(v)
	}
	return dst
}
