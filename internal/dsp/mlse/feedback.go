package mlse

import (
	"context"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

// Target gives a path the cost |z − Σ Taps[k]·x[n−k]|² − Energy·|x[n]|², with
// x = Levels[symbol]. It has at most 64 taps.
type Target[T Number] struct {
	Levels, Taps []Pair[T]
	Energy       T
}

// FloatTarget returns the Target of a floating-point design.
func FloatTarget(s signal.Signal, taps []complex128, energy float64) Target[float64] {
	t := Target[float64]{Energy: energy}
	for _, level := range s.Levels() {
		t.Levels = append(t.Levels, Pair[float64]{real(level), imag(level)})
	}
	for _, tap := range taps {
		t.Taps = append(t.Taps, Pair[float64]{real(tap), imag(tap)})
	}
	return t
}

// The conversions in these methods round each product, and so forbid fusing.
func (a Pair[T]) times(b Pair[T]) Pair[T] {
	return Pair[T]{T(a.Re*b.Re) - T(a.Im*b.Im), T(a.Re*b.Im) + T(a.Im*b.Re)}
}
func (a Pair[T]) power() T { return T(a.Re*a.Re) + T(a.Im*a.Im) }

// interference returns, for each byte of a history, what its symbols add to the
// target's output.
func (g Target[T]) interference(width int) [][256]Pair[T] {
	older, perByte := g.Taps[1:], 8/width
	tables := make([][256]Pair[T], (len(older)+perByte-1)/perByte)
	for age, tap := range older {
		for value := range 256 {
			if symbol := value >> (age % perByte * width) & (1<<width - 1); symbol < len(g.Levels) {
				sum, term := &tables[age/perByte][value], tap.times(g.Levels[symbol])
				sum.Re, sum.Im = sum.Re+term.Re, sum.Im+term.Im
			}
		}
	}
	return tables
}

// NewFeedbackSearch returns the detector that takes all but the newest symbol
// under a target from survivors. Any trellis of classes will do, and one without
// ages gives a decision-feedback equalizer.
func NewFeedbackSearch[T Number](t *trellis.Trellis, depth int, g Target[T]) *SurvivorSearch[T] {
	s := newSurvivorSearch[T](t, depth, len(g.Taps)-1)
	tables := g.interference(s.width)
	type newest struct {
		aim    Pair[T]
		reward T
	}
	symbols := make([]newest, t.Symbols)
	for a, x := range g.Levels {
		symbols[a] = newest{g.Taps[0].times(x), g.Energy * x.power()}
	}
	s.cost = func(candidates, metrics []T, survivors []history, samples []Pair[T]) {
		for state, metric := range metrics {
			rest, survivor := samples[len(samples)-1], &survivors[state]
			for i := range tables {
				term := &tables[i][uint8(survivor[i>>3&3]>>(i&7*8))]
				rest.Re, rest.Im = rest.Re-term.Re, rest.Im-term.Im
			}
			row := candidates[state*len(symbols):][:len(symbols)]
			for a, x := range symbols {
				re, im := rest.Re-x.aim.Re, rest.Im-x.aim.Im
				row[a] = metric + (T(re*re) + T(im*im) - x.reward)
			}
		}
	}
	return s
}

// NewFeedbackDecider returns the unquantized detector that runs a
// NewFeedbackSearch behind an equalizer.
func NewFeedbackDecider(e Equalizer, t *trellis.Trellis, depth int, g Target[float64]) Decider {
	return behind(e, NewFeedbackSearch(t, depth, g))
}

func behind(e Equalizer, search *SurvivorSearch[float64]) Decider {
	var buffer planar.Sequence
	var z []Pair[float64]
	return func(ctx context.Context, i, q []float64) []uint8 {
		z = Points(z, e.Run(planar.Sequence{I: i, Q: q}, &buffer), func(v float64) float64 { return v })
		return search.Run(ctx, z)
	}
}
