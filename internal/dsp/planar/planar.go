// Package planar filters real and complex sequences with one piece of code. The
// axes are stored apart, so that a real sequence costs no complex arithmetic.
package planar

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Sequence is a run of samples. Q is empty where they are real.
type Sequence struct{ I, Q []float64 }

// Resize returns a slice of n values, in the memory of s if that is enough.
// The values are whatever was there.
func Resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Fill makes s hold n copies of a value, on one axis or two.
func (s *Sequence) Fill(n int, pairs bool, value complex128) {
	s.I, s.Q = Resize(s.I, n), s.Q[:0]
	if pairs {
		s.Q = Resize(s.Q, n)
	}
	for axis, values := range s.Axes() {
		clear(values)
		if part := Part(value, axis); part != 0 {
			floats.AddConst(part, values)
		}
	}
}

// Part returns axis 0 or 1 of a value.
func Part(value complex128, axis int) float64 { return [2]float64{real(value), imag(value)}[axis] }

// Complex reports whether s has two axes.
func (s Sequence) Complex() bool { return len(s.Q) > 0 }

// Axes returns I, and Q if there is one.
func (s Sequence) Axes() [][]float64 {
	if s.Complex() {
		return [][]float64{s.I, s.Q}
	}
	return [][]float64{s.I}
}

// At returns sample n.
func (s Sequence) At(n int) complex128 {
	if s.Complex() {
		return complex(s.I[n], s.Q[n])
	}
	return complex(s.I[n], 0)
}

// AddFiltered adds Σ taps[k]·src[n−k] to each s[n], with src 0 before its start.
// A real s takes the real part.
func (s Sequence) AddFiltered(src Sequence, taps []complex128) {
	const block = 1024 // stays in the first-level cache while all taps pass over it
	for start := 0; start < len(s.I); start += block {
		end := min(start+block, len(s.I))
		for k, tap := range taps[:min(len(taps), end)] {
			from := max(start, k)
			add := func(dst []float64, gain float64, src []float64) {
				if gain != 0 && len(dst) > 0 && len(src) > 0 {
					floats.AddScaled(dst[from:end], gain, src[from-k:end-k])
				}
			}
			add(s.I, real(tap), src.I)
			add(s.I, -imag(tap), src.Q)
			add(s.Q, imag(tap), src.I)
			add(s.Q, real(tap), src.Q)
		}
	}
}

// Decimate keeps the last sample of each group of that many.
func (s *Sequence) Decimate(group int) {
	if group == 1 {
		return
	}
	for _, values := range s.Axes() {
		for n := range len(values) / group {
			values[n] = values[(n+1)*group-1]
		}
	}
	s.I, s.Q = s.I[:len(s.I)/group], s.Q[:len(s.Q)/group]
}

// Slice returns the samples from one position up to another.
func (s Sequence) Slice(from, to int) Sequence {
	if s.Complex() {
		return Sequence{s.I[from:to], s.Q[from:to]}
	}
	return Sequence{I: s.I[from:to]}
}
