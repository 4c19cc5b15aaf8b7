package stress

import (
	"slices"

	"github.com/cse-gen/cse-gen/quant"
)

// trace records the model's search over a window, from zero metrics. Metrics
// soon forget their start, so its later steps are those of any longer input
// that ends in the window.
type trace struct {
	d      *quant.Detector
	graph  *quant.Trellis
	search *quant.Search
	steps  []step
}

// step is what the search held after one sample.
type step struct {
	candidates, metrics []int64
	kept                []uint16
	best                int
}

// exact is a width at which no comparison overflows.
const exact = 64

func newTrace(d *quant.Detector, steps, bits int) *trace {
	t := &trace{d: d, graph: d.Trellis(), search: d.NewSearch(bits), steps: make([]step, steps)}
	for n := range t.steps {
		t.steps[n] = step{candidates: slices.Clone(t.search.Candidates), metrics: slices.Clone(t.search.Metrics), kept: slices.Clone(t.search.Kept)}
	}
	return t
}

// run records each step.
func (t *trace) run(w *window) {
	t.search.Reset()
	for n := range t.steps {
		t.search.Step(w.output(n))
		s := &t.steps[n]
		copy(s.candidates, t.search.Candidates)
		copy(s.metrics, t.search.Metrics)
		copy(s.kept, t.search.Kept)
		s.best = t.search.Best
	}
}

// end returns the search after the last step, and records none.
func (t *trace) end(w *window) *quant.Search {
	t.search.Reset()
	for n := range t.steps {
		t.search.Step(w.output(n))
	}
	return t.search
}

func (t *trace) from(b int) int { return t.graph.Edges[b].From }

// kept returns the surviving branch into a state at step n.
func (t *trace) kept(n, state int) int { return int(t.steps[n].kept[state]) }

// survivor returns the symbols that costs read on a state's path after step n, newest first.
func (t *trace) survivor(n, state int) []uint8 {
	symbols := make([]uint8, t.d.History())
	for age := range symbols {
		if age > n {
			symbols[age] = uint8(t.graph.Initial(state, age-n-1))
			continue
		}
		edge := t.graph.Edges[t.kept(n-age, state)]
		symbols[age], state = uint8(edge.Symbol), edge.From
	}
	return symbols
}

// ancestor returns the state after step n on the best survivor of step end.
func (t *trace) ancestor(n, end int) int {
	state := t.steps[end].best
	for ; end > n; end-- {
		state = t.from(t.kept(end, state))
	}
	return state
}

// argmin returns the first place below count, other than except, that has the
// least value. It returns except if there is no other.
func argmin(count, except int, value func(int) int64) int {
	best := except
	for i := range count {
		if i != except && (best == except || value(i) < value(best)) {
			best = i
		}
	}
	return best
}
