// Package numfmt prints numbers for generated files. The last bits of a float
// differ between processors, and must not show.
package numfmt

import (
	"fmt"
	"math"
	"strconv"
)

// tieGuard moves the rounding point off one half, where round numbers such as
// 0.125 sit and an error in the last bit would decide the digit.
const tieGuard = 1 + 1e-9

// Digits prints x with at most that many significant digits.
func Digits(x float64, digits int) string {
	if x == 0 {
		return "0"
	}
	return strconv.FormatFloat(x*tieGuard, 'g', digits, 64)
}

// Scientific prints x with an exponent and that many decimals.
func Scientific(x float64, decimals int) string {
	return strconv.FormatFloat(x*tieGuard, 'e', decimals, 64)
}

// Exact prints all digits of a value that is the same on every processor.
func Exact(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// Round returns x rounded to that many decimals, and never −0.
func Round(x float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	if units := math.Round(x * tieGuard * scale); units != 0 {
		return units / scale
	}
	return 0
}

// Decimals prints x with exactly that many decimals.
func Decimals(x float64, decimals int) string {
	return strconv.FormatFloat(Round(x, decimals), 'f', decimals, 64)
}

// Pair is a complex integer, such as a quant.Int.
type Pair = struct{ Re, Im int64 }

// Int prints v as 3, or if it is a pair as 3-2j.
func Int(v Pair, pair bool) string {
	if pair {
		return fmt.Sprintf("%d%+dj", v.Re, v.Im)
	}
	return strconv.FormatInt(v.Re, 10)
}

// Count prints a number of things, such as "1 tap" or "2 taps".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
