// Package planar filters real and complex sequences with one piece of code. The
// axes are stored apart, so that a real sequence costs no complex arithmetic.
package planar

import (
	"slices"

	"github.com/cse-gen/cse-gen/internal/dsp/vector"
)

// Sequence is a run of samples. Q is empty where they are real.
type Sequence struct{ I, Q []float64 }

// Resize returns a slice of n values, in the memory of s if that is enough.
// The values are whatever was there.
func Resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Resize makes s hold n samples, on one axis or two. They are whatever was there.
func (s *Sequence) Resize(n int, pairs bool) {
	s.I, s.Q = Resize(s.I, n), s.Q[:0]
	if pairs {
		s.Q = Resize(s.Q, n)
	}
}

// Fill makes s hold n copies of a value, on one axis or two.
func (s *Sequence) Fill(n int, pairs bool, value complex128) {
	s.Resize(n, pairs)
	for axis, values := range s.Axes() {
		clear(values)
		if part := Part(value, axis); part != 0 {
			vector.Sum(values, part, []vector.Term{{Values: values}})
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

// Interleave returns the samples on one axis or two, I before Q, in the memory of dst.
func (s Sequence) Interleave(dst []float64, axes int) []float64 {
	dst = Resize(dst, len(s.I)*axes)
	clear(dst)
	for axis, values := range s.Axes()[:min(len(s.Axes()), axes)] {
		for n, v := range values {
			dst[n*axes+axis] = v
		}
	}
	return dst
}
