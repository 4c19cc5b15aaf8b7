package response

import (
	"math/rand/v2"
	"testing"
)

func TestAboveFloor(t *testing.T) {
	const count, main, echo = 2000, 300, 700
	for name, c := range map[string]struct {
		noise, echo, ripple float64
		// The ends may lie a few taps further out.
		first, end int
	}{
		"noise":           {noise: 0.002, first: main, end: main + 2},
		"a far echo":      {noise: 0.002, echo: 0.02, first: main, end: echo + 1},
		"reflections":     {noise: 1e-6, ripple: 0.002, first: 0, end: count},
		"dense multipath": {noise: 0.1, first: 0, end: count},
	} {
		random := rand.New(rand.NewPCG(1, 2))
		taps := make([]complex128, count)
		for k := range taps {
			if taps[k] = complex(c.noise*random.NormFloat64(), 0); k > main {
				taps[k] += complex(c.ripple*random.NormFloat64(), 0)
			}
		}
		taps[main], taps[main+1], taps[echo] = 1, 0.5, taps[echo]+complex(c.echo, 0)
		if first, end, _ := AboveFloor(taps); first > c.first || first < c.first-3 || end < c.end || end > c.end+3 {
			t.Errorf("%s: kept %d to %d, want %d to %d", name, first, end, c.first, c.end)
		}
	}
}
