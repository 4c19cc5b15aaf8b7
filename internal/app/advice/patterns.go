package advice

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/cse-gen/cse-gen/design/signal"
)

// pattern is one period of symbol indices.
type pattern []uint8

// patternsOf returns every constant, and patterns with periods of up to four.
func patternsOf(s signal.Signal) (constant, periodic []pattern) {
	levels := s.Levels()
	nearest := func(to complex128, except int) uint8 {
		best, least := 0, math.Inf(1)
		for i, level := range levels {
			if distance := cmplx.Abs(level - to); i != except && distance < least-1e-9 {
				best, least = i, distance
			}
		}
		return uint8(best)
	}
	for i, level := range levels {
		constant = append(constant, pattern{uint8(i)})
		// The opposite symbol gives the largest swing, and a neighbour the likeliest error.
		for _, other := range []uint8{nearest(-level, i), nearest(level, i)} {
			pair := pattern{min(uint8(i), other), max(uint8(i), other)}
			if !slices.ContainsFunc(periodic, func(p pattern) bool { return slices.Equal(p, pair) }) {
				periodic = append(periodic, pair)
			}
		}
	}
	// Symbol 0 is an outer one in every alphabet.
	for _, b := range slices.Compact([]uint8{nearest(-levels[0], 0), nearest(levels[0], 0)}) {
		periodic = append(periodic, pattern{0, 0, b}, pattern{0, b, b}, pattern{0, 0, b, b}, pattern{0, 0, 0, b}, pattern{0, b, b, b})
	}
	if s.Complex() {
		// Tones at plus and minus a quarter of the symbol rate.
		left, opposite, right := nearest(1i*levels[0], 0), nearest(-levels[0], 0), nearest(-1i*levels[0], 0)
		periodic = append(periodic, pattern{0, left, opposite, right}, pattern{0, right, opposite, left})
	}
	slices.SortStableFunc(periodic, func(a, b pattern) int { return cmp.Compare(len(a), len(b)) })
	return constant, periodic
}
