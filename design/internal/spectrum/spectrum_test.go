package spectrum

import (
	"errors"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

func TestMinimumPhaseWithZerosOnTheCircle(t *testing.T) {
	for _, c := range []struct {
		q, want   []complex128
		tolerance float64
	}{
		{[]complex128{2, -1}, []complex128{1, -1}, 1e-12},
		{[]complex128{4, 1, -2, -1}, []complex128{1, 1, -1, -1}, 1e-12},
		{[]complex128{10, 4, -4, -4, -1}, []complex128{1, 2, 0, -2, -1}, 1e-12},
		{[]complex128{3, 2, 1}, []complex128{1, 1, 1}, 1e-6},
		{[]complex128{2, 1i}, []complex128{1, 1i}, 1e-6},
		{[]complex128{1.25, 0.5}, []complex128{1, 0.5}, 1e-12},
	} {
		got, err := MinimumPhase(c.q)
		if err != nil || !cmplxs.EqualApprox(got, c.want, c.tolerance) {
			t.Errorf("MinimumPhase(%v) = %v, %v; want %v", c.q, got, err, c.want)
		}
	}
}

func TestMinimumPhaseRecoversRandomFactors(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		want := []complex128{complex(0.1+rng.Float64(), 0)}
		for range rng.IntN(7) {
			want = cvec.Convolve(want, []complex128{1, cmplx.Rect(0.99*rng.Float64(), 7*rng.Float64())})
		}
		got, err := MinimumPhase(cvec.Autocorrelation(want, len(want)))
		if err != nil || !cmplxs.EqualApprox(got, want, 1e-8) {
			t.Errorf("got %v, %v; want %v", got, err, want)
		}
	}
}

func TestMinimumPhaseRefusesNegativeSpectra(t *testing.T) {
	for _, q := range [][]complex128{{1, 0.6}, {0, 0}, {-1}, {2, 1, 1.5}} {
		if g, err := MinimumPhase(q); !errors.Is(err, ErrNotPositive) {
			t.Errorf("MinimumPhase(%v) = %v, %v", q, g, err)
		}
	}
}

// The whitened matched filter's response and its output noise must both have
// the autocorrelation Φ.
func TestFoldedFilterIsMatched(t *testing.T) {
	for rate := 1; rate <= 2; rate++ {
		link := errevent.NewLink(channel.Channel{
			Taps: []complex128{0.2, 1 + 0.3i, 0.5, -0.2i, 0.1}, Oversampling: rate,
			NoiseVariance: 0.1, NoiseCorrelation: []complex128{1, 0.3 + 0.1i, 0.1},
		}, signal.QPSK)
		folded := Fold(link)
		const delay = 40
		filter := folded.Filter(func(int) complex128 { return 1 })
		filter = filter[len(filter)/2-rate*delay:][:2*rate*delay]
		phi := folded.Autocorrelation(6)
		if got := link.Response(filter)[delay:][:6]; !cmplxs.EqualApprox(got, phi, 1e-9) {
			t.Errorf("rate %d: response %v, want %v", rate, got, phi)
		}
		for lag, want := range phi {
			var got complex128
			for j, a := range filter {
				for k, b := range filter {
					got += a * cmplx.Conj(b) * link.Covariance(j, k+rate*lag)
				}
			}
			if cmplx.Abs(got-want) > 1e-9 {
				t.Errorf("rate %d: noise at lag %d is %v, want %v", rate, lag, got, want)
			}
		}
	}
}
