package mlse

import (
	"context"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/internal/dsp/vector"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

// Decider decides the symbols of a frame from its samples, from the first
// symbol on and as far as the samples allow. q is empty for real samples. The
// result is valid until the next call, and not at all if the context has ended.
type Decider = func(ctx context.Context, i, q []float64) []uint8

// FloatDepth is the traceback depth of unquantized detectors.
const FloatDepth = 255

// An unquantized detector searches in integers too. It scales each frame's z,
// and all that multiplies it, to floatBits, which is more than a float32 has.
const (
	floatBits = 25
	fullScale = 1 << floatBits
)

// run gives a decision for each step, of which the first depth mean nothing.
type run func(ctx context.Context, z [][]int32) []uint8

func (s *Stream) fromReset(ctx context.Context, z [][]int32) []uint8 {
	s.Reset()
	decisions, _ := s.Run(ctx, z)
	return decisions
}

// scaled returns a Decider whose search is made for a power of two that no z
// exceeds, nor least. That peak then becomes fullScale.
func scaled(e Equalizer, depth int, least float64, search func(peak float64) run) Decider {
	var buffer planar.Sequence
	var peak float64
	var decide run
	z := make([][]int32, e.axes())
	return func(ctx context.Context, i, q []float64) []uint8 {
		equalized := e.Run(planar.Sequence{I: i, Q: q}, &buffer)
		if len(equalized.I) <= depth {
			return nil
		}
		_, exponent := math.Frexp(max(least, largest(equalized.I), largest(equalized.Q)))
		if needed := math.Ldexp(1, exponent); needed != peak {
			peak, decide = needed, search(needed)
		}
		quantizer := vector.Quantizer{Step: peak / fullScale, Low: -fullScale, High: fullScale}
		for axis, values := range equalized.Axes() {
			z[axis] = planar.Resize(z[axis], roundUp(len(values), Granule))
			quantizer.Round(z[axis][:len(values)], values)
			clear(z[axis][len(values):])
		}
		return decide(ctx, z)[depth:len(equalized.I)]
	}
}

// largest returns the greatest magnitude. The bits of a float rise with it.
func largest(values []float64) float64 {
	var bits uint64
	for _, v := range values {
		bits = max(bits, math.Float64bits(v)<<1)
	}
	return math.Float64frombits(bits >> 1)
}

func rounded(v complex128, scale float64) Point {
	return Point{int64(math.Round(real(v) * scale)), int64(math.Round(imag(v) * scale))}
}

// NewFloatDecider returns the unquantized detector that searches a table behind
// an equalizer, at FloatDepth.
func NewFloatDecider(e Equalizer, t *Table) Decider {
	var heaviest float64
	for _, weight := range t.Weights {
		heaviest = max(heaviest, cmplx.Abs(weight))
	}
	return scaled(e, FloatDepth, largest(t.Offsets)/heaviest, func(peak float64) run {
		var costs Linear
		for edge, weight := range t.Weights {
			costs.Weights = append(costs.Weights, rounded(weight, fullScale/heaviest))
			costs.Offsets = append(costs.Offsets, int64(t.Offsets[edge]/heaviest/peak*fullScale*fullScale))
		}
		return deepSearch(t.Trellis, costs, e.axes())
	})
}

// deepSearch picks the faster of two searches that decide alike.
func deepSearch(t *trellis.Trellis, costs Linear, axes int) run {
	// The lanes copy whole survivors along each edge, which at this depth pays only for a few.
	const mostEdgeBits = 128
	if vector.Accelerated() && len(t.Edges)*symbolBits(t.Symbols) <= mostEdgeBits {
		if stream := NewStream(Detector{Trellis: t, Depth: FloatDepth, Costs: costs, Axes: axes}); stream != nil {
			return stream.fromReset
		}
	}
	search := NewSearch(t, FloatDepth)
	search.SetCosts(func(edge int) (Point, int64) { return costs.Weights[edge], costs.Offsets[edge] })
	var points []Point
	var decisions []uint8
	return func(ctx context.Context, z [][]int32) []uint8 {
		points = planar.Resize(points, len(z[0]))
		for n := range points {
			points[n] = Point{int64(z[0][n]), int64(axes-1) * int64(z[axes-1][n])}
		}
		decisions = append(planar.Resize(decisions, FloatDepth), search.Run(ctx, points)...)
		return decisions
	}
}

// NewFeedbackDecider returns the unquantized detector that decides as a
// NewFeedbackSearch does behind an equalizer.
func NewFeedbackDecider(e Equalizer, t *trellis.Trellis, depth int, g Target[float64]) Decider {
	terms, rewards := g.expand()
	var reach float64
	for _, byAge := range terms {
		var most float64
		for _, term := range byAge {
			most = max(most, math.Abs(term.Re), math.Abs(term.Im))
		}
		reach += most
	}
	return scaled(e, depth, max(reach, math.Sqrt(largest(rewards))), func(peak float64) run {
		costs, scale := Feedback{Terms: make([][]Point, len(terms))}, fullScale/peak
		for a, reward := range rewards {
			for k := range terms {
				costs.Terms[k] = append(costs.Terms[k], rounded(complex(terms[k][a].Re, terms[k][a].Im), scale))
			}
			costs.Rewards = append(costs.Rewards, int64(reward*scale*scale))
		}
		return newStream(Detector{Trellis: t, Depth: depth, Costs: costs, Axes: e.axes()}).fromReset
	})
}

// NewPatternDecider returns the unquantized detector that decides as a
// NewPatternSearch does behind an equalizer.
func NewPatternDecider(e Equalizer, t *trellis.Trellis, depth int, p Patterns[float64]) Decider {
	if p.Round != nil {
		return inFloats(e, NewPatternSearch(t, depth, p))
	}
	var gain float64
	for _, filter := range p.Filters {
		gain = max(gain, floats.Norm(filter, 1))
	}
	// No e exceeds 2·gain·peak, and gain·peak becomes fullScale.
	return scaled(e, depth, max(largest(p.Means), math.Sqrt(largest(p.Offsets)))/gain, func(peak float64) run {
		costs, scale := Predicted{Length: p.Length, Shift: floatBits, ErrorBits: floatBits + 3}, fullScale/(gain*peak)
		for b, filter := range p.Filters {
			taps := make([]int64, len(filter))
			for k, tap := range filter {
				taps[k] = int64(math.Round(tap / gain * fullScale))
			}
			costs.Filters, costs.Means = append(costs.Filters, taps), append(costs.Means, int64(p.Means[b]*scale*fullScale))
			costs.Offsets = append(costs.Offsets, int64(p.Offsets[b]*scale*scale))
		}
		return newStream(Detector{Trellis: t, Depth: depth, Costs: costs, Axes: e.axes()}).fromReset
	})
}

func inFloats(e Equalizer, search *SurvivorSearch[float64]) Decider {
	var buffer planar.Sequence
	var z []Pair[float64]
	return func(ctx context.Context, i, q []float64) []uint8 {
		z = Points(z, e.Run(planar.Sequence{I: i, Q: q}, &buffer), func(v float64) float64 { return v })
		return search.Run(ctx, z)
	}
}
