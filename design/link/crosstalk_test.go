package link_test

import (
	"math"
	"testing"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/design/signal"
)

// noiseOf returns what a channel adds to its samples, over many short frames.
func noiseOf(t *testing.T, ch channel.Channel) (frames [][]float64) {
	t.Helper()
	l, err := link.New(ch, signal.BPSK)
	if err != nil {
		t.Fatal(err)
	}
	for stream := range uint64(400) {
		var noisy, clean link.Frame
		l.Send(&noisy, 500, 1, stream)
		l.Noiseless().Send(&clean, 500, 1, stream)
		for i := range noisy.I {
			noisy.I[i] -= clean.I[i]
		}
		frames = append(frames, noisy.I[4:])
	}
	return frames
}

func TestAggressorsAreAPartOfTheNoise(t *testing.T) {
	for rate := 1; rate <= 2; rate++ {
		scale := complex(math.Sqrt(float64(rate)), 0)
		// The aggressors have the lags 0.45, −0.18 and 0.25.
		ch := channel.Channel{
			Taps: []complex128{1, 0.5}, Oversampling: rate, NoiseVariance: 4, NoiseCorrelation: []complex128{1, -0.08},
			Crosstalk: [][]complex128{{0.6 * scale, -0.3 * scale}, {0.5 * scale}},
		}
		frames := noiseOf(t, ch)
		for lag, want := range []float64{4, -0.32, 0} {
			for phase := range rate {
				sum, count := 0.0, 0.0
				for _, w := range frames {
					for i := phase; i+lag < len(w); i += rate {
						sum, count = sum+w[i]*w[i+lag], count+1
					}
				}
				// Which sample an aggressor falls on is drawn only once a frame.
				if tolerance := []float64{0.04, 0.25}[rate-1]; math.Abs(sum/count-want) > tolerance {
					t.Errorf("%d a symbol, phase %d: lag %d is %.3f, want %.3f", rate, phase, lag, sum/count, want)
				}
			}
		}
	}
}

func TestAnAggressorSendsSymbolsAtEverySNR(t *testing.T) {
	ch := channel.Channel{Taps: []complex128{1}, NoiseVariance: 1, Crosstalk: [][]complex128{{0.9999}}}
	for _, w := range noiseOf(t, ch.WithSNR(20))[0] {
		if math.Abs(math.Abs(w)-0.1) > 0.01 {
			t.Fatalf("the noise is %.3f, and the aggressor's levels are ±0.1", w)
		}
	}
}

func TestCrosstalkThatIsNoPartOfTheNoiseIsRefused(t *testing.T) {
	for _, taps := range [][]complex128{{1.1}, {}, {0.1, 0.1, 0.1}, {complex(math.NaN(), 0)}, {0.7, -0.7}} {
		ch := channel.Channel{Taps: []complex128{1}, NoiseVariance: 1, NoiseCorrelation: []complex128{1, 0.3}, Crosstalk: [][]complex128{taps}}
		if _, err := link.New(ch, signal.BPSK); err == nil {
			t.Errorf("the aggressor %v was accepted", taps)
		}
	}
}
