package quant

import (
	"math"
	"strconv"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// tieGuard moves the rounding point off one half, so that a value which is
// exactly a half in theory rounds the same way whatever its last bits are.
const tieGuard = 1e-7

func round(x float64) int64 { return int64(math.Round(x * (1 + tieGuard))) }

func roundAll(values []complex128, scale float64) []Int {
	out := make([]Int, len(values))
	for k, v := range values {
		out[k] = Int{round(real(v) * scale), round(imag(v) * scale)}
	}
	return out
}

// significant rounds x to that many decimal digits.
func significant(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x*(1+tieGuard), 'e', digits-1, 64), 64)
	return rounded
}

// floatsOf returns values/scale.
func floatsOf(values []Int, scale float64) []complex128 {
	out := make([]complex128, len(values))
	for k, v := range values {
		out[k] = complex(float64(v.Re)/scale, float64(v.Im)/scale)
	}
	return out
}

func times(values []Int, gain int64) []Int {
	out := make([]Int, len(values))
	for k, v := range values {
		out[k] = v.mul(Int{Re: gain})
	}
	return out
}

// fit returns the scale at which values come closest to rounded.
func fit(values []complex128, rounded []Int) float64 {
	return real(cvec.Correlate(values, floatsOf(rounded, 1), 0)) / cvec.Energy(values)
}

// peakOf returns the greatest magnitude on either axis.
func peakOf(values []complex128) float64 {
	peak := 0.0
	for _, v := range values {
		peak = max(peak, math.Abs(real(v)), math.Abs(imag(v)))
	}
	return peak
}

// widthOf returns the least signed width that holds both axes of all values.
func widthOf(values []Int) int {
	var span Interval
	for _, v := range values {
		span = span.Union(point(v.Re)).Union(point(v.Im))
	}
	return span.Bits()
}
