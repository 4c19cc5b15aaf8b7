package response

import (
	"bytes"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
)

// evenStep returns the step of times that are evenly spaced, or that were before
// they were rounded for printing. It returns 0 for truly uneven times.
func evenStep(times []float64) (step float64, rounded bool) {
	last := len(times) - 1
	step = (times[last] - times[0]) / float64(last)
	worst, irregular := 0.0, 0
	for i, t := range times {
		worst = max(worst, math.Abs(t-times[0]-float64(i)*step))
		if i > 1 && math.Abs(t-2*times[i-1]+times[i-2]) > step/1000 {
			irregular++
		}
	}
	if worst <= step/1000 {
		return step, false
	}
	// Rounding disturbs steps again and again. A few odd ones are missing rows.
	if irregular <= max(4, len(times)/100) {
		return 0, false
	}
	slack := roundingUnits(times)
	rows, weights := make([]float64, len(times)), make([]float64, len(times))
	finest := slices.Min(slack)
	for i, unit := range slack {
		rows[i], weights[i] = float64(i), float64(len(times))*(finest/unit)*(finest/unit)
	}
	start, step := stat.LinearRegression(rows, times, weights, false)
	for i, t := range times {
		if !(math.Abs(t-start-float64(i)*step) <= slack[i]) {
			return 0, false
		}
	}
	return step, true
}

// roundingUnits returns the value of the last digit that each time was printed
// with, whether the writer kept so many digits or so many decimals.
func roundingUnits(times []float64) []float64 {
	exponents := make([]int, len(times))
	mostDigits, finestPlace := 1, math.MaxInt
	var text []byte
	for i, t := range times {
		// Twelve digits hide what a change of unit has done to the last bits.
		text = strconv.AppendFloat(text[:0], math.Abs(t), 'e', 11, 64)
		mantissa, exponent, _ := bytes.Cut(text, []byte("e"))
		if exponents[i] = -400; t != 0 {
			exponents[i], _ = strconv.Atoi(string(exponent))
			digits := len(bytes.TrimRight(mantissa, "0")) - 1
			mostDigits, finestPlace = max(mostDigits, digits), min(finestPlace, exponents[i]-digits+1)
		}
	}
	units := make([]float64, len(times))
	for i, exponent := range exponents {
		units[i] = math.Pow10(max(exponent-mostDigits+1, finestPlace))
	}
	return units
}
