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

func (c loadedFeedback) work(b *builder) int {
	return c.d.Axes() * (c.d.States()*(len(c.fields(b))+2) + c.d.Branches())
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
	l.branches(1, func(ir.Expr, int) ir.Expr { return ir.Const(0) })
}

func (c loadedFeedback) at(b *builder, index ir.Expr) stateCosts {
	weights := loadedWeights.axes(c.d)
	z := b.loadSample(index, weights)
	return func(from path) branchCost {
		r, shared := sample{b: b}, b.newMemo()
		var square ir.Expr = ir.Const(0)
		for axis, whole := range z.axes {
			var rest ir.Expr = whole.z
			for number, f := range c.fields(b) {
				digits := shared(from.name("digits")+fmt.Sprint("f", number), ir.Survivor, f.of(from))
				rest = ir.Sub(rest, c.table(number, axis).at(b, digits))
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
