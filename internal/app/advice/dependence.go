package advice

import (
	"fmt"
	"math"
	"strings"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/pdnp"
	"github.com/cse-gen/cse-gen/quant"
)

const (
	// notableJitter is the share of the noise from which the pattern metric is tried.
	notableJitter = 0.1
	// patternFactor is how many times fewer errors it must make to be named.
	patternFactor = 1.4
)

// tryPatternMetric trains the pattern metric where a model has jitter, or where
// a capture's residue depends on the symbols, and names it if it gains clearly.
func (r *review) tryPatternMetric() (string, error) {
	d, recording := r.Design, r.Options.Quant.Training
	if r.Detector.Metric == quant.Pattern || d.Complex() || d.Method == design.Matched || len(d.Target) > quant.LongestPattern(d.Signal.Size()) {
		return "", nil
	}
	p := &pdnp.Problem{
		Channel: d.Channel, Link: r.link.WithClasses(d.Classes, len(d.Target)), Trellis: r.Detector.Trellis(),
		Receiver: errevent.Receiver{Filter: d.Equalizer, Target: d.Target, Energy: d.EnergyTerm, Delay: d.Delay},
		Recorded: recording != nil, Size: pdnp.Size{Predictor: -1},
	}
	var frame link.Frame
	var cause string
	if share := 1 - d.Channel.NoiseVariance/real(d.Channel.NoiseLags()[0][0]); d.Channel.Jitter.Sigma > 0 && share > notableJitter && r.SER > negligibleSER {
		var err error
		if frame, err = pdnp.Simulate(d.Channel, d.Signal); err != nil {
			return "", err
		}
		cause = fmt.Sprintf("Jitter is %.0f%% of the noise, and it depends on the symbols.", 100*share)
	} else if recording != nil && len(recording.Symbols) > 4*(d.Delay+len(d.Equalizer)) {
		frame, cause = link.Frame{I: recording.Samples, Symbols: recording.Symbols}, "The capture's levels or its noise depend on the symbols."
	} else {
		return "", nil
	}
	data := p.Equalize(frame.I, frame.Symbols)
	if p.Recorded && !p.Dependent(data) {
		return "", nil
	}
	trained := pdnp.Train(p, data)
	factor := math.Exp(trained.Gain)
	if !trained.Gains || factor < patternFactor || trained.Euclidean.Log < math.Log(negligibleSER) {
		return "", nil
	}
	gain := fmt.Sprintf("about %g", twoDigits(factor))
	if factor > 100 {
		gain = "over 100"
	}
	warning := fmt.Sprintf("%s With detector.metric: %s, the same states make %s times fewer errors on data that its training has not seen.", cause, quant.Pattern, gain)
	if len(r.PatternNeeds) > 0 {
		warning += " That metric needs " + strings.Join(r.PatternNeeds, " and ") + "."
	}
	return warning, nil
}

// patternRemedies returns the cures for runs that need no new training: a longer
// traceback behind the same tables, and the euclidean metric.
func (r *review) patternRemedies() (remedies []remedy) {
	for _, depth := range []int{32, 64, quant.MaxDepth} {
		n, deeper := r.Detector.Integers, r.Subject
		n.Depth = depth
		var err error
		if deeper.Detector, err = quant.New(n); err != nil || depth <= r.Detector.Depth {
			continue
		}
		m := remedy{setDepth(depth)}
		r.trials[m.String()] = &trial{m, r.Design, func() *Subject { return &deeper }}
		remedies = append(remedies, m)
	}
	return append(remedies, r.euclidean())
}
