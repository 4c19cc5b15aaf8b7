package mlse

import (
	"github.com/cse-gen/cse-gen/design/signal"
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

func product[T Number](a, b T) T {
	return T(a * b) //nolint:unconvert // The conversion rounds, and so forbids fusing with a sum.
}

func (a Pair[T]) times(b Pair[T]) Pair[T] {
	return Pair[T]{product(a.Re, b.Re) - product(a.Im, b.Im), product(a.Re, b.Im) + product(a.Im, b.Re)}
}
func (a Pair[T]) power() T { return product(a.Re, a.Re) + product(a.Im, a.Im) }

// expand returns what each symbol adds to the target's output at each age, and
// what the energy term takes off its cost.
func (g Target[T]) expand() (terms [][]Pair[T], rewards []T) {
	terms = make([][]Pair[T], len(g.Taps))
	for _, x := range g.Levels {
		for k, tap := range g.Taps {
			terms[k] = append(terms[k], tap.times(x))
		}
		rewards = append(rewards, g.Energy*x.power())
	}
	return terms, rewards
}

// interference returns the sum of the older terms for each byte of a history.
func interference[T Number](older [][]Pair[T], width int) [][256]Pair[T] {
	perByte := 8 / width
	tables := make([][256]Pair[T], (len(older)+perByte-1)/perByte)
	for age, terms := range older {
		for value := range 256 {
			if symbol := value >> (age % perByte * width) & (1<<width - 1); symbol < len(terms) {
				sum, term := &tables[age/perByte][value], terms[symbol]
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
	terms, rewards := g.expand()
	tables, newest := interference(terms[1:], s.width), terms[0]
	s.cost = func(candidates, metrics []T, survivors []history, samples []Pair[T]) {
		for state, metric := range metrics {
			rest, survivor := samples[len(samples)-1], &survivors[state]
			for i := range tables {
				term := &tables[i][uint8(survivor[i>>3&3]>>(i&7*8))]
				rest.Re, rest.Im = rest.Re-term.Re, rest.Im-term.Im
			}
			row := candidates[state*len(newest):][:len(newest)]
			for a, aim := range newest {
				re, im := rest.Re-aim.Re, rest.Im-aim.Im
				row[a] = metric + (product(re, re) + product(im, im) - rewards[a])
			}
		}
	}
	return s
}
