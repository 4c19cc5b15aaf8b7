package stress

import (
	"math"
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
		for below := range int64(2) {
			for _, sign := range []int64{1, -1} {
				codes = append(codes, onRoundingStep(d, r, axis, below, sign)...)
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

// onRoundingStep looks for codes whose sum lies 0 or 1 below a step of z,
// inside its clamp. No code is zero, and their signs follow one pattern
// or, for sign −1, its opposite, so that every tap counts in both directions.
func onRoundingStep(d *quant.Detector, r *rand.Rand, axis int, below, sign int64) []int16 {
	const starts, tries = 8, 2500
	move, unit, z := nudge(d, r), int64(1)<<d.Shift, d.Ranges.Sample
	keepSign := func(code int64) int64 {
		if moved := move(code); moved*code > 0 {
			return moved
		}
		return code
	}
	var best []int16
	least := int64(math.MaxInt64)
	for start := 0; start < starts && least > 0; start++ {
		pattern := rand.New(rand.NewPCG(0, 0))
		w := newWindow(d, fill(d, span(d), func(int) int64 {
			return sign * int64(2*pattern.IntN(2)-1) * (1 + r.Int64N(max(d.Ranges.Code.Max>>(1+start), 1)))
		}), 1)
		miss := w.descend(r, tries, keepSign, func() int64 {
			sum := part(w.sums[0], axis)
			// The side of the step that an error would cross must not be clamped.
			nearest := min(max(sum>>d.Shift, z.Min+1), z.Max)*unit - below
			if nearest+unit <= z.Max*unit {
				return min(abs(sum-nearest), abs(sum-nearest-unit))
			}
			return abs(sum - nearest)
		})
		if miss < least {
			best, least = w.codes, miss
		}
	}
	return best
}
