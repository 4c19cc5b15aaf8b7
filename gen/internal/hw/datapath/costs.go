package datapath

import (
	"fmt"
	"strings"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// line is the cost weight·z + offset.
type line struct {
	weight quant.Int
	offset int64
}

// costPlan is how a fixed core makes its branch costs from z.
type costPlan struct {
	// lines are those of the table, less one common to all branches, which
	// changes no comparison.
	lines  []line
	graphs []*adderGraph // by axis
	adders int
}

// planCosts takes the weights as they are, where opposite ones share a product,
// or from the least of them, where some costs become constants.
func planCosts(d *quant.Detector) costPlan {
	least := d.Weights[0]
	for _, w := range d.Weights {
		least = quant.Int{Re: min(least.Re, w.Re), Im: min(least.Im, w.Im)}
	}
	plain, shifted := planLess(d, quant.Int{}), planLess(d, least)
	if shifted.adders < plain.adders {
		return shifted
	}
	return plain
}

func planLess(d *quant.Detector, weight quant.Int) costPlan {
	var plan costPlan
	offset := commonOffset(d, weight)
	distinct := map[line]bool{}
	for b, w := range d.Weights {
		l := line{quant.Int{Re: w.Re - weight.Re, Im: w.Im - weight.Im}, d.Offsets[b] - offset}
		plan.lines = append(plan.lines, l)
		if l.weight != (quant.Int{}) {
			distinct[l] = true
		}
	}
	plan.adders = len(distinct)
	for axis := range d.Axes() {
		var constants []int64
		for _, l := range plan.lines {
			constants = append(constants, part(l.weight, axis))
		}
		plan.graphs = append(plan.graphs, newAdderGraph(constants))
		plan.adders += plan.graphs[axis].adders()
	}
	return plan
}

// commonOffset returns an offset that makes a branch of that weight free, and
// so saves its adder in the loop. A branch from a state to itself is never made
// free: synthesis would turn the comparison into a clock enable, which is slow.
func commonOffset(d *quant.Detector, weight quant.Int) int64 {
	barred := map[int64]bool{}
	var offsets []int64
	for b, w := range d.Weights {
		if w == weight {
			offsets = append(offsets, d.Offsets[b])
			barred[d.Offsets[b]] = barred[d.Offsets[b]] || d.Memory > 0 && b/d.Symbols() == b%d.States()
		}
	}
	for _, offset := range offsets {
		if !barred[offset] {
			return offset
		}
	}
	var offset int64
	for barred[offset] {
		offset--
	}
	return offset
}

// branchCosts returns the cost of each branch, in registers, no sooner than
// stage. It delays z, which is narrow, so that the costs come just in time.
func (c *Core) branchCosts(prefix string, z sample, stage, limit int) []circuit.Word {
	start := max(stage-c.costStages, circuit.Latest(z...))
	delayed := make(sample, len(z))
	for axis := range z {
		delayed[axis] = c.At(z[axis], start)
	}
	var costs []circuit.Word
	if c.Loadable() {
		costs = c.multiplierCosts(prefix, delayed)
	} else {
		costs = c.shiftAddCosts(prefix, delayed, limit)
	}
	c.costStages = max(c.costStages, circuit.Latest(costs...)-start)
	return costs
}

// shiftAddCosts shares the product among branches of equal or opposite weight,
// and the whole cost among those of equal weight and offset.
func (c *Core) shiftAddCosts(prefix string, z sample, limit int) []circuit.Word {
	var made []multiples
	for axis, graph := range c.costs.graphs {
		made = append(made, graph.apply(c.Circuit, prefix+"z"+c.axis(axis), z[axis]))
	}
	products := map[quant.Int]term{}
	stage := circuit.Static
	for b, l := range c.costs.lines {
		if _, ok := products[l.weight]; ok {
			continue
		}
		var terms []term
		for axis, m := range made {
			terms = append(terms, m.times(part(l.weight, axis))...)
		}
		t := sumTerms(c.Circuit, fmt.Sprintf("%sproduct%d", prefix, b), terms, limit)
		products[quant.Int{Re: -l.weight.Re, Im: -l.weight.Im}] = term{t.word, !t.negative}
		products[l.weight], stage = t, max(stage, t.word.Stage)
	}
	distinct := map[line]circuit.Word{}
	costs := make([]circuit.Word, len(c.costs.lines))
	for b, l := range c.costs.lines {
		if _, ok := distinct[l]; !ok {
			product := products[l.weight]
			product.word = c.At(product.word, stage)
			cost := addTerm(c.Circuit, fmt.Sprintf("%scost%d", prefix, b), circuit.Constant(l.offset), product, limit)
			distinct[l] = c.Registered(c.Annotate(cost, c.formula(l)))
		}
		costs[b] = distinct[l]
	}
	return costs
}

func (c *Core) multiplierCosts(prefix string, z sample) []circuit.Word {
	costs := make([]circuit.Word, len(c.Detector.Weights))
	for b := range costs {
		name := fmt.Sprintf("%sproduct%d", prefix, b)
		var terms []term
		for axis := range z {
			terms = append(terms, term{word: c.Registered(c.Mul(name+c.axis(axis), c.settings[c.weightRegister(b, axis)], z[axis]))})
		}
		product := sumTerms(c.Circuit, name, terms, circuit.Unlimited)
		costs[b] = c.Registered(addTerm(c.Circuit, fmt.Sprintf("%scost%d", prefix, b), c.settings[offsetRegister(b)], product, circuit.Unlimited))
	}
	return costs
}

// formula writes a line out for a comment.
func (c *Core) formula(l line) string {
	var text strings.Builder
	fmt.Fprint(&text, l.offset)
	for axis := range c.Detector.Axes() {
		if k := part(l.weight, axis); k > 0 {
			fmt.Fprintf(&text, " + %d*z%s", k, c.axis(axis))
		} else if k < 0 {
			fmt.Fprintf(&text, " - %d*z%s", -k, c.axis(axis))
		}
	}
	return text.String()
}
