package plan

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// loadedFeedback is feedbackCosts for a target that is not known yet. With r the
// sample less the feedback of a survivor, a branch of the symbol a costs
//
//	|r|² + weights[a]·r + offsets[a].
type loadedFeedback struct{ d *quant.Detector }

func (c loadedFeedback) bounds() pathBounds {
	return pathBounds{cost: c.d.Ranges.Cost, spread: c.d.Ranges.Spread, partial: c.d.CostMagnitude()}
}

func (c loadedFeedback) fields(b *builder) []field {
	return b.survivors.fields(0, c.d.History(), b.lookupBits)
}

func (c loadedFeedback) work(*builder) int {
	return c.d.Axes() * (c.d.States()*(c.d.History()*c.d.Axes()+2) + c.d.Branches())
}

func (c loadedFeedback) table(number, axis int) loaded {
	return loaded(fmt.Sprint("feedback", axisSuffix(c.d, axis), number))
}

func (c loadedFeedback) load(l *loader) {
	for number, f := range c.fields(l.builder) {
		// A digit that is no symbol has the level 0.
		levels := make([]quant.Int, 1<<f.digitBits)
		copy(levels, c.d.Levels)
		var digits []digit
		for _, age := range f.ages {
			digits = append(digits, digit{age + 1, levels})
		}
		l.sums(func(axis int) loaded { return c.table(number, axis) }, "the feedback of the survivor's symbols of age "+join(f.ages, " "), digits)
	}
	l.comment("Vector lanes multiply by the target itself.")
	target := l.declare(loadedTarget, ir.Metric, len(c.d.Target)*c.d.Axes(), "the target")
	l.loop("i", len(c.d.Target)*c.d.Axes(), func(i ir.Expr) {
		l.set(target.At(i), ir.Cast{Type: ir.Metric, X: ir.Array{Name: Target}.At(i)})
	})
	l.branches(1, func(ir.Expr, int) ir.Expr { return ir.Const(0) })
}

// lookups returns the terms of one axis of a path's feedback, from the loaded tables.
func (c loadedFeedback) lookups(b *builder, from path, axis int, shared memo) (terms []ir.Expr) {
	for number, f := range c.fields(b) {
		terms = append(terms, c.table(number, axis).at(b, shared(from.name("digits")+fmt.Sprint("f", number), ir.Survivor, f.of(from))))
	}
	return terms
}

// products is lookups for lanes, which can only look up constants: each term is
// an axis of a loaded tap times an axis of a level.
func (c loadedFeedback) products(b *builder, from path, axis int, shared memo) (terms []ir.Expr) {
	for _, f := range b.survivors.fields(0, c.d.History(), b.survivors.DigitBits) {
		age := f.ages[0]
		for levelAxis := range c.d.Axes() {
			name := "level" + axisSuffix(c.d, levelAxis)
			levels := constants{Name: name + "s", Doc: "the level of each symbol", Values: make([]int64, f.values())}
			for a, x := range c.d.Levels {
				levels.Values[a] = part(x, levelAxis)
			}
			if levels.zero() {
				continue
			}
			var level ir.Expr
			if age < b.knownAges() {
				level = levels.at(b, ir.Const(b.knownSymbol(from, age)))
			} else {
				digit := shared(fmt.Sprint(from.name("digit"), "age", age), ir.Survivor, f.of(from))
				level = shared(fmt.Sprint(from.name(name), "age", age), ir.Metric, levels.at(b, digit))
			}
			if level == ir.Const(0) {
				continue
			}
			term := ir.Mul(level, loadedTarget.at(b, ir.Const((age+1)*c.d.Axes()+(axis^levelAxis))))
			if axis < levelAxis { // j·j = −1
				term = ir.Mul(ir.Const(-1), term)
			}
			terms = append(terms, term)
		}
	}
	return terms
}

func (c loadedFeedback) at(b *builder, index ir.Expr) stateCosts {
	weights := loadedWeights.axes(c.d)
	z := b.loadSample(index, weights)
	terms := c.lookups
	if b.inLanes() {
		terms = c.products
	}
	return func(from path) branchCost {
		r, shared := sample{b: b}, b.newMemo()
		var square ir.Expr = ir.Const(0)
		for axis, whole := range z.axes {
			var rest ir.Expr = whole.z
			for _, term := range terms(b, from, axis, shared) {
				rest = ir.Sub(rest, term)
			}
			residue := b.let(from.name("residue"+axisSuffix(c.d, axis)), ir.Metric, rest)
			r.axes, square = append(r.axes, sampleAxis{z: residue}), ir.Add(square, ir.Mul(residue, residue))
		}
		return func(x ir.Expr, symbol int) ir.Expr {
			x = shared(from.name("base"), ir.Metric, ir.Add(x, square))
			return ir.Add(r.addProduct(x, weights, ir.Const(symbol)), loadedOffsets.at(b, ir.Const(symbol)))
		}
	}
}
