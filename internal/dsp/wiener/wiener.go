// Package wiener solves for the equalizer of least squared error.
//
// With R the autocorrelation of the samples in the equalizer and C their
// correlation with the symbols under the target g, the best equalizer is
// R⁻¹Cg and its error is gᴴ(I − CᴴR⁻¹C)g. The symbols are always taken as white.
package wiener

import (
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

// Solver holds R, factored, for one link and equalizer length. Its vectors
// and matrices are packed into real numbers by the link's Axes.
type Solver struct {
	link errevent.Link
	// Whiten is U⁻¹, where R = UᵀU: taps Whiten·v give an output of power ‖v‖².
	Whiten *mat.TriDense
	// reach is Whitenᵀ·C, for every symbol that can lie under a target.
	reach *mat.Dense
}

// Covariance returns R[k][l] = E[conj(y[t−k])·y[t−l]] as a function, for k and
// l that are less than lags apart.
func Covariance(link errevent.Link, lags int) func(k, l int) complex128 {
	signal := make([][]complex128, link.Rate)
	for k := range signal {
		signal[k] = make([]complex128, lags)
		for lag := range signal[k] {
			for age := range link.Span(k + 1) {
				signal[k][lag] += cmplx.Conj(link.Tap(age, k)) * link.Tap(age, k+lag)
			}
		}
	}
	return func(k, l int) complex128 {
		return cvec.Lag(signal[min(k, l)&(link.Rate-1)], l-k) + link.Covariance(l, k)
	}
}

// New prepares for an equalizer and targets of those lengths, at every delay
// below link.Span(taps).
func New(link errevent.Link, taps, targetTaps int) *Solver {
	s := &Solver{link: link, reach: new(mat.Dense)}
	s.Whiten = cvec.InverseFactor(link.Axes.Matrix(taps, taps, Covariance(link, taps)))
	cross := link.Axes.Matrix(taps, link.Span(taps)+targetTaps, func(k, age int) complex128 { return cmplx.Conj(link.Tap(age, k)) })
	s.reach.Mul(s.Whiten.T(), cross)
	return s
}

// Reach returns Whitenᵀ·C for a target of that length and delay.
func (s *Solver) Reach(delay, targetTaps int) mat.Matrix {
	rows, _ := s.reach.Dims()
	axes := int(s.link.Axes)
	return s.reach.Slice(0, rows, axes*delay, axes*(delay+targetTaps))
}

// Equalizer returns R⁻¹Cg.
func (s *Solver) Equalizer(target []complex128, delay int) []complex128 {
	return s.link.Axes.Unpack(cvec.Apply(s.Whiten, cvec.Apply(s.Reach(delay, len(target)), s.link.Axes.Pack(target))))
}

// ErrorForm returns I − CᴴR⁻¹C.
func (s *Solver) ErrorForm(delay, targetTaps int) *mat.Dense {
	reach := s.Reach(delay, targetTaps)
	var form mat.Dense
	form.Mul(reach.T(), reach)
	form.Scale(-1, &form)
	for i := range form.RawMatrix().Rows {
		form.Set(i, i, form.At(i, i)+1)
	}
	return &form
}
