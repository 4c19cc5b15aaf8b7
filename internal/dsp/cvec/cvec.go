// Package cvec holds the operations on complex sequences that design and
// quantization share. A real sequence is a complex one with one axis in use.
package cvec

import (
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
)

// Power returns |v|².
func Power(v complex128) float64 { return real(v)*real(v) + imag(v)*imag(v) }

// Dot returns Re(conj(a)·b).
func Dot(a, b complex128) float64 { return real(a)*real(b) + imag(a)*imag(b) }

// Times returns k·v.
func Times(k float64, v complex128) complex128 { return complex(k*real(v), k*imag(v)) }

// Energy returns ‖v‖².
func Energy(v []complex128) float64 {
	sum := 0.0
	for _, x := range v {
		sum += Power(x)
	}
	return sum
}

// Scaled returns k·v.
func Scaled(k float64, v []complex128) []complex128 {
	out := make([]complex128, len(v))
	for i, x := range v {
		out[i] = Times(k, x)
	}
	return out
}

// At returns v[i], or 0 outside v.
func At(v []complex128, i int) complex128 {
	if i < 0 || i >= len(v) {
		return 0
	}
	return v[i]
}

// Lag returns r[k] of a Hermitian sequence stored from lag 0.
func Lag(r []complex128, k int) complex128 {
	if k < 0 {
		return cmplx.Conj(At(r, -k))
	}
	return At(r, k)
}

// TwoSided writes out a Hermitian sequence, with lag 0 at index len(r) − 1.
func TwoSided(r []complex128) []complex128 { return append(Mirror(r[1:]), r...) }

// Convolve returns a∗b.
func Convolve(a, b []complex128) []complex128 {
	out := make([]complex128, len(a)+len(b)-1)
	for i, x := range a {
		if x == 0 {
			continue
		}
		window := out[i:][:len(b)]
		for j, y := range b {
			window[j] += x * y
		}
	}
	return out
}

// Mirror returns the matched filter of v: reversed and conjugated.
func Mirror(v []complex128) []complex128 {
	out := make([]complex128, len(v))
	for i, x := range v {
		out[len(v)-1-i] = cmplx.Conj(x)
	}
	return out
}

// Correlate returns Σ conj(a[i])·b[i+shift].
func Correlate(a, b []complex128, shift int) complex128 {
	var sum complex128
	for i := max(0, -shift); i < min(len(a), len(b)-shift); i++ {
		sum += cmplx.Conj(a[i]) * b[i+shift]
	}
	return sum
}

// Autocorrelation returns Σ conj(v[i])·v[i+k] for k from 0 to lags − 1.
func Autocorrelation(v []complex128, lags int) []complex128 {
	r := make([]complex128, lags)
	for k := range r {
		r[k] = Correlate(v, v, k)
	}
	r[0] = complex(real(r[0]), 0)
	return r
}

// Axes is the real numbers that stand for one value: 1, or 2 if it is complex.
type Axes int

// AxesOf returns 2 for complex values and 1 for real ones.
func AxesOf(isComplex bool) Axes {
	if isComplex {
		return 2
	}
	return 1
}

// Pack returns v as real numbers, each real part before its imaginary part.
func (n Axes) Pack(v []complex128) []float64 {
	out := make([]float64, 0, int(n)*len(v))
	for _, x := range v {
		out = append(out, []float64{real(x), imag(x)}[:n]...)
	}
	return out
}

// Unpack undoes Pack.
func (n Axes) Unpack(v []float64) []complex128 {
	out := make([]complex128, len(v)/int(n))
	for i := range out {
		if out[i] = complex(v[i*int(n)], 0); n == 2 {
			out[i] += complex(0, v[2*i+1])
		}
	}
	return out
}

// Matrix returns the real matrix that acts on packed vectors as the complex
// one with the given entries acts on complex vectors.
func (n Axes) Matrix(rows, columns int, entry func(i, j int) complex128) *mat.Dense {
	m := mat.NewDense(int(n)*rows, int(n)*columns, nil)
	for i := range rows {
		for j := range columns {
			v := entry(i, j)
			m.Set(int(n)*i, int(n)*j, real(v))
			if n == 2 {
				m.Set(2*i, 2*j+1, -imag(v))
				m.Set(2*i+1, 2*j, imag(v))
				m.Set(2*i+1, 2*j+1, real(v))
			}
		}
	}
	return m
}

// Factor returns the Cholesky factor of the upper triangle of m, which must be
// positive semi-definite. The diagonal is lifted by 1e-12 of its mean, and by
// more if rounding needs it, which bounds the condition number.
func Factor(m *mat.Dense) *mat.Cholesky {
	size, _ := m.Dims()
	sym := mat.NewSymDense(size, mat.DenseCopyOf(m).RawMatrix().Data)
	var factor mat.Cholesky
	for lift := max(1e-12*mat.Trace(m)/float64(size), 1e-300); lift < 1e300; lift *= 10 {
		for i := range size {
			sym.SetSym(i, i, m.At(i, i)+lift)
		}
		if factor.Factorize(sym) {
			break
		}
	}
	return &factor
}

// InverseFactor returns the upper triangular U⁻¹ for which m = UᵀU.
func InverseFactor(m *mat.Dense) *mat.TriDense {
	var upper, inverse mat.TriDense
	Factor(m).UTo(&upper)
	// The only error is a condition warning, and Factor has bounded that.
	_ = inverse.InverseTri(&upper)
	return &inverse
}

// Apply returns m·v.
func Apply(m mat.Matrix, v []float64) []float64 {
	var out mat.VecDense
	out.MulVec(m, mat.NewVecDense(len(v), v))
	return out.RawVector().Data
}
