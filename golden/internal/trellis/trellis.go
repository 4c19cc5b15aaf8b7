// Package trellis spells out the branches of a target in floating point, for
// the reference, the BCJR and the simulator.
package trellis

import "math"

// Trellis lists the branches of a target. Branch b holds symbol indices as the
// digits of a number, the newest lowest. It leads from state b div Symbols to
// state b mod States.
type Trellis struct {
	Symbols, States int
	// Correlation is set where the target is an autocorrelation q from lag 0.
	Correlation bool
	// Energy is μ: every branch costs μ·|x[n]|² less.
	Energy float64

	// newest[b] is x[n], and past[b] is Σ target[k]·x[n−k] for k from 1.
	newest, past []complex128
	first        complex128 // target[0]
}

// New returns the trellis of squared distances, with no energy term.
func New(levels, target []complex128) *Trellis {
	t := &Trellis{Symbols: len(levels), States: 1, first: target[0]}
	for range target[1:] {
		t.States *= t.Symbols
	}
	for b := range t.States * t.Symbols {
		var past complex128
		digits := b
		for _, tap := range target[1:] {
			digits /= t.Symbols
			past += tap * levels[digits%t.Symbols]
		}
		t.newest = append(t.newest, levels[b%t.Symbols])
		t.past = append(t.past, past)
	}
	return t
}

// Branches returns States times Symbols.
func (t *Trellis) Branches() int { return len(t.newest) }

// Terms returns the two parts of a branch's cost, which is fit − energy. The fit
// is |z − Σ g[k]·x[n−k]|², or for a correlation
// 2·Re(conj(x[n])·(Σ q[k]·x[n−k] − z)) + q[0]·|x[n]|² with k from 1.
func (t *Trellis) Terms(b int, z complex128) (fit, energy float64) {
	x, residue := t.newest[b], t.past[b]-z
	if t.Correlation {
		fit = 2*dot(x, residue) + real(t.first)*dot(x, x)
	} else {
		residue += t.first * x
		fit = dot(residue, residue)
	}
	return fit, t.Energy * dot(x, x)
}

// Line returns the cost of a branch as Re(conj(weight)·z) + offset, less the
// |z|² that is common to all branches.
func (t *Trellis) Line(b int) (weight complex128, offset float64) {
	fit, energy := t.Terms(b, 0)
	if t.Correlation {
		return -2 * t.newest[b], fit - energy
	}
	return -2 * (t.first*t.newest[b] + t.past[b]), fit - energy
}

// dot returns Re(conj(a)·b).
func dot(a, b complex128) float64 { return real(a)*real(b) + imag(a)*imag(b) }

// Normalize subtracts the least value from all, and returns where it first stood.
func Normalize(values []float64) int {
	best, least := 0, math.Inf(1)
	for i, v := range values {
		if v < least {
			best, least = i, v
		}
	}
	for i := range values {
		values[i] -= least
	}
	return best
}
