package sizing

import (
	"slices"

	"github.com/cse-gen/cse-gen/quant"
)

// Training takes far longer than a design, so the pattern metric is tried with at
// most mostTrainings sizes, and at most patternStates states.
const mostTrainings, patternStates = 5, 64

// triesPatterns reports whether the pattern metric is asked for, or could gain:
// the noise of a model with jitter, or of a capture, may depend on the symbols.
func (s *search) triesPatterns() bool {
	return s.Quant.Metric == quant.Pattern || s.FreeMetric && s.AllowsPatterns && (s.Channel.Jitter.Sigma > 0 || s.Quant.Training != nil)
}

// pricePatterns trains the pattern metric for ever larger sizes, until it meets
// the goal. With as many states as another metric needs, it is never the cheaper.
func (s *search) pricePatterns() (offers []offer) {
	most := patternStates
	for _, t := range s.tried {
		if s.meets(t) && s.Quant.Metric != quant.Pattern {
			most = min(most, t.stateCount()-1)
		}
	}
	sizes := s.patternSizes()
	for _, z := range sizes[:min(len(sizes), mostTrainings)] {
		t := s.try(z)
		if t == nil {
			continue
		}
		if t.stateCount() > most && s.Quant.Metric != quant.Pattern {
			break
		}
		if o, ok := s.quantize(t, quant.Pattern); ok {
			if offers = append(offers, o); o.lossdB <= s.goal {
				break
			}
		}
	}
	return offers
}

// patternSizes returns the sizes to train, smallest first. Patterns must cover the
// target, and they bring the feedback themselves, so the targets are short.
func (s *search) patternSizes() (sizes []size) {
	if !s.freeLength() {
		for _, t := range slices.Concat(s.reduced, s.full) {
			sizes = append(sizes, t.size)
		}
		return sizes
	}
	states, shortest := s.Design.States, 2
	if states != 0 && len(s.reduced) > 0 {
		shortest = len(s.reduced[0].design.Classes) + 1
	}
	for length := max(shortest, s.Design.Tap+1); length <= quant.LongestPattern(s.Design.Signal.Size()); length++ {
		sizes = append(sizes, size{states, length})
	}
	return sizes
}
