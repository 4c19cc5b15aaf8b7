package plan

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// costModel is the part of a step that computes branch costs, also called branch
// metrics. It has three stages, so that each term is computed where it is shared.
type costModel interface {
	// at emits what all branches share at a sample.
	at(b *builder, sample ir.Expr) stateCosts
}

// stateCosts emits what the branches that extend one path share.
type stateCosts func(from path) branchCost

// branchCost returns x plus the cost of extending the path by a symbol.
type branchCost func(x ir.Expr, symbol int) ir.Expr

// coefficients are the operands of a cost, one for each index. They may be
// constants or variables.
type coefficients interface {
	at(b *builder, index ir.Expr) ir.Expr
}

// constants are coefficients that are known when the code is generated.
type constants ir.Table

// at needs the table in the generated code only where the index is a variable.
func (c constants) at(b *builder, index ir.Expr) ir.Expr {
	if i, ok := index.(ir.Const); ok {
		return ir.Const(c.Values[i])
	}
	if !slices.ContainsFunc(b.tables, func(t ir.Table) bool { return t.Name == c.Name }) {
		b.tables = append(b.tables, ir.Table(c))
	}
	return ir.Array{Name: c.Name, Static: true}.At(index)
}

func (c constants) magnitude() int64 { return max(slices.Max(c.Values), -slices.Min(c.Values)) }

func (c constants) zero() bool { return c.magnitude() == 0 }

// linearCosts gives branch b the cost Σ weights[axis][b]·z[axis] + offsets[b].
type linearCosts struct {
	// weights has an entry for each axis that is read.
	weights []coefficients
	offsets coefficients
}

// costsOf returns the costs of a detector.
func costsOf(d *quant.Detector) costModel {
	switch {
	case d.Metric == quant.Pattern:
		return newPatternCosts(d)
	case !tabulated(d) && d.Loadable:
		return loadedFeedback{d}
	case !tabulated(d):
		return newFeedbackCosts(d)
	}
	costs := linearCosts{
		weights: byAxis(d, "weights", "the weight of each branch", d.Weights),
		offsets: constants{Name: "offsets", Doc: "the offset of each branch", Values: d.Offsets},
	}
	if d.Loadable {
		costs.offsets = loadedOffsets
	}
	if loadsWeights(d) {
		costs.weights = loadedWeights.axes(d)
	}
	return costs
}

func (c linearCosts) at(b *builder, sample ir.Expr) stateCosts {
	z := b.loadSample(sample, c.weights)
	return func(from path) branchCost {
		return func(x ir.Expr, symbol int) ir.Expr {
			branch := b.trellis.branch(from.state, symbol)
			return ir.Add(z.addProduct(x, c.weights, branch), c.offsets.at(b, branch))
		}
	}
}

// constant reports whether no coefficient can change at run time.
func (c linearCosts) constant() bool {
	return !slices.ContainsFunc(append([]coefficients{c.offsets}, c.weights...), func(c coefficients) bool {
		_, ok := c.(constants)
		return !ok
	})
}

// byAxis splits weights into a table for each axis that is read.
func byAxis(d *quant.Detector, name, doc string, weights []quant.Int) []coefficients {
	var tables []coefficients
	for _, axis := range axesRead(d) {
		table := constants{Name: name + axisSuffix(d, axis.Index), Doc: doc}
		for _, weight := range weights {
			table.Values = append(table.Values, part(weight, axis.Index))
		}
		tables = append(tables, table)
	}
	return tables
}

// maxShared is the most products that are kept for a whole step. More would
// cost more in spilled registers than they save.
const maxShared = 8

// sample is one z, on each axis that is read.
type sample struct {
	b    *builder
	axes []sampleAxis
}

type sampleAxis struct {
	z ir.Var
	// multiples holds k·z by k, for the products that are computed once.
	multiples map[int64]ir.Expr
}

// loadSample loads the sample at an index. If the weights that it will meet are
// constants of few magnitudes, it computes each of those products once.
func (b *builder) loadSample(index ir.Expr, weights []coefficients) sample {
	s, name := sample{b: b}, "z"
	if index != N {
		name = fmt.Sprint("z", index)
	}
	for i, axis := range axesRead(b.d) {
		z := b.let(name+axisSuffix(b.d, axis.Index), b.metric(), ir.Cast{Type: b.metric(), X: ir.Array{Name: axis.Name}.At(index)})
		multiples := map[int64]ir.Expr{}
		if table, ok := weights[i].(constants); ok && !b.looped {
			if sizes := magnitudes(table.Values); len(sizes) <= maxShared/b.d.Axes() && len(sizes) < len(table.Values) {
				for _, size := range sizes {
					multiples[size] = b.share(fmt.Sprintf("%sx%d", z, size), b.metric(), ir.Mul(ir.Const(size), z))
				}
			}
		}
		s.axes = append(s.axes, sampleAxis{z, multiples})
	}
	return s
}

// addProduct returns x + Σ weights[axis][index]·z[axis].
func (s sample) addProduct(x ir.Expr, weights []coefficients, index ir.Expr) ir.Expr {
	for i, axis := range s.axes {
		x = ir.Add(x, axis.times(weights[i].at(s.b, index)))
	}
	return x
}

func (a sampleAxis) times(weight ir.Expr) ir.Expr {
	if k, ok := weight.(ir.Const); ok {
		if multiple, ok := a.multiples[abs(int64(k))]; ok {
			return ir.Mul(k/max(k, -k), multiple)
		}
	}
	return ir.Mul(weight, a.z)
}
