package datapath

import "github.com/cse-gen/cse-gen/gen/internal/hw/circuit"

// undoPrecoding returns (d[n] + d[n−1]) mod M for the decisions of a beat.
func (c *Core) undoPrecoding(decisions []circuit.Word) []circuit.Word {
	m, f := c.Trellis.Symbols, circuit.Raw(c.symbolBits())
	c.Begin("Precoding", "An output is the sum of its decision and the one before, modulo the size of the alphabet.")
	sums := make([]int64, 1<<(2*f.Width))
	for i := range sums {
		sums[i] = int64((i>>f.Width + i%(1<<f.Width)) % m)
	}
	decoded := make([]circuit.Word, len(decisions))
	before := c.Previous("last_decision", decisions[len(decisions)-1].As(f), c.Stages)
	for lane, decision := range decisions {
		name, decision := c.name(lane, "decoded"), decision.As(f)
		if m == 1<<f.Width {
			decoded[lane] = c.Combine(circuit.Add, name, f, decision, before)
		} else {
			decoded[lane] = c.Lookup(name, c.Wire(name+"_from", c.Concat(decision, before)), sums)
		}
		before = decision
	}
	return decoded
}
