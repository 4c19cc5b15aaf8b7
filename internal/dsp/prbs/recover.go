package prbs

import (
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/stat"
)

const (
	rounds = 12
	// sharpness scales votes of unit deviation before they are squashed to ±1.
	sharpness = 1.5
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
	if len(y) < 4*p.Order() {
		return Generator{}, false
	}
	// Copies of equal strength can tie. Each view favours another one, by its
	// axis and by a little of the sample before.
	view := make([]float64, len(y))
	for k, echo := range []complex128{0, 0.3, -0.3, 0.5} {
		axis, before := cmplx.Rect(1, float64(k)*2), complex128(0)
		for n, v := range y {
			view[n], before = real(axis*(v+echo*before)), v
		}
		if g, ok := p.decode(view); ok {
			// Taking every second bit, as often as the order, gives the sequence back.
			for range p.Order() - bits.TrailingZeros(uint(stride)) {
				g = g.everySecond()
			}
			return g, true
		}
	}
	return Generator{}, false
}

// decode needs no polarity, which the products of the first vote lose.
func (p Polynomial) decode(belief []float64) (Generator, bool) {
	for range rounds {
		belief = p.vote(belief)
		if g, ok := p.match(belief); ok {
			return g, true
		}
	}
	return Generator{}, false
}

// vote returns a belief from −1 (the bit is 1) to 1 for each position.
func (p Polynomial) vote(belief []float64) []float64 {
	length := len(belief)
	votes := make([]float64, length)
	for near, far := p[0], p[1]; far < length; near, far = 2*near, 2*far {
		for n := far; n < length; n++ {
			votes[n] += belief[n-near] * belief[n-far]
			votes[n-near] += belief[n] * belief[n-far]
			votes[n-far] += belief[n] * belief[n-near]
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
