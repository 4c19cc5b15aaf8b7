package datapath

import (
	"fmt"
	"strings"

	"github.com/cse-gen/cse-gen/internal/datapath/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// costPlan is how branch costs are made from z.
type costPlan struct {
	// weights are the table's, less a weight common to all branches, which
	// changes no comparison.
	weights []quant.Int
	graphs  []*adderGraph // by axis
	// stages is the latency from z to the costs.
	stages int
}

// planCosts takes the table as it is, where opposite weights share a product,
// or measures it from its least weight, where some costs become constants.
func planCosts(d *quant.Detector) *costPlan {
	least := d.Weights[0]
	for _, w := range d.Weights {
		least = quant.Int{Re: min(least.Re, w.Re), Im: min(least.Im, w.Im)}
	}
	plain, plainAdders := costsLess(d, quant.Int{})
	if shifted, adders := costsLess(d, least); adders < plainAdders {
		return shifted
	}
	return plain
}

func costsLess(d *quant.Detector, common quant.Int) (plan *costPlan, adders int) {
	plan = &costPlan{}
	distinct := map[[3]int64]bool{}
	for b, w := range d.Weights {
		w = quant.Int{Re: w.Re - common.Re, Im: w.Im - common.Im}
		plan.weights = append(plan.weights, w)
		if w != (quant.Int{}) {
			distinct[[3]int64{w.Re, w.Im, d.Offsets[b]}] = true
		}
	}
	for axis := range d.Axes() {
		var constants []int64
		for _, w := range plan.weights {
			constants = append(constants, part(w, axis))
		}
		plan.graphs = append(plan.graphs, newAdderGraph(constants))
		adders += plan.graphs[axis].adders()
	}
	return plan, adders + len(distinct)
}

// branchCosts returns the cost of each branch, in registers, no sooner than
// stage. It delays z, which is narrow, so that the costs come just in time.
func (c *Core) branchCosts(prefix string, z sample, stage, limit int) []circuit.Word {
	start := max(stage-c.costs.stages, circuit.Latest(z...))
	delayed := make(sample, len(z))
	for axis := range z {
		delayed[axis] = c.At(z[axis], start)
	}
	weigh := c.multiplierCost
	if !c.Loadable() {
		weigh = c.shiftAddCost(prefix, delayed, limit)
	}
	costs := make([]circuit.Word, len(c.Detector.Weights))
	for b := range costs {
		costs[b] = weigh(fmt.Sprintf("%scost%d", prefix, b), b, delayed)
	}
	c.costs.stages = max(c.costs.stages, circuit.Latest(costs...)-start)
	return costs
}

// shiftAddCost shares the product among branches of equal or opposite weight,
// and the whole cost among those of equal weight and offset.
func (c *Core) shiftAddCost(prefix string, z sample, limit int) func(string, int, sample) circuit.Word {
	var made []multiples
	for axis, graph := range c.costs.graphs {
		made = append(made, graph.apply(c.Circuit, prefix+"z"+c.axis(axis), z[axis]))
	}
	products := map[quant.Int]term{}
	costs := map[[3]int64]circuit.Word{}
	return func(name string, b int, _ sample) circuit.Word {
		w, offset := c.costs.weights[b], c.Detector.Offsets[b]
		if _, ok := products[w]; !ok {
			var terms []term
			for axis, m := range made {
				terms = append(terms, m.times(part(w, axis))...)
			}
			t := sumTerms(c.Circuit, name, terms, limit)
			products[quant.Int{Re: -w.Re, Im: -w.Im}] = term{t.word, !t.negative}
			products[w] = t
		}
		key := [3]int64{w.Re, w.Im, offset}
		if _, ok := costs[key]; !ok {
			cost := addTerm(c.Circuit, name, circuit.Constant(offset), products[w], limit)
			costs[key] = c.Registered(c.Annotate(cost, c.costFormula(w, offset)))
		}
		return costs[key]
	}
}

func (c *Core) multiplierCost(name string, b int, z sample) circuit.Word {
	var terms []term
	for axis := range z {
		product := c.Mul(name+"_product"+c.axis(axis), c.settings[c.weightRegister(b, axis)], z[axis])
		terms = append(terms, term{word: c.Registered(product)})
	}
	total := sumTerms(c.Circuit, name, terms, circuit.Unlimited)
	return c.Registered(addTerm(c.Circuit, name, c.settings[offsetRegister(b)], total, circuit.Unlimited))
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

// costFormula writes out weight·z + offset.
func (c *Core) costFormula(weight quant.Int, offset int64) string {
	var formula strings.Builder
	fmt.Fprint(&formula, offset)
	for axis := range c.Detector.Axes() {
		if k := part(weight, axis); k > 0 {
			fmt.Fprintf(&formula, " + %d*z%s", k, c.axis(axis))
		} else if k < 0 {
			fmt.Fprintf(&formula, " - %d*z%s", -k, c.axis(axis))
		}
	}
	return formula.String()
}
