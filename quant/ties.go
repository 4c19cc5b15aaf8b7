package quant

import (
	"math"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// notableTies is the least part of the rounding's noise that ties must add to be
// counted. Less is within the accuracy of the budget.
const notableTies = 1.0 / 8

// tieFactor returns how much more the rounding of z costs the euclidean metric
// than noise of its variance would. A state spans that many ages.
//
// The gap between two paths is a whole number of steps, and a path loses half of
// its ties at 0. Summing the tail over such steps adds 1/6 to the gap's variance.
// Rounding adds d²/12, where d is the paths' distance under the target in lowest
// terms. So ties double the loss of a target of [1, 1], and hardly touch that of [11, 5, 2].
func tieFactor(target []Int, ages int) float64 {
	var divisor int64
	for _, tap := range target {
		divisor = gcd(gcd(divisor, tap.Re), tap.Im)
	}
	least := math.Inf(1)
	for _, errors := range [][]complex128{{1}, {1, -1}, {1, 1}, {1, -1, 1}} {
		moved := cvec.Convolve(errors, floatsOf(target, float64(max(divisor, 1))))
		least = min(least, cvec.Energy(moved[:min(len(errors)+ages, len(moved))]))
	}
	if ties := 2 / max(least, 1); ties >= notableTies {
		return 1 + ties
	}
	return 1
}
