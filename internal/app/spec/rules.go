package spec

import (
	"cmp"
	"slices"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/quant"
)

const (
	defaultTargetLength      = 3
	defaultExponentialLength = 9
)

// finish applies the rules and defaults that span several keys.
func (s *Spec) finish() error {
	if s.Channel.Model == Exponential {
		s.Channel.Length = cmp.Or(s.Channel.Length, defaultExponentialLength)
	}
	return cmp.Or(s.checkExclusive(), s.checkRequired(), s.checkLink(), s.finishTarget(), s.finishDetector(), s.finishFrames(), s.checkPatterns(), s.checkPrecoding())
}

func (s *Spec) checkExclusive() error {
	for _, group := range exclusive {
		given := slices.DeleteFunc(slices.Clone(group), func(name string) bool { return !s.Given(name) })
		if len(given) > 1 && !bothTimings(group, s.Given) {
			slices.SortStableFunc(given, func(a, b string) int { return s.given[a].line - s.given[b].line })
			return s.errorf(given[1], "%s is given too; keep one of the two", given[0])
		}
	}
	return nil
}

func (s *Spec) checkRequired() error {
	if !slices.ContainsFunc(sources, s.Given) {
		return s.errorf("channel", "no channel is given; give one of taps, model, file and capture")
	}
	if !slices.ContainsFunc(noiseLevels, s.Given) && !s.Given("noise.density") && s.Channel.Capture.Samples == "" {
		return s.errorf("noise", "no noise level is given; give noise.snr_db or noise.sigma, or for a link noise.density")
	}
	for _, name := range required {
		k, _ := findKey(name)
		if _, unmet := s.unmet(k.when); !unmet && !s.Given(name) {
			on, _ := findKey(k.when.on)
			return s.placeOf(on.name).errorf(name, "the key is missing, and %s %s needs it", on.name, quote(s.word(on)))
		}
	}
	return nil
}

func (s *Spec) finishTarget() error {
	t := &s.Target
	if t.Length == 0 { // auto leaves the length open, as no key does
		delete(s.given, "target.length")
	}
	switch t.Method {
	case design.Fixed:
		if t.Length != 0 && t.Length != len(t.Taps) {
			return s.errorf("target.length", "it is %d, but target.taps has %d; remove target.length", t.Length, len(t.Taps))
		}
		t.Length = len(t.Taps)
	case design.Lossless, design.Matched:
	default:
		if s.Detector.States == 0 && t.MaxLossdB == 0 {
			t.Length = cmp.Or(t.Length, defaultTargetLength)
		}
	}
	if t.Method == design.UnitTap && t.Length != 0 && t.Tap >= t.Length {
		return s.errorf("target.tap", "a target of %d taps has no tap %d; give 0 to %d", t.Length, t.Tap, t.Length-1)
	}
	return nil
}

func (s *Spec) finishDetector() error {
	d := &s.Detector
	if s.Target.Method == design.Matched {
		if s.Given("detector.metric") && d.Metric != quant.Correlation {
			return s.errorf("detector.metric", "the method matched needs the correlation metric; remove this key")
		}
		d.Metric = quant.Correlation
	}
	if d.States != 0 && d.Metric == quant.Correlation {
		return s.errorf("detector.states", "feedback would bias the correlation metric, whose filter leaves interference from later symbols; give all, or use the euclidean metric and a method other than matched")
	}
	if branches := d.States * s.Signal.Size(); branches > quant.MaxBranches {
		return s.errorf("detector.states", "%d states of %s have %d branches, and the limit is %d; give at most %d", d.States, s.Signal, branches, quant.MaxBranches, quant.MaxBranches/s.Signal.Size())
	}
	if d.SoftBits != 0 && s.Signal.Bits() == 0 {
		return s.errorf("detector.soft_bits", "%s has no bit labels, so it has no log-likelihood ratios; give 0", s.Signal)
	}
	if memory := s.Target.Length - 1; d.Depth != 0 && d.Depth < memory && d.States == 0 && s.Target.MaxLossdB == 0 {
		return s.errorf("detector.depth", "%d is too short for a target of %d taps; give at least %d", d.Depth, s.Target.Length, memory)
	}
	return nil
}

func (s *Spec) checkPrecoding() error {
	switch {
	case s.Precoding && s.Detector.SoftBits != 0:
		return s.errorf("precoding", "its outputs each depend on two decisions, so they have no LLRs; set detector.soft_bits to 0")
	case s.Precoding && len(s.Frame.Head)+len(s.Frame.Tail) > 0:
		return s.errorf("precoding", "it leaves no symbol of a frame known on the line; remove frame.head and frame.tail")
	}
	return nil
}
