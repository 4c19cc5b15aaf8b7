package numfmt

import (
	"math"
	"testing"
)

func TestLastBitsDoNotShow(t *testing.T) {
	for _, c := range []struct {
		x                float64
		digits, decimals string
	}{
		{0.125, "0.13", "0.13"},
		{-0.125, "-0.13", "-0.13"},
		{2.5, "2.5", "2.50"},
		{1250, "1.3e+03", "1250.00"},
		{-1e-17, "-1e-17", "0.00"},
	} {
		for _, x := range []float64{math.Nextafter(c.x, math.Inf(-1)), c.x, math.Nextafter(c.x, math.Inf(1))} {
			if digits, decimals := Digits(x, 2), Decimals(x, 2); digits != c.digits || decimals != c.decimals {
				t.Errorf("%v prints as %s and %s, want %s and %s", x, digits, decimals, c.digits, c.decimals)
			}
		}
	}
	if got := Digits(math.Copysign(0, -1), 3); got != "0" {
		t.Errorf("−0 prints as %s", got)
	}
}
