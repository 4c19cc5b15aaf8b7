package golden

import "math"

// trellis lists the branches of a target. Branch b holds symbol indices as the
// digits of a number, the newest lowest. It leads from state b div symbols to
// state b mod states.
type trellis struct {
	symbols, states int
	// newest[b] is x[n], and past[b] is Σ target[k]·x[n−k] for k from 1.
	newest, past []complex128
	first        complex128 // target[0]
}

func newTrellis(levels, target []complex128) trellis {
	t := trellis{symbols: len(levels), states: 1, first: target[0]}
	for range target[1:] {
		t.states *= t.symbols
	}
	for b := range t.states * t.symbols {
		var past complex128
		digits := b
		for _, tap := range target[1:] {
			digits /= t.symbols
			past += tap * levels[digits%t.symbols]
		}
		t.newest = append(t.newest, levels[b%t.symbols])
		t.past = append(t.past, past)
	}
	return t
}

func (t *trellis) branches() int { return len(t.newest) }

// distance returns |z − Σ target[k]·x[n−k]|² on branch b.
func (t *trellis) distance(b int, z complex128) float64 {
	return power(z - t.first*t.newest[b] - t.past[b])
}

// correlation returns 2·Re(conj(x[n])·(Σ q[k]·x[n−k] − z)) + q[0]·|x[n]|², k from 1.
func (t *trellis) correlation(b int, z complex128) float64 {
	x, residue := t.newest[b], t.past[b]-z
	return 2*(real(x)*real(residue)+imag(x)*imag(residue)) + real(t.first)*power(x)
}

func power(v complex128) float64 { return real(v)*real(v) + imag(v)*imag(v) }

// normalize subtracts the least value from all, and returns where it first stood.
func normalize(values []float64) int {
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
