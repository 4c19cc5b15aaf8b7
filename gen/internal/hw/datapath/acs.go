package datapath

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// edge enters a state. It is a branch, or the cheapest path through a block.
type edge struct {
	from int
	// cost indexes the costs of the transition.
	cost int
	note string
}

// transition is a weighted graph from the states to the states.
type transition struct {
	// into lists the edges into each state. The first wins a tie.
	into  [][]edge
	costs []circuit.Word
	// open has a flag for each cost, in a core with known symbols.
	open []circuit.Word
}

// selection is the outcome of add-compare-select for all states.
type selection struct {
	// candidates[state][i] is the metric along edge i into the state.
	candidates [][]circuit.Word
	// survivors[state] is absent for a state that cannot be reached.
	survivors []circuit.Minimum
	// open has the flag of each branch, in a core with known symbols.
	open []circuit.Word
}

func (s selection) metrics() []circuit.Word {
	metrics := make([]circuit.Word, len(s.survivors))
	for state, survivor := range s.survivors {
		metrics[state] = survivor.Value
	}
	return metrics
}

// step is what one symbol period hands to the survivors and the outputs.
type step struct {
	// metrics[state] is the path metric after the step.
	metrics []circuit.Word
	// decisions[state] is the place in Trellis.Into[state] of the branch that survived.
	decisions []circuit.Word
	// best is the search for the state with the least metric.
	best circuit.Minimum
	// bestState is its outcome, and stands in for it where the step is a module.
	bestState circuit.Word
	// With soft output, branchMargins[b] is how far branch b's candidate lies above
	// the survivor, and stateMargins[state] how far a metric lies above the best.
	branchMargins, stateMargins []circuit.Word
}

// steps returns the step of each lane.
func (c *Core) steps(samples []sample) []step {
	switch {
	case c.Detector.Metric == quant.Pattern:
		return []step{c.decide(c.patternLoop(samples[0]))}
	case c.Detector.Feedback():
		return []step{c.decide(c.feedbackLoop(samples[0]))}
	case c.Trellis.States == 1 && !c.Framing: // nothing is carried from one step to the next
		c.Begin("Slicer")
		steps := make([]step, c.Lanes)
		for lane, z := range samples {
			steps[lane] = c.feedForwardStep(lane, z, []circuit.Word{zero})
		}
		return steps
	case c.Lanes > 1:
		return c.lookAhead(samples)
	}
	c.Begin("Branch metrics", c.branchMetricText()...)
	c.Loop.Sample = samples[0]
	c.Keep(c.Loop.Sample...)
	costs := c.frameCostsAhead(c.branchMetrics("", samples[0], 0, c.Widths.Step))
	return []step{c.decide(c.closeLoop(c.across(costs)))}
}

// branches returns one step of the trellis, with its costs ready at stage or later.
func (c *Core) branches(name string, z sample, stage, limit int) transition {
	return c.across(c.branchMetrics(name, z, stage, limit))
}

// across returns one step of the trellis, given the cost of each branch.
func (c *Core) across(costs []circuit.Word) transition {
	t := transition{into: make([][]edge, c.Trellis.States), costs: costs}
	for b, e := range c.Trellis.Edges {
		t.into[e.To] = append(t.into[e.To], edge{e.From, b, c.branchNote(b)})
	}
	return t
}

// branchNote lists the symbol indices of a branch, newest first. A class of
// several symbols is written 0|2.
func (c *Core) branchNote(b int) string {
	e := c.Trellis.Edges[b]
	symbols := []string{fmt.Sprint(e.Symbol)}
	for age := range c.Trellis.Ages() {
		members := strings.Trim(fmt.Sprint(c.Trellis.Members(e.From, age)), "[]")
		symbols = append(symbols, strings.ReplaceAll(members, " ", "|"))
	}
	return fmt.Sprintf("branch %d, symbols %s", b, strings.Join(symbols, " "))
}

// closeLoop builds the path metric registers, which cross t once a beat.
func (c *Core) closeLoop(t transition) selection {
	stage := max(circuit.Latest(t.costs...), 1)
	for i, cost := range t.costs {
		t.costs[i] = c.At(cost, stage)
	}
	t.open = c.openBranches(stage)
	return c.crossLoop(c.pathMetrics(stage), t)
}

