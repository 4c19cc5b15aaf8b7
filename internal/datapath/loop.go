package datapath

import (
	"maps"
	"slices"

	"github.com/cse-gen/cse-gen/internal/datapath/circuit"
)

// Loop is the feedback of the path metrics, for the formal properties.
type Loop struct {
	// Metrics are the registers, by state. A trellis of one state has none.
	Metrics []circuit.Word
	// Candidates[state][i] comes by way of branch state + i·States, and Sample
	// is the z that it is made from. Both are empty with a look-ahead.
	Candidates [][]circuit.Word
	Sample     []circuit.Word

	costs []circuit.Word
}

// Affine says that a register holds Offset + Σ Weights[axis]·z[axis], modulo its width.
type Affine struct {
	Node    int32
	Weights []int64
	Offset  int64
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
