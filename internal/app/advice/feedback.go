package advice

import (
	"context"
	"math"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/monic"
)

const (
	// feedbackShare is the share of the detector's errors below which a DFE is
	// reported. It lies above one half to allow for the estimates' own error.
	feedbackShare = 0.6
	// countableSER is the rate from which a short simulation counts enough errors.
	countableSER = 1e-3
	// A simulation ends at countedErrors, or after countedSymbols.
	countedErrors  = 1000
	countedSymbols = 1 << 18
)

// dfe is a decision-feedback equalizer that makes clearly fewer errors than the subject.
type dfe struct {
	monic.Receiver
	// ser includes error propagation.
	ser float64
}

// betterFeedback returns nil unless a DFE makes clearly fewer errors than the subject.
func (r *review) betterFeedback(family *monic.Family) (*dfe, error) {
	taps := min(r.link.Span(max(len(r.link.Noise[0]), r.link.Rate)), design.MaxTargetTaps)
	f := &dfe{Receiver: family.Shortest(r.equalizerLengths(), taps, 0.05)}
	ideal := f.IdealFeedbackSER(r.link)
	// Wrong decisions only add errors, so the ideal rate is a lower bound.
	if ideal > r.SER {
		return nil, nil
	}
	d := r.monicDesign(f.Receiver)
	receiver, err := ber.DecisionFeedback(d)
	if err != nil {
		return nil, err
	}
	// A rarer error is followed by much the same burst. So the errors are counted
	// with more noise, and scaled down by the ratio of the ideal rates.
	noisy, noisyIdeal := d.Channel, ideal
	for noisyIdeal < countableSER {
		noisy.NoiseVariance *= math.Pow(10, 0.025)
		noisyIdeal = f.IdealFeedbackSER(errevent.NewLink(noisy, d.Signal))
	}
	results, err := ber.Simulate(context.Background(), noisy, []*ber.Receiver{receiver}, ber.Options{Symbols: countedSymbols, Errors: countedErrors, Seed: 1})
	if err != nil {
		return nil, err
	}
	if f.ser = results[0].SER * ideal / noisyIdeal; f.ser > feedbackShare*r.SER {
		return nil, nil
	}
	return f, nil
}
