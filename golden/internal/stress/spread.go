package stress

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/cse-gen/cse-gen/quant"
)

const (
	// spreadWork caps the branches that one search visits.
	spreadWork = 1 << 24
	// peaks is how many of the best finds of each search go into the set.
	peaks = 4
)

// find is a stretch of input and the difference that it ends on.
type find struct {
	codes  []int16
	height int64
}

// climbSteps is the outputs over which a difference is built up.
func climbSteps(d *quant.Detector) int { return 2*reach(d) + max(reach(d), d.History()) + 3 }

// reach is the number of symbols that tell states apart.
func reach(d *quant.Detector) int {
	if d.Metric == quant.Tabulated {
		return d.Memory
	}
	return d.Trellis().Ages()
}

// PeakSpread returns the inputs that drive furthest the two differences that a
// detector compares: between candidates for one state, and between states. Each
// goes on in a way that brings an overflow to the output, and the last is left
// for a flush to show which state was taken for best.
func PeakSpread(d *quant.Detector, r *rand.Rand) []int16 {
	finds := slices.Concat(
		climb(d, r, func(t *trace, w *window) int64 { return t.end(w).Spread() }),
		climb(d, r, func(t *trace, w *window) (widest int64) {
			search := t.end(w)
			for b, edge := range t.graph.Edges {
				widest = max(widest, search.Candidates[b]-search.Metrics[edge.To])
			}
			return widest
		}),
	)
	var codes []int16
	for _, peak := range finds {
		codes = append(codes, exposed(d, r, peak)...)
	}
	return slices.Concat(codes, noise(d, r, d.Depth), ending(d, r, finds).codes)
}

// ending returns a peak at which too narrow a search picks the wrong best state.
// A search from state 0 upwards may never compare the two furthest apart, or
// may recover, so failing the given finds it climbs for that very purpose.
func ending(d *quant.Detector, r *rand.Rand, finds []find) find {
	steps := climbSteps(d)
	wide, narrow := overflowPair(d, finds[0].height, steps)
	// The metrics are the exact ones; only the search for the best is too narrow.
	misleads := func(search *quant.Search) bool { return narrow.search.Argmin(search.Metrics) != search.Best }
	for _, peak := range finds {
		if misleads(wide.end(newWindow(d, peak.codes, steps))) {
			return peak
		}
	}
	return climb(d, r, func(t *trace, w *window) (widest int64) {
		search := t.end(w)
		least := search.Metrics[0]
		for _, metric := range search.Metrics {
			widest, least = max(widest, abs(metric-least)), min(least, metric)
		}
		if misleads(search) {
			widest += d.Ranges.Spread
		}
		return widest
	})[0]
}

// overflowPair returns an exact trace and one that is too narrow for a height.
func overflowPair(d *quant.Detector, height int64, steps int) (right, wrong *trace) {
	return newTrace(d, steps, exact), newTrace(d, steps, max(quant.Interval{Max: height}.Bits()-1, 1))
}

// exposed returns a peak with noise after it. A wrong comparison is lost unless
// later input builds on it, so it tries until the noise does.
func exposed(d *quant.Detector, r *rand.Rand, peak find) []int16 {
	const mostTries = 200
	tail := settleSteps(d) + 2*reach(d) + 2
	steps := climbSteps(d) + tail
	right, wrong := overflowPair(d, peak.height, steps)
	for tries := min(mostTries, spreadWork/peaks/(4*steps*d.Branches())); ; tries-- {
		codes := slices.Concat(peak.codes, noise(d, r, tail))
		w := newWindow(d, codes, steps)
		right.run(w)
		wrong.run(w)
		for n := climbSteps(d) - 1; n+settleSteps(d) < steps; n++ {
			// The place of a branch among those into its state is what step n decided.
			settled := func(t *trace) int {
				state := t.ancestor(n, n+settleSteps(d))
				return slices.Index(t.graph.Into[state], t.kept(n, state))
			}
			if tries <= 0 || settled(right) != settled(wrong) {
				return codes
			}
		}
	}
}

// climb returns the stretches that end on the greatest heights, best first.
func climb(d *quant.Detector, r *rand.Rand, height func(*trace, *window) int64) []find {
	const mostStarts, triesPerCode, fewestTries = 16, 12, 300
	steps := climbSteps(d)
	symbols := windowSymbols(d, steps)
	affordable := spreadWork / (steps * d.Branches())
	tries := min(max(triesPerCode*symbols*d.CodesPerSymbol(), fewestTries), max(affordable/peaks, 1))

	finds := make([]find, min(max(affordable/tries, peaks), mostStarts))
	t, move := newTrace(d, steps, exact), nudge(d, r)
	propose := func(code int64) int64 {
		switch r.IntN(5) {
		case 0:
			return move(code)
		case 1:
			return d.Ranges.Code.Min + r.Int64N(1<<d.InputBits)
		}
		return extreme(d, r.IntN(2))
	}
	for start := range finds {
		// Steady and periodic inputs are good starts where the filter is long.
		period := (start/2 + 1) * d.CodesPerSymbol()
		codes := fill(d, symbols, func(i int) int64 {
			switch {
			case start < 2:
				return extreme(d, start)
			case start < 8:
				return extreme(d, start+2*i/period)
			}
			return propose(0)
		})
		w := newWindow(d, codes, steps)
		depth := w.descend(r, tries, propose, func() int64 { return -1 - height(t, w) })
		finds[start] = find{codes, -depth}
	}
	slices.SortStableFunc(finds, func(a, b find) int { return cmp.Compare(b.height, a.height) })
	return finds[:peaks]
}
