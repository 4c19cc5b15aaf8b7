package stress

import (
	"math/rand/v2"

	"github.com/cse-gen/cse-gen/quant"
)

func part(v quant.Int, axis int) int64 { return [2]int64{v.Re, v.Im}[axis] }

// PeakSum drives each axis of the filter's sum to both ends of its range, and
// then to both sides of a rounding step, where an error of one in any tap or in
// the bias changes z.
func PeakSum(d *quant.Detector, r *rand.Rand) []int16 {
	var codes []int16
	for axis := range d.Axes() {
		codes = append(codes, furthest(d, axis, 1)...)
		codes = append(codes, furthest(d, axis, -1)...)
		for _, residue := range []int64{0, 1<<d.Shift - 1} {
			for _, sign := range []int64{1, -1} {
				codes = append(codes, onRoundingStep(d, r, axis, residue, sign)...)
			}
		}
	}
	return append(codes, noise(d, r, d.Depth+1)...)
}

// furthest gives each code the extreme that moves the sum in a direction.
func furthest(d *quant.Detector, axis int, direction int64) []int16 {
	w := newWindow(d, fill(d, span(d), func(int) int64 { return d.Ranges.Code.Min }), 1)
	for i := range w.codes {
		before := part(w.sums[0], axis)
		if w.set(i, d.Ranges.Code.Max); direction*(part(w.sums[0], axis)-before) < 0 {
			w.set(i, d.Ranges.Code.Min)
		}
	}
	return w.codes
}

// onRoundingStep looks for codes whose sum has a given residue below the shift,
// with z inside its clamp. No code is zero, and their signs follow one pattern
// or, for sign −1, its opposite, so that every tap counts in both directions.
func onRoundingStep(d *quant.Detector, r *rand.Rand, axis int, residue, sign int64) []int16 {
	const tries = 20_000
	pattern := rand.New(rand.NewPCG(0, 0))
	start := fill(d, span(d), func(int) int64 { return sign * int64(2*pattern.IntN(2)-1) })
	w, move, unit := newWindow(d, start, 1), nudge(d, r), int64(1)<<d.Shift
	keepSign := func(code int64) int64 {
		if moved := move(code); moved*code > 0 {
			return moved
		}
		return code
	}
	w.descend(r, tries, keepSign, func() int64 {
		sum, z := part(w.sums[0], axis), d.Ranges.Sample
		// The side of the step that an error would cross must not be clamped.
		nearest := min(max(sum>>d.Shift, z.Min+1), z.Max)*unit - min(residue, 1)
		if nearest+unit <= z.Max*unit {
			return min(abs(sum-nearest), abs(sum-nearest-unit))
		}
		return abs(sum - nearest)
	})
	return w.codes
}
