// Package advice reviews a quantized design. It warns where a longer equalizer,
// a longer target, feedback along survivors or a decision-feedback equalizer (DFE)
// does clearly better, and where runs or periodic patterns defeat the detector. Each value that a
// warning names has been designed, quantized and measured.
package advice

import (
	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/quant"
)

// Options are what the spec asks of the design and of its word lengths.
type Options struct {
	Design design.Options
	Quant  quant.Options
}

// Subject is a design with its detector, and the options that gave them.
type Subject struct {
	Options  Options
	Design   *design.Design
	Detector *quant.Detector
	// SER is the detector's predicted symbol error rate, and Loose says that it may be far off.
	SER   float64
	Loose bool
	// GivenLength is set where the spec gives target.length, and Sized where it gives
	// target.max_loss_db. NoFeedback says that it would refuse a number of states.
	GivenLength, Sized, NoFeedback bool
	// GivenFullScale is set where the spec gives fixed_point.input_full_scale.
	GivenFullScale bool
	// LooksAhead says that the core is a look-ahead, whose states are limited.
	LooksAhead bool
	// PatternNeeds is what else must change before the spec takes the pattern metric.
	PatternNeeds []string
}

// review holds what the checks of one subject share.
type review struct {
	Subject
	link errevent.Link
	// trials are kept by their text, since two checks may ask for the same one.
	trials map[string]*trial
	curves map[*design.Design]curve
	// improvements gain clearly on random data, each on the one before.
	improvements []improvement
	// withFeedback gains clearly on a full trellis, whatever the improvements do.
	withFeedback *improvement
}

// Review returns warnings in whole sentences, and none for a good design.
func Review(s Subject) ([]string, error) {
	if s.Detector.Metric == quant.Pattern {
		// Training each rival would take too long, and could only make it better.
		s.Options.Quant.Metric, s.Options.Quant.PatternLength, s.Options.Quant.PredictorLength = quant.Euclidean, 0, nil
	}
	r := &review{
		Subject: s, link: errevent.NewLink(s.Design.Channel, s.Design.Signal),
		trials: map[string]*trial{}, curves: map[*design.Design]curve{},
	}
	var warnings []string
	for _, check := range []func() (string, error){r.compareReceivers, r.tryPatternMetric, r.tryPatterns} {
		warning, err := check()
		if err != nil {
			return nil, err
		}
		if warning != "" {
			warnings = append(warnings, warning)
		}
	}
	return warnings, nil
}
