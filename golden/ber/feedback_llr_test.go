package ber_test

import (
	"math"
	"testing"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/quant"
)

// No scale makes the LLRs inside a burst right, so the test is what a decoder
// cares about: no other scale may carry clearly more information. With
// fewer bits, the best scale would also make up for the clamp.
func TestLLRsWithFeedbackHaveTheBestScale(t *testing.T) {
	for _, c := range []struct {
		ch     channel.Channel
		signal signal.Signal
		states int
	}{
		{channel.ProakisC(1).WithSNR(14), signal.BPSK, 4},
		{channel.ProakisC(1).WithSNR(20), signal.BPSK, 2},
		{paperChannel(16), signal.PAM4, 2},
		{paperChannel(13), signal.BPSK, 1},
	} {
		d := must(design.New(c.ch, design.Options{Signal: c.signal, States: c.states, EqualizerLength: 21}))
		detector, _ := quantized(d, quant.Options{SoftBits: 8})
		sent, samples := transmit(c.ch, c.signal, int(min(400/d.Prediction.SER, 4e6)))
		_, llrs := ber.Decide(ber.Fixed(detector), samples)
		// toward counts the LLRs by their units in favour of the bit that was sent.
		toward := map[float64]float64{}
		for i := edge; i < len(llrs); i++ {
			bit := c.signal.Label(int(sent[i/detector.Ratios()])) >> (i % detector.Ratios()) & 1
			toward[llrs[i]*float64(1-2*bit)]++
		}
		entropy := func(scale float64) (sum float64) {
			for llr, count := range toward {
				sum += count * math.Log1p(math.Exp(-scale*llr))
			}
			return sum
		}
		best := 1.0
		for scale := 0.25; scale < 4; scale *= 1.05 {
			if entropy(scale) < entropy(best) {
				best = scale
			}
		}
		t.Logf("%s, %d states, rate %.1e: the best scale is %.2f times this one, and leaves %.2f of the doubt", c.signal, c.states, d.Prediction.SER, best, entropy(best)/entropy(1))
		if entropy(best) < 0.9*entropy(1) {
			t.Error("the scale is too far off")
		}
	}
}
