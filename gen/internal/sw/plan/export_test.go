package plan

import (
	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// NewLooped is NewScalar with loops, however small the trellis.
func NewLooped(d *quant.Detector, block int) (*Scalar, error) {
	b, err := newBuilder(d)
	if err != nil {
		return nil, err
	}
	b.looped = d.States() > 1
	return b.scalar(block)
}

// variables are coefficients whose values the plan cannot see.
type variables struct{ constants }

func (v variables) at(b *builder, index ir.Expr) ir.Expr {
	v.constants.at(b, ir.Var("any"))
	return ir.Array{Name: v.Name, Static: true}.At(index)
}

// NewWithVariables is NewScalar with costs whose operands are read from memory.
func NewWithVariables(d *quant.Detector, block int) (*Scalar, error) {
	b, err := newBuilder(d)
	if err != nil {
		return nil, err
	}
	costs, ok := b.costs.(linearCosts)
	if !ok {
		return b.scalar(block)
	}
	for i, weights := range costs.weights {
		costs.weights[i] = variables{weights.(constants)}
	}
	costs.offsets = variables{costs.offsets.(constants)}
	b.costs, b.replayed = costs, costs
	return b.scalar(block)
}

// Separable reports whether a detector gets the fast add-compare-select.
func Separable(d *quant.Detector) bool {
	b, err := newBuilder(d)
	return err == nil && b.separable()
}
