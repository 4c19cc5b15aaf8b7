package plan

import (
	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// StoresCosts reports whether a trellis has the field Costs. Soft output goes
// back over the costs of the last Lag steps, and only those of a branch table can
// be computed again from the samples.
func StoresCosts(d *quant.Detector) bool { return d.SoftBits > 0 && !tabulated(d) }

func costsRow(owner string, row ir.Expr) ir.Array {
	return ir.Array{Owner: owner, Name: Costs, Row: row}
}

// recordedCosts is a costModel that also hands each cost to keep.
type recordedCosts struct {
	costModel
	keep func(branch, cost ir.Expr)
}

func (c recordedCosts) at(b *builder, sample ir.Expr) stateCosts {
	costs := c.costModel.at(b, sample)
	return func(from path) branchCost {
		cost := costs(from)
		return func(x ir.Expr, symbol int) ir.Expr {
			named := b.let(b.branchName("cost", from.state, from.slot, symbol), ir.Metric, cost(ir.Const(0), symbol))
			c.keep(b.trellis.branch(from.state, symbol), named)
			return ir.Add(x, named)
		}
	}
}

// storedCosts reads the costs of a step of the window, the oldest being step 0.
type storedCosts struct {
	// fresh holds those of step Lag by branch, where they are still in variables.
	fresh map[ir.Expr]ir.Expr
}

func (c storedCosts) at(b *builder, step ir.Expr) stateCosts {
	return func(from path) branchCost {
		return func(x ir.Expr, symbol int) ir.Expr {
			branch := b.trellis.branch(from.state, symbol)
			if c.fresh != nil && step == ir.Const(Lag(b.d)) {
				return ir.Add(x, c.fresh[branch])
			}
			return ir.Add(x, costsRow(Cur, step).At(branch))
		}
	}
}

// storeInWindow makes a scalar step write its costs to the last row of Costs,
// and soft output read them all from there.
func (b *builder) storeInWindow() {
	b.replayed = storedCosts{}
	b.costs = recordedCosts{b.costs, func(branch, cost ir.Expr) { b.set(costsRow(Cur, ir.Const(Lag(b.d))).At(branch), cost) }}
}

// storeInLanes is storeInWindow for a step that gives its own LLRs, and so needs
// no row for its own costs.
func (b *builder) storeInLanes() {
	fresh, lag := map[ir.Expr]ir.Expr{}, Lag(b.d)
	b.replayed = storedCosts{fresh}
	b.costs = recordedCosts{b.costs, func(branch, cost ir.Expr) {
		if fresh[branch] = cost; lag > 0 {
			b.set(costsRow(Next, ir.Const(lag-1)).At(branch), cost)
		}
	}}
}

// slideCosts emits the move of the older costs to the next trellis.
func (b *builder) slideCosts() {
	const k = ir.Var("k")
	b.comment("The stored costs grow one step older.")
	b.emit(ir.For{Index: k, From: ir.Const(1), To: ir.Const(Lag(b.d)), Body: b.block(func() {
		b.each("branch", b.d.Branches(), func(branch ir.Expr) {
			b.set(costsRow(Next, ir.Sub(k, ir.Const(1))).At(branch), costsRow(Cur, k).At(branch))
		})
	})})
}
