package link

import (
	"math"
	"math/cmplx"
	"reflect"
	"testing"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/internal/dsp/vector"
)

func fastLink(t *testing.T, ch channel.Channel, s signal.Signal) *Link {
	t.Helper()
	l, err := New(ch, s)
	if err != nil {
		t.Fatal(err)
	}
	return l.Fast()
}

func TestAFastLinkHasTheChannelsStatisticsWithEveryKernel(t *testing.T) {
	const symbols = 50_001
	for i, s := range signal.All() {
		ch := channel.Channel{Taps: []complex128{1, 0.5, -0.2}, Oversampling: 1 + i%2, NoiseVariance: 0.3, NoiseCorrelation: []complex128{1, 0.4}, Offset: 2}
		l := fastLink(t, ch, s)
		var f, clean Frame
		l.Send(&f, symbols, 1, 2)
		vector.EachKernel(func() {
			var again Frame
			if l.Send(&again, symbols, 1, 2); !reflect.DeepEqual(f, again) {
				t.Errorf("%s: %s gives another frame", s, vector.Kernel())
			}
		})

		size := s.Size()
		for _, lag := range []int{1, 8} {
			pairs := make([]float64, size*size)
			for n, a := range f.Symbols[lag:] {
				pairs[int(a)*size+int(f.Symbols[n])]++
			}
			for pair, count := range pairs {
				if want := float64(symbols) / float64(len(pairs)); math.Abs(count-want) > 5*math.Sqrt(want) {
					t.Errorf("%s: pair %d came %g times at lag %d, want %.0f", s, pair, count, lag, want)
				}
			}
		}

		l.Noiseless().Send(&clean, symbols, 1, 2)
		noisy, quiet := planar.Sequence{I: f.I, Q: f.Q}, planar.Sequence{I: clean.I, Q: clean.Q}
		if want := s.Levels()[f.Symbols[0]] + 2; quiet.At(0) != want {
			t.Errorf("%s: the first sample is %v, want %v", s, quiet.At(0), want)
		}
		for lag, want := range []complex128{0.3, 0.12, 0} {
			var sum complex128
			for n := range len(f.I) - lag {
				sum += (noisy.At(n+lag) - quiet.At(n+lag)) * cmplx.Conj(noisy.At(n)-quiet.At(n))
			}
			if got := sum / complex(float64(len(f.I)), 0); cmplx.Abs(got-want) > 0.008 {
				t.Errorf("%s: the noise has %.3f at lag %d, want %.3f", s, got, lag, want)
			}
		}
	}
}

func TestTheSeriesMovesTransitionsAsTheChannelDoes(t *testing.T) {
	for i, sigma := range []float64{0.01, 0.1, 0.3} {
		for _, shape := range []channel.Transition{channel.Lorentzian, channel.Perpendicular} {
			ch, err := channel.Recording(shape, 1+float64(i), 0, 1+i%2)
			if err != nil {
				t.Fatal(err)
			}
			ch.Jitter.Sigma, ch.NoiseVariance = sigma, 1e-12
			l := fastLink(t, ch, []signal.Signal{signal.BPSK, signal.PAM4, signal.QPSK}[i])
			var f, want Frame
			l.Send(&f, 300, 1, 1)
			l.Noiseless().Send(&want, 300, 1, 1)
			change := make([]float64, len(ch.Taps))
			for axis, values := range (planar.Sequence{I: want.I, Q: want.Q}).Axes() {
				for m := 1; m < len(f.Symbols); m++ {
					ch.Displacement(change, f.shifts[m]*l.displacement.reach)
					height, later := planar.Part(l.levels[f.Symbols[m]]-l.levels[f.Symbols[m-1]], axis)/2, values[m*ch.Oversampling:]
					for k := range min(len(change), len(later)) {
						later[k] += height * change[k]
					}
				}
				for n, v := range (planar.Sequence{I: f.I, Q: f.Q}).Axes()[axis] {
					if math.Abs(v-values[n]) > 2e-5 {
						t.Fatalf("%s, jitter %g: sample %d is %g, want %g", shape, sigma, n, v, values[n])
					}
				}
			}
		}
	}
	sharp, _ := channel.Recording(channel.Lorentzian, 0.1, 0, 1)
	if sharp.Jitter.Sigma = 0.2; expandDisplacement(sharp) != nil {
		t.Error("a short series stands for a transition of a tenth of a symbol")
	}
}
