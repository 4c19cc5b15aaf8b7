package golden_test

import (
	"slices"

	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/quant"
)

// mutant is a trellis as hardware has it, with wrap-around metrics and
// register-exchange survivors, into which faults can be planted.
type mutant struct {
	d                         *quant.Detector
	metricBits                int
	highestBranch, highestEnd bool
	// compared is the range of the differences that it has compared.
	compared quant.Interval
}

func (m *mutant) beats(challenger, holder int64, winsTies bool) bool {
	difference := challenger - holder
	m.compared = m.compared.Union(quant.Interval{Min: difference, Max: difference})
	wrapped := difference << (64 - m.metricBits)
	return wrapped < 0 || wrapped == 0 && winsTies
}

// run returns the decisions on a set's equalized samples, and the flush.
func (m *mutant) run(set golden.Set) (decisions, flush []uint8) {
	d, states := m.d, m.d.States()
	metrics, survivors := make([]int64, states), slices.Repeat([][]uint8{make([]uint8, d.Depth+1)}, states)
	best := 0
	for z := range slices.Chunk(set.Equalized, d.Axes()) {
		next, kept := make([]int64, states), make([]int, states)
		for b, weight := range d.Weights {
			candidate := metrics[b/d.Symbols()] + weight.Re*int64(z[0]) + weight.Im*int64(z[len(z)-1]) + d.Offsets[b]
			if b < states || m.beats(candidate, next[b%states], m.highestBranch) {
				next[b%states], kept[b%states] = candidate, b
			}
		}
		extended := make([][]uint8, states)
		for state, b := range kept {
			extended[state] = slices.Concat(survivors[b/d.Symbols()][1:], []uint8{uint8(b % d.Symbols())})
		}
		metrics, survivors, best = next, extended, 0
		for state := 1; state < states; state++ {
			if m.beats(metrics[state], metrics[best], m.highestEnd) {
				best = state
			}
		}
		decisions = append(decisions, survivors[best][0])
	}
	return decisions, survivors[best][1:]
}

// caught reports whether any set shows the mutant to be wrong.
func (m *mutant) caught(sets []golden.Set) bool {
	return slices.ContainsFunc(sets, func(set golden.Set) bool {
		decisions, flush := m.run(set)
		return !slices.Equal(decisions, set.Decisions) || !slices.Equal(flush, set.Flush)
	})
}
