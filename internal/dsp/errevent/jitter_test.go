package errevent_test

import (
	"testing"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
	"github.com/cse-gen/cse-gen/internal/dsp/montecarlo"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

type jitterCase struct {
	name                   string
	signal                 signal.Signal
	transition             channel.Transition
	density, sigma, jitter float64
	rate, frames           int
}

// check holds the sum alone against a count. The average noise would give a
// tenth of that count, or less.
func (c jitterCase) check(t *testing.T) {
	ch, err := channel.Recording(c.transition, c.density, 0, c.rate)
	if err != nil {
		t.Fatal(err)
	}
	ch.NoiseVariance, ch.Jitter.Sigma = c.sigma*c.sigma, c.jitter
	d, err := design.New(ch, design.Options{Signal: c.signal, Method: design.Monic, EqualizerLength: 15, TargetLength: 4 - c.signal.Bits(), SumOnly: true})
	if err != nil {
		t.Fatal(err)
	}
	source, err := link.New(ch, c.signal)
	if err != nil {
		t.Fatal(err)
	}
	decide := mlse.NewFloatDecider(mlse.Equalizer{Taps: d.Equalizer, Rate: c.rate, Delay: d.Delay, Complex: d.Complex()}, mlse.NewTable(c.signal, d.Target, false, d.EnergyTerm))
	var frame link.Frame
	var count montecarlo.Count
	for stream := range c.frames {
		source.Send(&frame, 1<<16, 3, uint64(stream))
		decisions := decide(t.Context(), frame.I, frame.Q)
		count.Compare(frame.Symbols[64:len(decisions)], decisions[64:])
	}
	ratio := d.Prediction.SER / count.Rate()
	t.Logf("%s: sum %.2e, count %.2e (%d errors)", c.name, d.Prediction.SER, count.Rate(), count.Errors)
	if count.Errors < 100 || ratio < 1/1.5 || ratio > 1.5 {
		t.Errorf("%s: the sum is %.2f times the count of %d errors", c.name, ratio, count.Errors)
	}
}

func TestTheSumUnderJitterMeetsACount(t *testing.T) {
	for _, c := range []jitterCase{
		{"clamped shifts", signal.BPSK, channel.Perpendicular, 1.5, 0.03, 0.15, 1, 4},
		{"dense", signal.BPSK, channel.Perpendicular, 2, 0.03, 0.13, 1, 8},
		{"two samples a symbol", signal.BPSK, channel.Perpendicular, 2, 0.06, 0.13, 2, 6},
		{"pam4", signal.PAM4, channel.Perpendicular, 0.8, 0.02, 0.036, 1, 6},
		{"qpsk", signal.QPSK, channel.Perpendicular, 1.2, 0.05, 0.11, 1, 6},
	} {
		c.check(t)
	}
}

func TestTheSumUnderJitterMeetsALongCount(t *testing.T) {
	testenv.Long(t)
	for _, c := range []jitterCase{
		{"rare errors", signal.BPSK, channel.Perpendicular, 2, 0.03, 0.085, 1, 600},
		{"lorentzian", signal.BPSK, channel.Lorentzian, 2, 0.05, 0.16, 1, 8},
	} {
		c.check(t)
	}
}
