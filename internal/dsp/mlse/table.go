package mlse

import (
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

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

func (e Equalizer) axes() int {
	if e.Complex {
		return 2
	}
	return 1
}

// Run filters samples, in the memory of buffer, and returns z from the first
// output that aims at symbol 0.
func (e Equalizer) Run(samples planar.Sequence, buffer *planar.Sequence) planar.Sequence {
	var gain complex128
	for _, tap := range e.Taps {
		gain += tap
	}
	buffer.Resize(len(samples.I), e.Complex)
	buffer.Mix(-gain*e.Offset, planar.Path{Source: samples, Taps: e.Taps})
	buffer.Decimate(e.Rate)
	return buffer.Slice(min(e.Delay, len(buffer.I)), len(buffer.I))
}
