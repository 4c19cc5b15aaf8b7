package plan

import (
	"fmt"
	"math"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// Names that the functions around the statements of a Framed detector must declare.
const (
	// Penalties has a row for each step, with what each symbol costs on top of
	// its branch: its priors, and Forbidden unless it is the known one. Step reads
	// row N. SoftOutput reads the rows of its samples, unless costs are stored.
	Penalties = "penalties"
	// Prior holds the priors of the symbol whose LLRs SoftOutput gives.
	Prior = "prior"
)

// Steering says how a frame's known symbols and priors become Penalties.
type Steering struct {
	// Forbidden stands for infinity. To change one symbol of a path changes Ages + 1
	// branches, and so at most Gap of its cost. A path that pays more than Gap for
	// a symbol thus loses to the same path with the known one. With soft output it
	// loses by a further 256 units, which fill an LLR after its prior is taken off.
	// It is 0 where no symbol is known.
	Forbidden int64
	// PriorUnit is the cost of one unit of a prior.
	PriorUnit int64
	// Labels holds the bits of each symbol.
	Labels []int64
}

func (b *builder) newSteering() *Steering {
	d, s := b.d, new(Steering)
	if d.SoftBits > 0 {
		s.PriorUnit = 1 << (d.LLRShift - b.paths.unitBits)
	}
	if knowsSymbols(d) {
		s.Forbidden = d.Ranges.Gap>>b.paths.unitBits + 1 + 256*s.PriorUnit
	}
	for _, edge := range b.trellis.Edges[:b.trellis.Symbols] {
		s.Labels = append(s.Labels, int64(edge.Label))
	}
	return s
}

// metricMagnitude is that of the bounds with room for Forbidden, which a
// candidate can hold once for each age and once for its own symbol.
func (b *builder) metricMagnitude(steps int) int64 {
	magnitude := b.bounds.MetricMagnitude(steps)
	if b.steering == nil {
		return magnitude
	}
	times := int64(b.trellis.Ages() + 2)
	if b.steering.Forbidden > (math.MaxInt64-magnitude)/times {
		return math.MaxInt64
	}
	return magnitude + times*b.steering.Forbidden
}

// steeredCosts adds the penalty of its symbol to each branch.
type steeredCosts struct{ costModel }

func (c steeredCosts) at(b *builder, sample ir.Expr) stateCosts {
	costs, penalties := c.costModel.at(b, sample), b.penalties(sample)
	return func(from path) branchCost {
		cost := costs(from)
		return func(x ir.Expr, symbol int) ir.Expr { return ir.Add(cost(x, symbol), penalties[symbol]) }
	}
}

// unsteered returns the costs that the samples give.
func unsteered(c costModel) costModel {
	if steered, ok := c.(steeredCosts); ok {
		return steered.costModel
	}
	return c
}

// penalties loads the row of a step, or returns zeros if nothing steers the search.
func (b *builder) penalties(step ir.Expr) []ir.Expr {
	row := make([]ir.Expr, b.trellis.Symbols)
	for a := range row {
		if row[a] = ir.Const(0); b.steering != nil {
			row[a] = b.let(fmt.Sprint("penalty", a), b.metric(), b.widen(ir.Array{Name: Penalties, Row: step}.At(ir.Const(a))))
		}
	}
	return row
}

// ownPrior returns what the prior of a label bit added to the paths on which it is 1.
func (b *builder) ownPrior(bit int) ir.Expr {
	if b.steering == nil || !b.d.Priors {
		return ir.Const(0)
	}
	return ir.Mul(ir.Const(b.steering.PriorUnit), ir.Cast{Type: ir.Metric, X: ir.Array{Name: Prior}.At(ir.Const(bit))})
}

// ReplaysPenalties reports whether SoftOutput reads Penalties.
func ReplaysPenalties(d *quant.Detector) bool { return d.Framed() && !StoresCosts(d) }
