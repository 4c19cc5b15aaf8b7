package datapath

import (
	"maps"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// Loop is the feedback of the path metrics, for the formal properties.
type Loop struct {
	// Metrics are the registers, by state. A trellis of one state has none.
	Metrics []circuit.Word
	// Sample is the z that the branch costs are made from. It is empty with a look-ahead.
	Sample []circuit.Word

	costs []circuit.Word
}

// Affine is Offset + Σ Weights[axis]·z[axis]. A register holds it modulo its width.
type Affine struct {
	Node    int32
	Weights []int64
	Offset  int64
}

// BranchCosts returns what a fixed core adds for each branch: the table's cost,
// less a term that all have in common.
func (c *Core) BranchCosts() []Affine {
	costs := make([]Affine, len(c.costs.lines))
	for b, l := range c.costs.lines {
		costs[b] = Affine{Weights: []int64{l.weight.Re, l.weight.Im}, Offset: l.offset}
	}
	return costs
}

// CostRegisters describes each register between z and the loop of a fixed core
// with one lane. A proof by induction needs to be told what they hold.
func (c *Core) CostRegisters() []Affine {
	corner := map[int32]int64{}
	for _, z := range c.Loop.Sample {
		corner[z.Bits[0].Node] = z.Range.Min
	}
	base := c.Evaluate(corner, c.Loop.costs...)
	var registers []Affine
	for _, node := range slices.Sorted(maps.Keys(base)) {
		if c.Nodes[node].Op == circuit.Delay {
			registers = append(registers, Affine{Node: node, Offset: base[node]})
		}
	}
	for _, z := range c.Loop.Sample {
		moved := maps.Clone(corner)
		moved[z.Bits[0].Node]++
		values := c.Evaluate(moved, c.Loop.costs...)
		for i := range registers {
			r := &registers[i]
			spare := 64 - c.Nodes[r.Node].Width
			weight := (values[r.Node] - base[r.Node]) << spare >> spare
			r.Weights, r.Offset = append(r.Weights, weight), (r.Offset-weight*z.Range.Min)<<spare>>spare
		}
	}
	return registers
}
