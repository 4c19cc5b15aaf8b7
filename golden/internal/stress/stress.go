// Package stress searches for inputs that expose faults which ordinary data
// hides. It reads the branch table to aim the inputs, and has no say in the
// expected outputs. It uses integers only, so every processor finds the same.
package stress

import (
	"math/rand/v2"
	"slices"

	"github.com/cse-gen/cse-gen/quant"
)

// span returns the symbol periods that the filter covers.
func span(d *quant.Detector) int { return (len(d.Taps) + d.Oversampling - 1) / d.Oversampling }

// fill returns that many symbol periods of codes.
func fill(d *quant.Detector, symbols int, code func(i int) int64) []int16 {
	codes := make([]int16, symbols*d.CodesPerSymbol())
	for i := range codes {
		codes[i] = int16(code(i))
	}
	return codes
}

// extreme returns the lowest code for an even number, and else the highest.
func extreme(d *quant.Detector, parity int) int64 {
	return [2]int64{d.Ranges.Code.Min, d.Ranges.Code.Max}[parity&1]
}

// noise returns uniform codes at the full scale or a small power of two below it.
func noise(d *quant.Detector, r *rand.Rand, symbols int) []int16 {
	fullScale := max(-d.Ranges.Code.Min>>r.IntN(4), 2)
	return fill(d, symbols, func(int) int64 { return r.Int64N(2*fullScale) - fullScale })
}

// Zeros returns code 0 until well after the first decision.
func Zeros(d *quant.Detector, _ *rand.Rand) []int16 {
	return make([]int16, (span(d)+d.Depth+32)*d.CodesPerSymbol())
}

// FullScale returns the extreme codes: each held, then alternating every symbol
// and every other symbol, then at random.
func FullScale(d *quant.Detector, r *rand.Rand) []int16 {
	length, period := span(d)+4*d.Memory+16, d.CodesPerSymbol()
	return slices.Concat(
		fill(d, length, func(int) int64 { return extreme(d, 0) }),
		fill(d, length, func(int) int64 { return extreme(d, 1) }),
		fill(d, length, func(i int) int64 { return extreme(d, i/period) }),
		fill(d, length, func(i int) int64 { return extreme(d, i/period/2) }),
		fill(d, length+d.Depth+100, func(int) int64 { return extreme(d, r.IntN(2)) }),
	)
}
