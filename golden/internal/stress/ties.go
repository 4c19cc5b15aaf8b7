package stress

import (
	"math/rand/v2"
	"slices"

	"github.com/cse-gen/cse-gen/quant"
)

const (
	tiesOfEachKind = 4
	// Wide words make ties rare, and some detectors have none. These bound the search.
	tieAttempts, tieTries = 120, 4000
	// tieWork caps the branches that the traces of one search visit.
	tieWork = 1 << 26
	// choices is the number of steps of a trace among which the closest comparison is taken.
	choices = 24
)

// comparison is a choice between two paths that an output depends on. They take
// the branches winner and loser at step.
type comparison struct{ step, winner, loser int }

// tieKind returns the comparison of one kind that shows in the output at a step.
type tieKind func(t *trace, end int) comparison

// Ties returns inputs on which the tie rules decide the output: in the
// add-compare-select on the best survivor, and between the two best states. It
// ends on one of the latter, which a flush shows.
func Ties(d *quant.Detector, r *rand.Rand) []int16 {
	codes := slices.Concat(findTies(d, r, onBestSurvivor), noise(d, r, d.Depth+1))
	if d.States() > 1 {
		codes = slices.Concat(codes, unmergedTie(d, r), findTies(d, r, betweenBestStates))
	}
	return codes
}

// mergeSteps is the length within which survivors usually merge, and costs
// forget what came before.
func mergeSteps(d *quant.Detector) int {
	return 4*d.Trellis().Ages() + 4 + max(d.History()-d.Trellis().Ages(), 0)
}

// settleSteps is how long after an add-compare-select the symbol that it chose
// is output, or in a deep detector is unlikely to change any more.
func settleSteps(d *quant.Detector) int { return min(d.Depth-d.Trellis().Ages(), mergeSteps(d)) }

// onBestSurvivor returns the add-compare-select that is settled at end.
func onBestSurvivor(t *trace, end int) comparison {
	n := end - settleSteps(t.d)
	state := t.ancestor(n, end)
	winner, into := t.kept(n, state), t.graph.Into[state]
	loser := argmin(len(into), slices.Index(into, winner), func(i int) int64 { return t.steps[n].candidates[into[i]] })
	return comparison{n, winner, into[loser]}
}

func betweenBestStates(t *trace, end int) comparison {
	s := t.steps[end]
	runnerUp := argmin(len(s.metrics), s.best, func(state int) int64 { return s.metrics[state] })
	return comparison{end, t.kept(end, s.best), t.kept(end, runnerUp)}
}

func (t *trace) margin(c comparison) int64 {
	candidates := t.steps[c.step].candidates
	return candidates[c.loser] - candidates[c.winner]
}

// split returns the branches of both paths since they parted, earliest first,
// or nil if they never met within the trace.
func (t *trace) split(c comparison) [][2]int {
	pairs := [][2]int{{c.winner, c.loser}}
	for n := c.step - 1; n >= 0; n-- {
		a, b := t.from(pairs[len(pairs)-1][0]), t.from(pairs[len(pairs)-1][1])
		if a == b {
			slices.Reverse(pairs)
			return pairs
		}
		pairs = append(pairs, [2]int{t.kept(n, a), t.kept(n, b)})
	}
	return nil
}

// tie changes the traced codes to make a comparison a tie, and reports whether
// it did. While the two paths stay the same, their margin is cheap to follow. A
// third path may overtake both, so trace again afterwards.
func (t *trace) tie(r *rand.Rand, codes []int16, c comparison) bool {
	pairs := t.split(c)
	if pairs == nil {
		return false
	}
	d, first := t.d, c.step+1-len(pairs)
	older := make([][2][]uint8, len(pairs))
	for n, pair := range pairs {
		older[n] = [2][]uint8{t.survivor(first+n-1, t.from(pair[0])), t.survivor(first+n-1, t.from(pair[1]))}
	}
	earlier := min(d.SamplesRead()-1, first)
	w := newWindow(d, upTo(d, codes, c.step), earlier+len(pairs))
	z := make([]quant.Int, d.SamplesRead())
	return w.descend(r, tieTries, nudge(d, r), func() (margin int64) {
		clear(z)
		for n := -earlier; n < len(pairs); n++ {
			copy(z[1:], z)
			if z[0] = w.output(earlier + n); n >= 0 {
				margin += d.BranchCost(pairs[n][1], older[n][1], z) - d.BranchCost(pairs[n][0], older[n][0], z)
			}
		}
		return abs(margin)
	}) == 0
}

// upTo cuts a trace's codes after a step.
func upTo(d *quant.Detector, codes []int16, step int) []int16 {
	return codes[:windowSymbols(d, step+1)*d.CodesPerSymbol()]
}

// findTies takes close comparisons in noise and makes them ties.
func findTies(d *quant.Detector, r *rand.Rand, kind tieKind) []int16 {
	steps := 3*mergeSteps(d) + choices
	t := newTrace(d, steps, exact)
	attempts := min(tieAttempts, max(tieWork/(2*steps*d.Branches()), 2*tiesOfEachKind))
	var found []int16
	for count := 0; attempts > 0 && count < tiesOfEachKind; attempts-- {
		codes := noise(d, r, windowSymbols(d, steps))
		t.run(newWindow(d, codes, steps))
		first := steps - choices
		end := first + argmin(choices, -1, func(i int) int64 { return t.margin(kind(t, first+i)) })
		if !t.tie(r, codes, kind(t, end)) {
			continue
		}
		if t.run(newWindow(d, codes, steps)); t.margin(kind(t, end)) == 0 {
			found = append(found, upTo(d, codes, end)...)
			count++
		}
	}
	return found
}
