package quant

import "math"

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

// widthOf returns the least signed width that holds both axes of all values.
func widthOf(values []Int) int {
	var span Interval
	for _, v := range values {
		span = span.Union(point(v.Re)).Union(point(v.Im))
	}
	return span.Bits()
}
