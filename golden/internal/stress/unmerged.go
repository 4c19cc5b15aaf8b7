package stress

import (
	"math/rand/v2"

	"github.com/cse-gen/cse-gen/quant"
)

// unmergedTie returns input that ends with the two best states tied and their
// survivors still apart Depth steps back. Only then does the choice between
// them reach a core that has no flush. It returns nil if it finds none, as where
// survivors always merge sooner.
func unmergedTie(d *quant.Detector, r *rand.Rand) []int16 {
	const starts, mostTries, work = 6, 1500, 1 << 24
	steps := d.Depth + 2*mergeSteps(d)
	t, last := newTrace(d, steps, exact), steps-1
	tries := min(mostTries, work/(starts*steps*d.Branches()))
	ancestors := make([]int, d.States())
	for range starts {
		codes := noise(d, r, windowSymbols(d, steps))
		w := newWindow(d, codes, steps)
		score := func() int64 {
			t.run(w)
			return t.outputMargin(ancestors)
		}
		w.descend(r, tries, nudge(d, r), score)
		if score() <= d.Ranges.Spread && t.tie(r, codes, betweenBestStates(t, last)) {
			if w = newWindow(d, codes, steps); score() == 0 {
				return codes
			}
		}
	}
	return nil
}

// outputMargin returns the margin of the best state over the cheapest one that
// would give another output. Where all give the same, it returns more than any
// margin, and the more the sooner their survivors merge.
func (t *trace) outputMargin(ancestors []int) int64 {
	d, last := t.d, len(t.steps)-1
	for state := range ancestors {
		ancestors[state] = state
	}
	for age := range d.Depth {
		apart := false
		for state, ancestor := range ancestors {
			ancestors[state] = t.from(t.kept(last-age, ancestor))
			apart = apart || ancestors[state] != ancestors[0]
		}
		if !apart {
			return d.Ranges.Spread + 1 + int64(d.Depth-age)
		}
	}
	best, metrics, margin := t.steps[last].best, t.steps[last].metrics, d.Ranges.Spread+1
	output := func(ancestor int) int { return t.graph.Edges[t.kept(last-d.Depth, ancestor)].Symbol }
	for state, ancestor := range ancestors {
		if output(ancestor) != output(ancestors[best]) {
			margin = min(margin, metrics[state]-metrics[best])
		}
	}
	return margin
}
