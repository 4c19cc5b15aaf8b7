package prbs

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/stat"
)

const (
	rounds = 30
	// sharpness scales votes of unit deviation before they are squashed to ±1.
	sharpness = 2
	// agreement is the share of decoded bits that the recurrence must reproduce.
	agreement = 0.9
)

// Recover looks in y for a strong copy of every stride-th bit of a sequence,
// with any gain and among noise and other copies. It returns the generator whose
// first bit is the one in y[0]. p must have two lags, stride must be a power of
// two, and y must have no DC.
//
// Squaring the polynomial doubles its lags, so with bits as ±1 each one is the
// product of dozens of pairs of others. All those pairs vote on it, round after
// round, and the strongest copy takes over.
func (p Polynomial) Recover(y []complex128, stride int) (Generator, bool) {
	order := p.Order()
	if len(y) < 4*order {
		return Generator{}, false
	}
	// A product of two samples has lost the gain's sign and phase.
	belief := p.vote(len(y), func(a, b int) float64 { return real(y[a])*real(y[b]) + imag(y[a])*imag(y[b]) })
	for range rounds {
		if g, ok := p.match(belief); ok {
			// Taking every second bit, order times over, gives the sequence back.
			for range (order - bits.TrailingZeros(uint(stride))) % order {
				g = g.everySecond()
			}
			return g, true
		}
		last := belief
		belief = p.vote(len(y), func(a, b int) float64 { return last[a] * last[b] })
	}
	return Generator{}, false
}

// vote returns a belief from −1 (the bit is 1) to 1 for each position.
func (p Polynomial) vote(length int, product func(a, b int) float64) []float64 {
	votes := make([]float64, length)
	for near, far := p[0], p[1]; far < length; near, far = 2*near, 2*far {
		for n := far; n < length; n++ {
			votes[n] += product(n-near, n-far)
			votes[n-near] += product(n, n-far)
			votes[n-far] += product(n, n-near)
		}
	}
	// Without its mean, the vote cannot settle on all zeros.
	mean, deviation := stat.MeanStdDev(votes, nil)
	for n, v := range votes {
		votes[n] = math.Tanh(sharpness * (v - mean) / max(deviation, math.SmallestNonzeroFloat64))
	}
	return votes
}

// match loads the register from the middle of the beliefs, and tests it on all of them.
func (p Polynomial) match(belief []float64) (Generator, bool) {
	middle := len(belief) / 2
	g := p.From(0)
	for k := range p.Order() {
		if belief[middle+k] < 0 {
			g.state |= 1 << k
		}
	}
	g.Rewind(middle)
	agreed, run := 0, g
	for _, b := range belief {
		if (run.Next() == 1) == (b < 0) {
			agreed++
		}
	}
	return g, g.state != 0 && float64(agreed) >= agreement*float64(len(belief))
}

func (g Generator) everySecond() Generator {
	out := g
	out.state = 0
	for k := range g.order {
		out.state |= uint32(g.Next()) << k
		g.Next()
	}
	return out
}
