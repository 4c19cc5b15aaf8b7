package datapath

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// block is a run of lanes, joined into one min-plus matrix.
type block struct {
	first, end int
	// rows[from][to] is the cost of the cheapest path, or absent if there is none.
	rows [][]circuit.Word
	// early and late are the halves of a block that is made as their product.
	early, late *block
}

func (b *block) name() string { return fmt.Sprintf("lanes%dto%d", b.first, b.end-1) }

func (b *block) transition() transition {
	t := make(transition, len(b.rows))
	for from, row := range b.rows {
		for to, cost := range row {
			if cost.Present() {
				t[to] = append(t[to], edge{from, cost, fmt.Sprintf("from state %d", from)})
			}
		}
	}
	return t
}

// lookAhead joins the beat into one matrix, which the loop crosses in one clock.
// The loop gives the exact metrics at the start of each beat. Ordinary steps
// from there make the decisions, so ties fall as they do one symbol at a time.
func (c *Core) lookAhead(samples []sample) []step {
	beat := c.join(samples, 0, c.Lanes)
	c.closeLoop(beat.transition(), c.Bounds.BlockBits())
	return c.unfold(beat, samples, c.Loop.Metrics)
}

// serialLanes is the longest block that is made one step at a time. A product
// of two blocks costs as much as States/Symbols steps but bounds the latency,
// and with it the registers in which values wait.
func (c *Core) serialLanes() int { return max(8, 2*c.Detector.States()) }

func (c *Core) join(samples []sample, first, end int) *block {
	b := &block{first: first, end: end}
	if end-first > c.serialLanes() {
		middle := (first + end) / 2
		b.early, b.late = c.join(samples, first, middle), c.join(samples, middle, end)
		c.Begin(fmt.Sprintf("Look-ahead: lanes %d to %d, the min-plus product of their halves", first, end-1))
		b.rows = c.extend(b.name(), b.early.rows, b.late.transition())
		return b
	}
	states := c.Detector.States()
	for from := range states {
		b.rows = append(b.rows, make([]circuit.Word, states))
		b.rows[from][from] = zero
	}
	for lane := first; lane < end; lane++ {
		c.Begin(fmt.Sprintf("Look-ahead: lanes %d to %d", first, lane), explain(lane,
			"from<s>_to<t> is the cost of the cheapest path from state s to state t across these lanes.")...)
		stage := circuit.Static
		for _, row := range b.rows {
			stage = max(stage, circuit.Latest(row...))
		}
		branches := c.branches(c.name(lane, "ahead_"), samples[lane], stage, c.Bounds.BlockBits())
		b.rows = c.extend((&block{first: first, end: lane + 1}).name(), b.rows, branches)
	}
	return b
}

// extend returns the min-plus product of a matrix and a transition.
func (c *Core) extend(name string, rows [][]circuit.Word, t transition) [][]circuit.Word {
	product := make([][]circuit.Word, len(rows))
	for from, row := range rows {
		product[from] = c.cross(c.blockSearch(fmt.Sprintf("%s_from%d_to", name, from)), row, t).metrics()
	}
	return product
}

func (c *Core) blockSearch(name string) circuit.Search {
	return circuit.Search{Name: name, Timing: circuit.Pipelined, Limit: c.Bounds.BlockBits()}
}

// unfold returns the steps of a block's lanes, given the metrics at its start.
func (c *Core) unfold(b *block, samples []sample, metrics []circuit.Word) []step {
	if b.early != nil {
		c.Begin(fmt.Sprintf("Path metrics before lane %d", b.late.first))
		middle := c.cross(c.blockSearch(c.name(b.late.first, "start")), metrics, b.early.transition()).metrics()
		return append(c.unfold(b.early, samples, metrics), c.unfold(b.late, samples, middle)...)
	}
	var steps []step
	for lane := b.first; lane < b.end; lane++ {
		s := c.ordinaryStep(lane, samples[lane], metrics)
		steps, metrics = append(steps, s), s.metrics()
	}
	return steps
}
