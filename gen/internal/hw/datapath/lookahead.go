package datapath

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// matrix[from][to] is the cost of the cheapest path, or absent if there is none.
type matrix [][]circuit.Word

func (m matrix) transition() transition {
	t := transition{into: make([][]edge, len(m)), costs: slices.Concat(m...)}
	for from := range m {
		for to := range m {
			t.into[to] = append(t.into[to], edge{from, from*len(m) + to, fmt.Sprint("from state ", from)})
		}
	}
	return t
}

// block is a run of lanes, joined into one min-plus matrix.
type block struct {
	first, end int
	matrix
	// early and late are the halves of a block that is made as their product.
	early, late *block
}

// lookAhead joins the beat into one matrix, which the loop crosses in one clock.
// The loop gives the exact metrics at the start of each beat. Ordinary steps
// from there make the decisions, so ties fall as they do one symbol at a time.
func (c *Core) lookAhead(samples []sample) []step {
	c.Begin("Look-ahead", "from<s>_to<t> is the cost of the cheapest path from state s to state t across some lanes.")
	beat := c.join(samples, 0, c.Lanes)
	c.closeLoop(beat.transition())
	c.Begin("Trellis steps", "From the loop's metrics, each lane's step is made again to get its decisions.")
	return c.unfold(beat, samples, c.Loop.Metrics)
}

// serialLanes is the longest block that is made one step at a time. A product
// of two blocks costs as much as States/Symbols steps but bounds the latency,
// and with it the registers in which values wait.
func (c *Core) serialLanes() int { return max(8, 2*c.Trellis.States) }

func (c *Core) join(samples []sample, first, end int) *block {
	b, name := &block{first: first, end: end}, fmt.Sprintf("lanes%dto%d", first, end-1)
	if end-first > c.serialLanes() {
		middle := (first + end) / 2
		b.early, b.late = c.join(samples, first, middle), c.join(samples, middle, end)
		b.matrix = c.product(name, "matrix", b.early.matrix, b.late.transition())
		return b
	}
	p := circuit.Part{
		Kind: "lookahead", Name: name, Stage: circuit.Latest(samples[first]...),
		Text: []string{
			fmt.Sprintf("Joins %d steps of the trellis into one min-plus matrix. steps<n>_from<s>_to<t> is the", end-first),
			"cost of the cheapest path from state s to state t across the first n.",
		},
	}
	for i, z := range samples[first:end] {
		p.Inputs = append(p.Inputs, c.samplePort(fmt.Sprint("z", i), z))
	}
	b.matrix = c.instantiate(p, c.chain)
	return b
}

// chain returns the matrix of a run of steps, given the z of each.
func (c *Core) chain(samples [][]circuit.Word) [][]circuit.Word {
	m := make(matrix, c.Trellis.States)
	for state := range m {
		m[state] = make([]circuit.Word, len(m))
		m[state][state] = zero
	}
	for i, z := range samples {
		c.Begin(fmt.Sprint("Step ", i))
		t := c.branches(fmt.Sprint("step", i), z, circuit.Latest(slices.Concat(m...)...), c.Widths.Loop)
		m = c.product(fmt.Sprint("steps", i+1), "step", m, t)
	}
	return m
}

// product returns the min-plus product of a matrix and a transition of a kind.
func (c *Core) product(name, kind string, m matrix, t transition) matrix {
	product := make(matrix, len(m))
	for from, row := range m {
		product[from] = c.rowProduct(fmt.Sprintf("%s_from%d", name, from), kind, row, t)
	}
	return product
}

// rowProduct returns to[t] = min over s of row[s] + cost(s→t). Rows that have
// grown to the full width are all alike, and share a module. Those before them
// have narrower adders of their own.
func (c *Core) rowProduct(name, kind string, row []circuit.Word, t transition) []circuit.Word {
	bits := c.Widths.Loop
	search := circuit.Search{Name: name + "_to", Timing: circuit.Pipelined, Limit: bits}
	if slices.ContainsFunc(row, func(w circuit.Word) bool { return w.Width < bits }) {
		return c.addCompareSelect(search, row, t).metrics()
	}
	wrapped := make([]circuit.Word, len(row))
	for state, w := range row {
		wrapped[state] = w.As(circuit.Raw(bits))
	}
	return c.Instantiate(circuit.Part{
		Kind: "acs_" + kind, Name: name, Stage: max(circuit.Latest(row...), circuit.Latest(t.costs...)),
		Text:   []string{"Add-compare-select across a " + kind + ": to[t] = min over s of from[s] + cost(s to t)."},
		Inputs: []circuit.Port{{Name: "from", Words: wrapped}, {Name: "cost", Words: t.costs}},
	}, func(in [][]circuit.Word) [][]circuit.Word {
		search.Name = "to"
		return [][]circuit.Word{c.addCompareSelect(search, in[0], transition{into: t.into, costs: in[1]}).metrics()}
	})[0]
}

// unfold returns the steps of a block's lanes, given the metrics at its start.
func (c *Core) unfold(b *block, samples []sample, metrics []circuit.Word) []step {
	if b.early != nil {
		middle := c.rowProduct(c.name(b.late.first, "start"), "matrix", metrics, b.early.transition())
		return append(c.unfold(b.early, samples, metrics), c.unfold(b.late, samples, middle)...)
	}
	var steps []step
	for lane := b.first; lane < b.end; lane++ {
		s := c.feedForwardStep(lane, samples[lane], metrics)
		steps, metrics = append(steps, s), s.metrics
	}
	return steps
}
