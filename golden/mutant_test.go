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
	// bestFeedback gives every state the best state's survivor as its feedback.
	bestFeedback bool
	// wrongStart is a state and an age at which its survivor starts with the next symbol.
	wrongStart *[2]int
	// wrongSum is added to the first z of state 0, as by a wrong reset of its summed feedback.
	wrongSum int64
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
	d, graph, states := m.d, m.d.Trellis(), m.d.States()
	metrics, survivors := make([]int64, states), make([][]uint8, states) // newest first
	for state := range survivors {
		survivors[state] = make([]uint8, max(d.Depth, d.History())+1)
		for age := range graph.Ages() {
			survivors[state][age] = uint8(graph.Initial(state, age))
		}
	}
	if at := m.wrongStart; at != nil {
		survivors[at[0]][at[1]] = (survivors[at[0]][at[1]] + 1) % uint8(d.Symbols())
	}
	best, samples := 0, make([]quant.Int, d.SamplesRead())
	for z := range slices.Chunk(set.Equalized, d.Axes()) {
		copy(samples[1:], samples)
		samples[0] = quant.Int{Re: int64(z[0]), Im: int64(z[len(z)-1]) * int64(len(z)-1)}
		next, extended := make([]int64, states), make([][]uint8, states)
		for b, edge := range graph.Edges {
			older := survivors[edge.From]
			if m.bestFeedback {
				older = slices.Concat(older[:graph.Ages()], survivors[best][graph.Ages():])
			}
			seen := samples
			if len(decisions) == 0 && edge.From == 0 && m.wrongSum != 0 {
				seen = []quant.Int{{Re: samples[0].Re + m.wrongSum}}
			}
			candidate := metrics[edge.From] + d.BranchCost(b, older, seen)
			if extended[edge.To] == nil || m.beats(candidate, next[edge.To], m.highestBranch) {
				next[edge.To], extended[edge.To] = candidate, slices.Concat([]uint8{uint8(edge.Symbol)}, survivors[edge.From][:len(older)-1])
			}
		}
		metrics, survivors, best = next, extended, 0
		for state := 1; state < states; state++ {
			if m.beats(metrics[state], metrics[best], m.highestEnd) {
				best = state
			}
		}
		if decisions = append(decisions, 0); len(decisions) > d.Depth {
			decisions[len(decisions)-1] = survivors[best][d.Depth]
		}
	}
	flush = slices.Clone(survivors[best][:d.Depth])
	slices.Reverse(flush)
	return decisions, flush
}

// caught reports whether any stream shows the mutant to be wrong.
func (m *mutant) caught(sets []golden.Set) bool {
	return slices.ContainsFunc(sets, func(set golden.Set) bool {
		if set.Framed() {
			return false
		}
		decisions, flush := m.run(set)
		return !slices.Equal(decisions, set.Decisions) || !slices.Equal(flush, set.Flush)
	})
}
