package errevent_test

import (
	"math"
	"testing"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

// A slicer beside one binary aggressor errs at the mean of two Gaussian tails.
func TestAnAggressorIsBounded(t *testing.T) {
	const aggressor, sigma = 0.3, 0.12
	variance := aggressor*aggressor + sigma*sigma
	ch := channel.Channel{Taps: []complex128{1}, NoiseVariance: variance, Crosstalk: [][]complex128{{complex(aggressor/math.Sqrt(variance), 0)}}}
	for _, scale := range []float64{1, 1.5} {
		tail := func(distance float64) float64 { return math.Erfc(distance/(scale*sigma)/math.Sqrt2) / 2 }
		want := (tail(1-scale*aggressor) + tail(1+scale*aggressor)) / 2
		link := errevent.NewLink(ch, signal.BPSK).WithNoise(scale*scale, 0)
		for name, view := range map[string]*errevent.View{
			"slicer":      link.View(errevent.Receiver{Filter: []complex128{1}, Target: []complex128{1}}),
			"full length": link.Ideal([]complex128{complex(1/(scale*scale*variance), 0)}),
		} {
			if got := math.Exp(view.Forecast().Log); math.Abs(got/want-1) > 0.1 {
				t.Errorf("%s, noise times %g: got %.3g, want %.3g", name, scale, got, want)
			}
		}
	}
}
