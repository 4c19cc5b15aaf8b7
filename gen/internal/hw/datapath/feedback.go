package datapath

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// With survivor feedback each state has a residue: what is left of z if the new
// symbol has a reference level ρ,
//
//	r = z − g[0]·ρ − Σ g[k]·x[n−k], k from 1.
//
// With δ = g[0]·(x − ρ), the branch of level x out of that state costs
//
//	|r|² − 2·Re(conj(δ)·r) + |δ|² − μ·|x|².
//
// So a state needs one square, however many branches leave it, and the rest is
// linear in r. Parallel branches share the square, so the linear part alone
// chooses among them, while the square is being made.

// feedbackLoop builds the loop of a detector whose costs read the survivors.
func (c *Core) feedbackLoop(z sample) selection {
	g := c.newTarget()
	starts, stage := g.ahead(z)
	tails := g.newTails(stage)

	c.Begin("Residues", "What is left of z for each state, once its survivor's symbols are taken off.")
	residues := tails.residues(starts)
	open := c.openBranches(stage)
	c.Begin("Branch metrics",
		"A branch costs the square of its state's residue, plus a part that is linear in the residue.",
		"Of parallel branches only the cheapest goes on. A tie goes to the lowest symbol.")
	squares := c.residueSquares(residues)
	var linear []circuit.Word // by branch
	for state, r := range residues {
		for _, cost := range g.symbolCosts(fmt.Sprint("state", state), r) {
			linear = append(linear, cost.During(stage))
		}
	}
	linear = c.frameCosts(linear, stage)
	t, parallel := g.mergeParallel(linear, open, residues)

	metrics := slices.Clone(c.pathMetrics(stage))
	for state, square := range squares {
		square = c.freeInFlush(fmt.Sprintf("square%d_gated", state), square, stage)
		metrics[state] = c.Add(fmt.Sprintf("metric%d_with_square", state), metrics[state], square, c.Widths.Loop)
	}
	merged := c.crossLoop(metrics, t)
	s := selection{slices.Clone(merged.candidates), slices.Clone(merged.survivors), open}
	for state, into := range c.Trellis.Into {
		s.survivors[state] = merged.survivors[state].Over(parallel[state])
		if len(into) > len(t.into[state]) { // soft output reads the branches that lost, too
			s.candidates[state] = nil
			for _, b := range into {
				sum := c.Add(fmt.Sprint("candidate", b), metrics[c.Trellis.Edges[b].From], linear[b], c.Widths.Loop)
				s.candidates[state] = append(s.candidates[state], c.Annotate(sum, c.branchNote(b)))
			}
		}
	}
	tails.follow(s, merged, parallel)
	return s
}

// residueSquares returns |r|² for each state, give or take a term common to
// all. A single state therefore needs none.
func (c *Core) residueSquares(residues []sample) []circuit.Word {
	if len(residues) == 1 {
		return nil
	}
	squares := make([]circuit.Word, len(residues))
	for state, r := range residues {
		name, sum := fmt.Sprint("square", state), zero
		for axis, w := range r {
			sum = c.Add(name, sum, c.square(name+c.axis(axis), w.Now(), c.Widths.Dropped, c.Widths.Loop), c.Widths.Loop)
		}
		squares[state] = sum.During(r[0].Stage)
	}
	return squares
}

// mergeParallel chooses among the branches that join the same two states. It
// returns the graph that is left, and the search behind each of its edges.
func (g target) mergeParallel(linear, open []circuit.Word, residues []sample) (transition, [][]circuit.Minimum) {
	t, searches := transition{into: make([][]edge, g.Trellis.States)}, make([][]circuit.Minimum, g.Trellis.States)
	for to, into := range g.Trellis.Into {
		for group := range slices.Chunk(into, g.parallelBranches(to)) {
			from, note := g.Trellis.Edges[group[0]].From, g.branchNote(group[0])
			if len(group) > 1 {
				note = fmt.Sprint("the cheapest of branches ", group)
			}
			search := circuit.Search{Name: fmt.Sprint("cheapest", group[0]), Timing: circuit.Fast, Limit: g.Widths.Loop}
			search.Less = g.thresholds(search.Name, group, residues[from])
			var costs []circuit.Word
			for _, b := range group {
				if costs = append(costs, linear[b]); open != nil {
					search.Open = append(search.Open, open[b])
				}
			}
			cheapest := g.Minimum(search, costs)
			t.into[to] = append(t.into[to], edge{from, len(t.costs), note})
			t.costs, searches[to] = append(t.costs, cheapest.Value), append(searches[to], cheapest)
			if open != nil {
				t.open = append(t.open, cheapest.Open)
			}
		}
	}
	return t, searches
}

// parallelBranches returns how many branches into a state are merged into one.
// It is a power of two, so that the decisions keep their numbers.
func (c *Core) parallelBranches(state int) int {
	count := c.Trellis.Symbols
	if c.Trellis.Ages() > 0 {
		count = len(c.Trellis.Members(state, 0))
	}
	return count & -count
}

// thresholds compares the costs of two parallel branches by holding the residue
// against the point where their lines cross, as a slicer does. It returns nil
// where there is no such constant point.
func (g target) thresholds(name string, branches []int, r sample) func(later, earlier int) circuit.Word {
	if g.Detector.Complex || g.Loadable() || g.Detector.Priors {
		return nil
	}
	return func(later, earlier int) circuit.Word {
		a, b := g.Trellis.Edges[branches[later]].Symbol, g.Trellis.Edges[branches[earlier]].Symbol
		name := fmt.Sprintf("%s_%d_beats_%d", name, a, b)
		// Symbol a is cheaper where slope·r < room.
		slope, room := g.plan.lines[a].Weight.Re-g.plan.lines[b].Weight.Re, g.plan.lines[b].Offset-g.plan.lines[a].Offset
		switch {
		case slope < 0 && g.Trellis.States > 1: // the square leaves time for the smaller comparator
			return g.Exceeds(name, r[0], floorDiv(-room, -slope))
		case slope > 0:
			return g.Less(name, r[0], circuit.Constant(-floorDiv(-room, slope)), circuit.Unlimited)
		case slope < 0:
			return g.Less(name, circuit.Constant(floorDiv(-room, -slope)), r[0], circuit.Unlimited)
		}
		return g.Less(name, zero, circuit.Constant(room), circuit.Unlimited)
	}
}

// floorDiv returns the floor of a/b, for b above 0.
func floorDiv(a, b int64) int64 {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}

// commonZeros returns the low bits in which no two costs with feedback differ.
// Where the levels lie an even distance apart, as in PAM and QAM, so do the
// residues, and the costs then differ by multiples of 4.
func (c *Core) commonZeros() int {
	d := c.Detector
	odd := func(x quant.Int) bool { return (x.Re-d.Levels[0].Re)&1 != 0 || (x.Im-d.Levels[0].Im)&1 != 0 }
	const zeros = 2
	if !d.Feedback() || d.Metric == quant.Pattern || slices.ContainsFunc(d.Levels, odd) || d.SoftBits > 0 && d.LLRShift < zeros {
		return 0
	}
	return zeros
}
