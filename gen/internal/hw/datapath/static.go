package datapath

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// Values that depend only on coefficients are constants in a fixed core. In a
// loadable one they are logic behind the registers, and each has a register of
// its own, which keeps that logic out of the loop's paths.

// settled returns a Static word from a register that follows it in every clock.
// Constants and the bits of such registers are returned as they are.
func (c *Core) settled(name string, w circuit.Word) circuit.Word {
	if !slices.ContainsFunc(w.Bits, func(b circuit.Bit) bool { return b.Node != 0 && c.Nodes[b.Node].Op != circuit.Control }) {
		return w
	}
	register := c.Control(name+"_q", w.Format, 0)
	c.Load(register, circuit.Constant(1), w)
	return register
}

// staticSum returns the settled sum of Static terms.
func (c *Core) staticSum(name string, terms []term) circuit.Word {
	sum := sumTerms(c.Circuit, name, terms, circuit.Unlimited)
	if sum.negative {
		sum.word = c.Sub(name, zero, sum.word, circuit.Unlimited)
	}
	return c.settled(name, sum.word)
}

// staticMultiples returns the settled products of a Static value and some constants.
func (c *Core) staticMultiples(name string, v sample, factors ...quant.Int) []sample {
	var constants []int64
	for _, k := range factors {
		constants = append(constants, k.Re, k.Im)
	}
	graph, made := newAdderGraph(constants), make([]multiples, len(v))
	for axis, w := range v {
		made[axis] = graph.apply(c.Circuit, name+c.axis(axis)+"_", w)
	}
	products := make([]sample, len(factors))
	for i, k := range factors {
		for axis := range v {
			var terms []term
			for from, m := range made {
				terms = append(terms, m.times([...][2]int64{{k.Re, -k.Im}, {k.Im, k.Re}}[axis][from])...)
			}
			products[i] = append(products[i], c.staticSum(fmt.Sprint(name, "_multiple", i, c.axis(axis)), terms))
		}
	}
	return products
}
