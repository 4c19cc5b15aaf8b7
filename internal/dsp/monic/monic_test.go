package monic_test

import (
	"math"
	"testing"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/monic"
)

func TestEachMemberIsTheMonicDesignOfItsLengths(t *testing.T) {
	for _, ch := range []channel.Channel{
		{Taps: []complex128{0.3, 1, -0.6, 0.2}, NoiseCorrelation: []complex128{1, 0.3}},
		{Taps: []complex128{0.2i, 0.7, 1 - 0.3i, 0.5, 0.4i, -0.2}, Oversampling: 2},
	} {
		ch = ch.WithSNR(15)
		link := errevent.NewLink(ch, signal.PAM4)
		family := monic.NewFamily(link, 40, 8)
		for _, taps := range []int{3, 12} {
			want, err := design.New(ch, design.Options{Signal: signal.PAM4, Method: design.Monic, EqualizerLength: taps, TargetLength: 2})
			if err != nil {
				t.Fatal(err)
			}
			got := family.Receiver(taps, 2)
			if actual := link.View(got.Receiver).MSE(); math.Abs(got.MSE/want.MSE-1) > 1e-3 || math.Abs(actual/got.MSE-1) > 1e-6 {
				t.Errorf("%d taps: the error is given as %g and is %g; the design's is %g", taps, got.MSE, actual, want.MSE)
			}
		}
	}
}

// With h = [1, 0.5] and little noise, a DFE needs one forward tap and makes Q(1/σ) errors.
func TestIdealFeedbackOnAMinimumPhaseChannel(t *testing.T) {
	const sigma = 0.1
	link := errevent.NewLink(channel.Channel{Taps: []complex128{1, 0.5}, NoiseVariance: sigma * sigma}, signal.BPSK)
	r := monic.NewFamily(link, 16, 2).Shortest([]int{1, 4, 16}, 2, 0.05)
	if got, want := r.IdealFeedbackSER(link), math.Erfc(1/sigma/math.Sqrt2)/2; len(r.Filter) != 1 || math.Abs(got/want-1) > 1e-6 {
		t.Errorf("%d taps make %g errors; want 1 and %g", len(r.Filter), got, want)
	}
}
