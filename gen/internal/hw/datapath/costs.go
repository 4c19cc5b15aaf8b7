package datapath

import (
	"fmt"
	"strings"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// costPlan is how a fixed core makes its branch metrics from z.
type costPlan struct {
	// lines are those of the table, less one common to all branches, which
	// changes no comparison.
	lines  []Line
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
	var lines []Line
	offset := commonOffset(d, weight)
	for b, w := range d.Weights {
		lines = append(lines, Line{minus(w, weight), d.Offsets[b] - offset})
	}
	return planLines(lines, d.Axes())
}

func planLines(lines []Line, axes int) costPlan {
	plan := costPlan{lines: lines}
	distinct := map[Line]bool{}
	for _, l := range lines {
		if l.Weight != (quant.Int{}) {
			distinct[l] = true
		}
	}
	plan.adders = len(distinct)
	for axis := range axes {
		var constants []int64
		for _, l := range plan.lines {
			constants = append(constants, part(l.Weight, axis))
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
	for b, e := range d.Trellis().Edges {
		if d.Weights[b] == weight {
			offsets = append(offsets, d.Offsets[b])
			barred[d.Offsets[b]] = barred[d.Offsets[b]] || d.States() > 1 && e.From == e.To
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

func (c *Core) branchMetricText() []string {
	if c.Loadable() {
		return []string{"cost = weight*z + offset, with a multiplier for each weight."}
	}
	return []string{"cost = weight*z + offset, less a term common to all branches. Equal costs are made once."}
}

// branchMetrics returns the cost of each branch, in registers, no sooner than
// stage. It delays z, which is narrow, so that the costs come just in time.
func (c *Core) branchMetrics(name string, z sample, stage, limit int) []circuit.Word {
	start := max(stage-c.costStages, circuit.Latest(z...))
	costs := c.perLane(circuit.Part{
		Kind: "branch_metrics", Variant: fmt.Sprint(limit), Name: name, Stage: start,
		Text: c.branchMetricText(), Inputs: []circuit.Port{c.samplePort("z", z)},
	}, func(in [][]circuit.Word) [][]circuit.Word {
		if c.Loadable() {
			return [][]circuit.Word{c.multiplierCosts(in[0])}
		}
		return [][]circuit.Word{c.shiftAddCosts(c.costs, in[0], limit)}
	})[0]
	c.costStages = max(c.costStages, circuit.Latest(costs...)-start)
	return costs
}

// shiftAddCosts shares the product among branches of equal or opposite weight,
// and the whole cost among those of equal weight and offset. It finds them by
// comparing the entries, so it needs no structure in the table.
func (c *Core) shiftAddCosts(plan costPlan, z sample, limit int) []circuit.Word {
	for axis := range z {
		c.holds("z"+c.axis(axis), z[axis], Line{Weight: along(axis, 1)})
	}
	var made []multiples
	for axis, graph := range plan.graphs {
		prefix := "z" + c.axis(axis) + "_"
		made = append(made, graph.apply(c.Circuit, prefix, z[axis]))
		for i, odd := range graph.order[1:] {
			c.holds(fmt.Sprint(prefix, "x", odd), made[axis].words[i+1], Line{Weight: along(axis, odd)})
		}
	}
	products := map[quant.Int]term{}
	stage := circuit.Static
	for b, l := range plan.lines {
		if _, ok := products[l.Weight]; ok {
			continue
		}
		var terms []term
		for axis, m := range made {
			terms = append(terms, m.times(part(l.Weight, axis))...)
		}
		name, opposite := fmt.Sprint("product", b), quant.Int{Re: -l.Weight.Re, Im: -l.Weight.Im}
		t := sumTerms(c.Circuit, name, terms, limit)
		products[opposite] = term{t.word, !t.negative}
		products[l.Weight], stage = t, max(stage, t.word.Stage)
		if t.negative {
			l.Weight = opposite
		}
		if len(terms) > 1 {
			c.holds(name, t.word, Line{Weight: l.Weight})
		}
	}
	distinct := map[Line]circuit.Word{}
	costs := make([]circuit.Word, len(plan.lines))
	for b, l := range plan.lines {
		if _, ok := distinct[l]; !ok {
			name, product := fmt.Sprint("cost", b), products[l.Weight]
			product.word = c.At(product.word, stage)
			cost := c.Annotate(c.addOffset(name, l.Offset, product, limit), c.formula(l))
			if distinct[l] = c.Registered(cost); distinct[l].Stage > cost.Stage {
				c.holds(name, distinct[l], l)
			}
		}
		costs[b] = distinct[l]
	}
	return costs
}

// addOffset returns offset + product. The loop of a core with feedback holds one for each branch.
func (c *Core) addOffset(name string, offset int64, product term, limit int) circuit.Word {
	if product.negative && c.Detector.Feedback() {
		return c.SubFrom(name, offset, product.word, limit)
	}
	return addTerm(c.Circuit, name, circuit.Constant(offset), product, limit)
}

func (c *Core) multiplierCosts(z sample) []circuit.Word {
	costs := make([]circuit.Word, len(c.Trellis.Edges))
	for b := range costs {
		name := fmt.Sprint("product", b)
		var terms []term
		for axis := range z {
			terms = append(terms, term{word: c.Registered(c.Mul(name+c.axis(axis), c.coefficient(Weights, b, axis), z[axis]))})
		}
		product := sumTerms(c.Circuit, name, terms, circuit.Unlimited)
		costs[b] = c.Registered(addTerm(c.Circuit, fmt.Sprint("cost", b), c.coefficients[Offsets][b], product, circuit.Unlimited))
	}
	return costs
}

// formula writes a line out for a comment.
func (c *Core) formula(l Line) string {
	var text strings.Builder
	fmt.Fprint(&text, l.Offset)
	for axis := range c.Detector.Axes() {
		if k := part(l.Weight, axis); k > 0 {
			fmt.Fprintf(&text, " + %d*z%s", k, c.axis(axis))
		} else if k < 0 {
			fmt.Fprintf(&text, " - %d*z%s", -k, c.axis(axis))
		}
	}
	return text.String()
}
