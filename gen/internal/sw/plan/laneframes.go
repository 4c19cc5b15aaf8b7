package plan

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// Arrays that the functions around the statements of LaneFrames must declare.
const (
	// Bars holds, for each symbol, the lowest value of a lane if a step may take
	// the symbol, and else the highest.
	Bars = "bars"
	// Rest takes the Depth symbols of a flush, oldest first.
	Rest = "rest"
)

// LaneFrames is what Lanes need beside Step to run one frame in each lane. It
// gives no LLRs.
type LaneFrames struct {
	// BarredStep takes the place of Step from a known symbol until Ages steps after
	// it, and is nil if none is known. A lane has no room for a large penalty, so
	// its highest value stands for infinity, and marks a state that no path reaches.
	BarredStep []ir.Stmt
	// Drain reads the best survivor of Cur into Rest.
	Drain []ir.Stmt
}

func knowsSymbols(d *quant.Detector) bool { return len(d.Head)+len(d.Tail) > 0 }

// barredBits returns the width that holds the candidates of BarredStep and infinity.
func (b *builder) barredBits() int {
	if !knowsSymbols(b.d) {
		return 0
	}
	return spanBits(b.bounds.CandidateRange().Add(quant.Interval{Max: 1}))
}

func (b *builder) laneFrames() (f LaneFrames) {
	f.Drain = b.block(b.drain)
	if !knowsSymbols(b.d) {
		return f
	}
	// Candidates and metrics have one centre, so that infinity passes from one to the other.
	barred, centre := *b, quant.Signed(b.metricBits).Min-b.bounds.CandidateRange().Min
	barred.costs, barred.centre = barredCosts{b.costs}, &centring{centre, centre}
	f.BarredStep = barred.block(func() { barred.step(b.survivors) })
	b.tables = barred.tables
	return f
}

// barredCosts makes a candidate infinite if its symbol is barred or its state unreached.
type barredCosts struct{ costModel }

func (c barredCosts) at(b *builder, sample ir.Expr) stateCosts {
	costs, lane := c.costModel.at(b, sample), quant.Signed(b.metricBits)
	return func(from path) branchCost {
		cost, unreached := costs(from), b.let(from.name("unreached"), ir.Metric, ir.Const(lane.Min))
		b.emit(ir.IfLess{
			A: ir.Const(lane.Max - 1), B: ir.Array{Owner: Cur, Name: Metrics}.At(from.state),
			Then: []ir.Set{{Target: unreached, X: ir.Const(lane.Max)}},
		})
		return func(x ir.Expr, symbol int) ir.Expr {
			candidate := b.let(b.branchName("barred", from.state, from.slot, symbol), ir.Metric, cost(x, symbol))
			b.raise(candidate, unreached)
			b.raise(candidate, ir.Array{Name: Bars}.At(ir.Const(symbol)))
			return candidate
		}
	}
}

func (b *builder) drain() {
	s, depth := b.survivors, b.d.Depth
	b.comment("The survivor of the best state. A tie goes to the lowest state.")
	best := b.newSelection("best", wordNames("bestPath", min(s.Words, depth))...)
	for state := range b.trellis.States {
		words := make([]ir.Expr, len(best.carried))
		for word := range words {
			words[word] = ir.Array{Owner: Cur, Name: Paths, Row: ir.Const(word)}.At(ir.Const(state))
			if b.trellis.States == 1 {
				b.let(string(best.carried[word]), ir.Survivor, words[word])
			}
		}
		if b.trellis.States > 1 {
			best.offerAs(fmt.Sprint("metric", state), ir.Array{Owner: Cur, Name: Metrics}.At(ir.Const(state)), words...)
		}
	}
	b.comment("Its symbols, oldest first.")
	for i := range depth {
		word, shift := s.place(depth - 1 - i)
		b.set(ir.Array{Name: Rest}.At(ir.Const(i)), ir.Cast{Type: ir.Decision, X: s.digit(ir.Shift(best.carried[word], ir.Right, shift))})
	}
}
