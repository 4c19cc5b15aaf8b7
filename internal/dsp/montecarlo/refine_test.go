package montecarlo

import (
	"context"
	"math"
	"testing"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
)

// A slicer on a flat channel errs at the rate Q(1/σ).
func TestRefine(t *testing.T) {
	slicer := Detector{Signal: signal.BPSK, Taps: 1, Branches: 64, Decide: func(_ context.Context, i, _ []float64) []uint8 {
		decisions := make([]uint8, len(i))
		for n, sample := range i {
			if (sample > 0) == (real(signal.BPSK.Levels()[1]) > 0) {
				decisions[n] = 1
			}
		}
		return decisions
	}}
	q := func(margin float64) float64 { return math.Erfc(margin/math.Sqrt2) / 2 }
	for _, c := range []struct {
		name     string
		margin   float64
		sum      Estimate
		doubtful bool
		// want.Rate is met within a factor of 1.1, or if loose is a bound within 10.
		want Estimate
	}{
		{"a right sum stays", 3, Estimate{Rate: q(3)}, false, Estimate{Rate: q(3)}},
		{"a doubtful one is counted", 3, Estimate{Rate: 1.15 * q(3)}, true, Estimate{Rate: q(3), Simulated: true}},
		{"so is a loose one", 1, Estimate{Rate: 0.5, Loose: true}, false, Estimate{Rate: q(1), Simulated: true}},
		{"one that is too low is refuted", 3, Estimate{Rate: 1e-12}, false, Estimate{Rate: q(3), Simulated: true}},
		{"one that is too high is refuted", 3, Estimate{Rate: 4 * q(3)}, false, Estimate{Rate: q(3), Simulated: true}},
		{"no errors give a bound", 9, Estimate{Rate: 0.5}, false, Estimate{Rate: 2e-6, Simulated: true, Loose: true}},
		{"rare errors leave a loose sum loose", 6, Estimate{Rate: q(6), Loose: true}, false, Estimate{Rate: q(6), Loose: true}},
	} {
		ch := channel.Channel{Taps: []complex128{1}, NoiseVariance: 1 / (c.margin * c.margin)}
		got := Refine(c.sum, c.doubtful, ch, slicer)
		low, high := c.want.Rate/1.1, c.want.Rate*1.1
		if c.want.Simulated && c.want.Loose {
			low, high = c.want.Rate, 10*c.want.Rate
		}
		if got.Simulated != c.want.Simulated || got.Loose != c.want.Loose || got.Rate < low || got.Rate > high {
			t.Errorf("%s: got %+v, want %+v", c.name, got, c.want)
		}
		if again := Refine(c.sum, c.doubtful, ch, slicer); again != got {
			t.Errorf("%s: %+v, and then %+v", c.name, got, again)
		}
	}
}
