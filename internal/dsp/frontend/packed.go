package frontend

import (
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

func axesOf(isComplex bool) int { return int(cvec.AxesOf(isComplex)) }

func unpack(v []float64, axes int) []complex128 { return cvec.Axes(axes).Unpack(v) }

func pack(v []complex128, axes int) []float64 { return cvec.Axes(axes).Pack(v) }

// timesJ returns j·v for two axes.
func timesJ(v []float64) []float64 {
	out := make([]float64, len(v))
	for i := 0; i+1 < len(v); i += 2 {
		out[i], out[i+1] = -v[i+1], v[i]
	}
	return out
}

// slopeReach is the symbols that slope drops at each end.
const slopeReach = 2

// slope returns dv/dt of a run with two samples a symbol, by central differences.
func slope(v []float64, axes int) []float64 {
	margin := 2 * slopeReach * axes
	out := make([]float64, len(v)-2*margin)
	for i := range out {
		k := i + margin
		out[i] = 1.6*(v[k+axes]-v[k-axes]) - 0.4*(v[k+2*axes]-v[k-2*axes]) +
			8.0/105*(v[k+3*axes]-v[k-3*axes]) - 1.0/140*(v[k+4*axes]-v[k-4*axes])
	}
	return out
}

// trim drops so many values at each end.
func trim(v []float64, count int) []float64 { return v[count : len(v)-count] }

// span is the symbols from one up to, but not including, another.
type span struct{ from, to int }

func (s span) length() int { return s.to - s.from }

func (s span) within(outer span) span { return span{max(s.from, outer.from), min(s.to, outer.to)} }

// spread returns pieces that lie evenly over s and have at most so many symbols in all.
func (s span) spread(symbols int) []span {
	const count = 16
	if s.length() <= symbols {
		return []span{s}
	}
	pieces := make([]span, count)
	for k := range pieces {
		from := s.from + k*(s.length()-symbols/count)/(count-1)
		pieces[k] = span{from, from + symbols/count}
	}
	return pieces
}
