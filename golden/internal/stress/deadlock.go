package stress

import (
	"math/rand/v2"

	"github.com/cse-gen/cse-gen/quant"
)

// deadlock returns input that ends with the two best states tied and their
// survivors still apart Depth steps back. Only then does the choice between
// them reach a core that has no flush. It returns nil if it finds none, as where
// survivors always meet sooner.
func deadlock(d *quant.Detector, r *rand.Rand) []int16 {
	const starts, mostTries, work = 6, 1500, 1 << 24
	steps := d.Depth + 2*mergeSteps(d)
	s, last := newSurvey(d, steps), steps-1
	tries := min(mostTries, work/(starts*steps*len(d.Weights)))
	ancestors := make([]int, s.states)
	for range starts {
		codes := noise(d, r, windowSymbols(d, steps))
		w := newWindow(d, codes, steps)
		score := func() int64 {
			s.run(w)
			return s.fromDeadlock(ancestors)
		}
		w.descend(r, tries, nudge(d, r), score)
		if score() <= d.Ranges.Spread && s.level(r, codes, betweenBestStates(s, last)) {
			if w = newWindow(d, codes, steps); score() == 0 {
				return codes
			}
		}
	}
	return nil
}

// fromDeadlock returns the margin of the best state over the cheapest one that
// would give another output. Where all give the same, it returns more than any
// margin, and the more the sooner their survivors meet.
func (s *survey) fromDeadlock(ancestors []int) int64 {
	d, last := s.d, len(s.z)-1
	for state := range ancestors {
		ancestors[state] = state
	}
	for age := range d.Depth {
		apart := false
		for state, ancestor := range ancestors {
			ancestors[state] = s.from(s.kept(last-age, ancestor))
			apart = apart || ancestors[state] != ancestors[0]
		}
		if !apart {
			return d.Ranges.Spread + 1 + int64(d.Depth-age)
		}
	}
	best, _ := s.bestStates(last)
	metrics, margin := s.metrics[last+1], d.Ranges.Spread+1
	for state, ancestor := range ancestors {
		if ancestor%d.Symbols() != ancestors[best]%d.Symbols() {
			margin = min(margin, metrics[state]-metrics[best])
		}
	}
	return margin
}
