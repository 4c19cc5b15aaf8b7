package spectrum

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// ErrNotPositive means that a spectrum is negative somewhere and has no factor.
var ErrNotPositive = errors.New("the spectrum is negative at some frequency")

// MinimumPhase returns the minimum-phase g, with g[0] > 0, whose
// autocorrelation from lag 0 is q. Zeros on the unit circle are allowed.
func MinimumPhase(q []complex128) ([]complex128, error) {
	if !(real(q[0]) > 0) {
		return nil, ErrNotPositive
	}
	// Newton's method keeps only half the digits of a zero on the circle, and
	// fewer of a repeated one. Nulls at DC and at half the symbol rate are
	// common, and are divided out exactly.
	for _, root := range []complex128{1, -1} {
		if rest, ok := divideNull(q, root); ok {
			g, err := MinimumPhase(rest)
			if err != nil {
				return nil, err
			}
			return cvec.Convolve(g, []complex128{1, -root}), nil
		}
	}
	return wilson(q)
}

// divideNull returns q over the autocorrelation of (1, −root), if that leaves nothing.
func divideNull(q []complex128, root complex128) ([]complex128, bool) {
	if len(q) < 2 {
		return nil, false
	}
	rest := cvec.TwoSided(q)
	for range 2 {
		for i := 1; i < len(rest); i++ {
			rest[i] += root * rest[i-1]
		}
		if cmplx.Abs(rest[len(rest)-1]) > 1e-13*float64(len(q))*real(q[0]) {
			return nil, false
		}
		rest = rest[:len(rest)-1]
	}
	cmplxs.Scale(-root, rest)
	return cvec.Mirror(rest[:len(q)-1]), true
}

// wilson solves g∗g̈ = q by Newton's method. From a minimum-phase start every
// iterate stays minimum-phase.
func wilson(q []complex128) ([]complex128, error) {
	const axes = cvec.Axes(2)
	g := make([]complex128, len(q))
	g[0] = complex(math.Sqrt(real(q[0])), 0)
	best, least := slices.Clone(g), math.Inf(1)
	for range 80 {
		miss := slices.Clone(q)
		cmplxs.Sub(miss, cvec.Autocorrelation(g, len(g)))
		if size := math.Sqrt(cvec.Energy(cvec.Scaled(1/real(q[0]), miss))); size < least {
			best, least = slices.Clone(g), size
		}
		if least < 1e-15 {
			break
		}
		// Lag k changes by Σ conj(g[j−k])·δ[j] + g[j+k]·conj(δ[j]).
		jacobian := axes.Matrix(len(g), len(g), func(k, j int) complex128 { return cmplx.Conj(cvec.At(g, j-k)) })
		mirrored := axes.Matrix(len(g), len(g), func(k, j int) complex128 { return cvec.At(g, j+k) })
		jacobian.Apply(func(i, j int, v float64) float64 { return v + mirrored.At(i, j)*float64(1-2*(j%2)) }, jacobian)
		// Lag 0 is real, so its second equation is free to keep g[0] real.
		jacobian.Set(1, 1, real(g[0]))
		packed := axes.Pack(miss)
		packed[1] = 0
		var step mat.VecDense
		if step.SolveVec(jacobian, mat.NewVecDense(len(packed), packed)) != nil {
			break
		}
		cmplxs.Add(g, axes.Unpack(step.RawVector().Data))
	}
	if !(least < 1e-8) {
		return nil, ErrNotPositive
	}
	best[0] = complex(real(best[0]), 0)
	return best, nil
}