// pathMetrics makes the registers of the loop. A single state needs none.
func (c *Core) pathMetrics(stage int) []circuit.Word {
	if c.Trellis.States == 1 {
		c.Begin("Slicer", "The cheapest branch is the decision. A tie goes to the first.")
		return []circuit.Word{zero}
	}
	bits := c.Widths.Loop
	c.Begin("Path metrics: the add-compare-select loop",
		fmt.Sprintf("Metrics wrap around at %d bits. Two that meet always have |a - b| < 2^%d, so", bits, bits-1),
		"the top bit of a - b orders them. A tie goes to the first candidate.")
	for state := range c.Trellis.States {
		c.Loop.Metrics = append(c.Loop.Metrics, c.State(fmt.Sprint("metric", state), circuit.Raw(bits), 0, stage))
	}
	c.Keep(c.Loop.Metrics...)
	return c.Loop.Metrics
}

// crossLoop takes metrics across t within a clock, into the registers of pathMetrics.
func (c *Core) crossLoop(metrics []circuit.Word, t transition) selection {
	s := c.addCompareSelect(circuit.Search{Name: "metric", Timing: circuit.Fast, Limit: c.Widths.Loop}, metrics, t)
	for state, register := range c.Loop.Metrics {
		c.Drive(register, s.survivors[state].Value)
	}
	for state, register := range c.Loop.live {
		c.Drive(register, s.survivors[state].Open)
	}
	return s
}

// feedForwardStep advances known metrics by one lane, outside the loop.
func (c *Core) feedForwardStep(lane int, z sample, metrics []circuit.Word) step {
	bits := c.Widths.Step
	metrics = slices.Clone(metrics)
	for state, metric := range metrics {
		metrics[state] = metric.As(metric.Limit(bits))
	}
	out := c.perLane(circuit.Part{
		Kind: "trellis_step", Name: c.name(lane, "step"), Stage: max(circuit.Latest(metrics...)-c.costStages, circuit.Latest(z...)),
		Text:   []string{"One step of the trellis: branch metrics, add-compare-select and the best state."},
		Inputs: []circuit.Port{c.samplePort("z", z), {Name: "start", Words: metrics}},
	}, func(in [][]circuit.Word) [][]circuit.Word {
		t := c.branches("branch", in[0], circuit.Latest(in[1]...), bits)
		c.Begin("Add-compare-select")
		s := c.decide(c.addCompareSelect(circuit.Search{Name: "metric", Timing: circuit.Pipelined, Limit: bits}, in[1], t))
		best := c.RegisterAll("best_state", []circuit.Word{c.Index("best_state", s.best)})
		return [][]circuit.Word{s.metrics, s.decisions, best, s.branchMargins, s.stateMargins}
	})
	return step{metrics: out[0], decisions: out[1], bestState: out[2][0], branchMargins: out[3], stateMargins: out[4]}
}

// addCompareSelect takes metrics over a transition. Absent metrics and costs
// stand for paths that do not exist.
func (c *Core) addCompareSelect(search circuit.Search, metrics []circuit.Word, t transition) selection {
	s := selection{make([][]circuit.Word, len(t.into)), make([]circuit.Minimum, len(t.into)), t.open}
	prefix := search.Name
	for to, edges := range t.into {
		search.Name, search.Open = fmt.Sprint(prefix, to), nil
		for i, e := range edges {
			if metrics[e.from].Present() && t.costs[e.cost].Present() {
				sum := c.Add(fmt.Sprintf("%s_candidate%d", search.Name, i), metrics[e.from], t.costs[e.cost], search.Limit)
				s.candidates[to] = append(s.candidates[to], c.Annotate(sum, e.note))
				if t.open != nil {
					search.Open = append(search.Open, t.open[e.cost])
				}
			}
		}
		if len(s.candidates[to]) > 0 {
			s.survivors[to] = c.Minimum(search, s.candidates[to])
		}
	}
	return s
}

// decide registers the outcome of a step across the branches, and finds the best state.
func (c *Core) decide(sel selection) step {
	c.Begin("Decisions", "For each state, the number of the candidate that survived. State 0 is lowest.")
	s := step{metrics: sel.metrics()}
	var live []circuit.Word
	for state, survivor := range sel.survivors {
		s.metrics[state] = c.Registered(s.metrics[state])
		s.decisions = append(s.decisions, c.Index(fmt.Sprint("decision", state), survivor))
		if c.Loop.live != nil {
			live = append(live, c.Registered(survivor.Open))
		}
	}
	s.decisions = c.RegisterAll("decisions", s.decisions)

	c.Begin("Best state", "The argmin of the metrics, one round of comparisons a stage. A tie goes to the lowest state.")
	s.best = c.Minimum(circuit.Search{Name: "best", Timing: circuit.Pipelined, Limit: c.Widths.Best, Open: live}, s.metrics)
	if c.Detector.SoftBits > 0 {
		s.branchMargins, s.stateMargins = c.margins(sel, s.metrics, live, s.best.Value)
	}
	return c.flushBest(s)
}
