package link

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
)

func send(l *Link, symbols int, seed, stream uint64) (*Frame, planar.Sequence) {
	f := new(Frame)
	l.Send(f, symbols, seed, stream)
	return f, planar.Sequence{I: f.I, Q: f.Q}
}

func mustLink(t *testing.T, ch channel.Channel, s signal.Signal) *Link {
	t.Helper()
	l, err := New(ch, s)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func TestNoiselessSamplesFollowTheModel(t *testing.T) {
	for _, ch := range []channel.Channel{
		{Taps: []complex128{1, 0.5, -0.25}, Offset: 3},
		{Taps: []complex128{0.3, 1 + 2i, 0.5i, -1, 0.1}, Offset: 1 - 1i, Oversampling: 2},
	} {
		for _, s := range signal.All() {
			f, y := send(mustLink(t, ch.WithSNR(10), s).Noiseless(), 1500, 1, 0)
			if y.Complex() != (s.Complex() || ch.Complex()) || int(slices.Max(f.Symbols)) != s.Size()-1 {
				t.Fatalf("%s: complex %v, highest index %d", s, y.Complex(), slices.Max(f.Symbols))
			}
			levels, rate := s.Levels(), ch.SamplesPerSymbol()
			for i := range y.I {
				want := ch.Offset
				for k, h := range ch.Taps {
					if i >= k && (i-k)%rate == 0 {
						want += h * levels[f.Symbols[(i-k)/rate]]
					}
				}
				if cmplx.Abs(y.At(i)-want) > 1e-12 {
					t.Fatalf("%s: sample %d is %v, want %v", s, i, y.At(i), want)
				}
			}
		}
	}
}

func TestNoiseHasTheChannelsCovariance(t *testing.T) {
	jittered, err := channel.Recording(channel.Lorentzian, 2.5, 0, 2)
	if err != nil {
		t.Fatal(err)
	}
	jittered.Jitter.Sigma = 0.1
	for name, ch := range map[string]channel.Channel{
		"white":    {Taps: []complex128{1}, NoiseVariance: 4},
		"null":     {Taps: []complex128{1}, NoiseVariance: 2, NoiseCorrelation: []complex128{1, -0.5}},
		"complex":  {Taps: []complex128{1i}, NoiseVariance: 0.1, NoiseCorrelation: []complex128{1, 0.3 + 0.3i, 0.1i}},
		"jittered": jittered.WithSNR(30),
	} {
		const symbols = 100_000
		l := mustLink(t, ch, signal.BPSK)
		_, noisy := send(l, symbols, 1, 0)
		_, clean := send(l.Noiseless(), symbols, 1, 0)
		for phase, lags := range ch.NoiseLags() {
			lags = append(lags, 0, 0, 0)
			for k, want := range lags[:4] {
				var sum complex128
				for i := phase; i+k < len(noisy.I); i += ch.SamplesPerSymbol() {
					sum += (noisy.At(i+k) - clean.At(i+k)) * cmplx.Conj(noisy.At(i)-clean.At(i))
				}
				// Five standard deviations of the estimate.
				if got := sum / symbols; cmplx.Abs(got-want) > 5*math.Sqrt(4.0/symbols)*real(lags[0]) {
					t.Errorf("%s: phase %d, lag %d is %.4g, want %.4g", name, phase, k, got, want)
				}
			}
		}
	}
}

func TestColouringFilterMatchesTheLags(t *testing.T) {
	for _, lags := range [][]complex128{{1, 0.5}, {1, 0.25, -0.5, -0.25}, {1, 4.0 / 6, 1.0 / 6}, {1, 0.2 - 0.3i, 0, 0.05i}} {
		filter, err := colouringFilter(lags)
		if err != nil {
			t.Fatal(err)
		}
		for k, want := range lags {
			var got complex128
			for j := range filter[k:] {
				got += filter[j+k] * cmplx.Conj(filter[j])
			}
			if cmplx.Abs(got-want) > 1e-5 {
				t.Errorf("%v: lag %d is %v", lags, k, got)
			}
		}
	}
	if _, err := colouringFilter([]complex128{1, 0.9}); err == nil || !strings.Contains(err.Error(), "noise.autocorrelation") {
		t.Errorf("got %v for an impossible autocorrelation", err)
	}
}

func TestSeedAndStreamChooseTheFrame(t *testing.T) {
	l := mustLink(t, channel.ProakisB(1).WithSNR(10), signal.PAM4)
	first, _ := send(l, 50, 1, 2)
	reused, _ := send(l, 500, 9, 9)
	if l.Send(reused, 50, 1, 2); !slices.Equal(first.I, reused.I) {
		t.Error("the same seed and stream gave another frame")
	}
	for _, key := range [][2]uint64{{2, 1}, {1, 3}, {0, 2}} {
		if other, _ := send(l, 50, key[0], key[1]); slices.Equal(first.Symbols, other.Symbols) {
			t.Errorf("%v gave the same symbols", key)
		}
	}
}
