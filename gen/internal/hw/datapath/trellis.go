package datapath

import (
	"fmt"
	"strings"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// edge is a way into a state: a branch, or the cheapest path through a block.
type edge struct {
	from int
	cost circuit.Word
	note string
}

// transition lists the edges into each state, by rising source.
type transition [][]edge

// step is the outcome of add-compare-select for all states.
type step struct {
	// candidates[state][i] is the metric by way of edge i.
	candidates [][]circuit.Word
	// choices[state] is absent for a state that cannot be reached.
	choices []circuit.Minimum
}

func (s step) metrics() []circuit.Word {
	metrics := make([]circuit.Word, len(s.choices))
	for state, choice := range s.choices {
		metrics[state] = choice.Value
	}
	return metrics
}

// trellis returns the step of each lane.
func (c *Core) trellis(samples []sample) []step {
	if !c.Loadable() {
		c.costs = planCosts(c.Detector)
	}
	switch {
	case c.Detector.States() == 1:
		steps := make([]step, c.Lanes)
		for lane, z := range samples {
			steps[lane] = c.ordinaryStep(lane, z, []circuit.Word{zero})
		}
		return steps
	case c.Lanes > 1:
		return c.lookAhead(samples)
	}
	c.Begin("Branch costs", "A term common to all branches is left out, and equal costs are made once.")
	branches := c.branches("", samples[0], 0, c.Bounds.MetricBits())
	s := c.closeLoop(branches, c.Bounds.MetricBits())
	c.Loop.Sample = samples[0]
	for _, edges := range branches {
		for _, e := range edges {
			c.Loop.costs = append(c.Loop.costs, e.cost)
		}
	}
	return []step{s}
}

// branches returns one step of the trellis, with its costs ready at stage or later.
func (c *Core) branches(prefix string, z sample, stage, limit int) transition {
	d := c.Detector
	t := make(transition, d.States())
	for b, cost := range c.branchCosts(prefix, z, stage, limit) {
		to := b % d.States()
		t[to] = append(t[to], edge{b / d.Symbols(), cost, fmt.Sprintf("branch %d, symbols %s", b, c.branchSymbols(b))})
	}
	return t
}

// branchSymbols lists the symbol indices of a branch, oldest first.
func (c *Core) branchSymbols(b int) string {
	d := c.Detector
	symbols := make([]string, d.Memory+1)
	for k := range symbols {
		symbols[d.Memory-k], b = fmt.Sprint(b%d.Symbols()), b/d.Symbols()
	}
	return strings.Join(symbols, " ")
}

// closeLoop builds the path metric registers, which cross t once a beat.
func (c *Core) closeLoop(t transition, bits int) step {
	stage := 1
	for _, edges := range t {
		for _, e := range edges {
			stage = max(stage, e.cost.Stage)
		}
	}
	for _, edges := range t {
		for i := range edges {
			edges[i].cost = c.At(edges[i].cost, stage)
		}
	}
	c.Begin("Path metrics: the add-compare-select loop",
		fmt.Sprintf("Metrics wrap around at %d bits. Two that meet always differ by less than half", bits),
		"of that circle, so the top bit of their difference orders them. A tie goes to the first.")
	for state := range t {
		c.Loop.Metrics = append(c.Loop.Metrics, c.State(fmt.Sprintf("metric%d", state), circuit.Raw(bits), 0, stage))
	}
	s := c.cross(circuit.Search{Name: "metric", Timing: circuit.Fast, Limit: bits}, c.Loop.Metrics, t)
	for state, next := range s.metrics() {
		c.Drive(c.Loop.Metrics[state], next)
	}
	return s
}

// ordinaryStep advances known metrics by one lane, outside the loop.
func (c *Core) ordinaryStep(lane int, z sample, metrics []circuit.Word) step {
	c.Begin(c.title(lane, "Branch costs and add-compare-select"))
	bits := c.Bounds.MetricBits()
	branches := c.branches(c.name(lane, ""), z, circuit.Latest(metrics...), bits)
	return c.cross(circuit.Search{Name: c.name(lane, "metric"), Timing: circuit.Pipelined, Limit: bits}, metrics, branches)
}

// cross takes metrics, of which some may be absent, over a transition.
func (c *Core) cross(search circuit.Search, metrics []circuit.Word, t transition) step {
	s := step{make([][]circuit.Word, len(t)), make([]circuit.Minimum, len(t))}
	prefix := search.Name
	for to, edges := range t {
		search.Name = fmt.Sprintf("%s%d", prefix, to)
		for i, e := range edges {
			if metrics[e.from].Present() {
				sum := c.Add(fmt.Sprintf("%s_way%d", search.Name, i), metrics[e.from], e.cost, search.Limit)
				s.candidates[to] = append(s.candidates[to], c.Annotate(sum, e.note))
			}
		}
		if len(s.candidates[to]) > 0 {
			s.choices[to] = c.Minimum(search, s.candidates[to])
		}
	}
	return s
}
