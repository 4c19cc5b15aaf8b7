package plan

import "github.com/cse-gen/cse-gen/gen/internal/sw/ir"

const halfBits = 32

// PairedStep returns Step for a trellis that has only Metrics, each a Pair, or
// nil if the design does not fit. One conditional move then chooses a metric
// and its survivor, which on a 64-bit processor saves a third of the work.
//
// The low half of a Pair is the metric plus 2³¹, so no sum borrows from the high
// half. That is a ring: after k steps it is the survivor rotated right by k digits.
func (s *Scalar) PairedStep() []ir.Stmt {
	if !s.pairable() {
		return nil
	}
	b, digitBits := &builder{d: s.Detector, trellis: s.trellis, costs: s.costs, steering: s.Steering, paired: true}, s.Survivors.DigitBits
	return b.block(func() {
		r := ring{Survivors: s.Survivors}
		b.comment("The newest symbol takes the place of the oldest in the ring.")
		lowest := ir.Shift(ir.Cast{Type: ir.Pair, X: ir.Const(1)}, ir.Left, halfBits)
		r.unit = b.let("unit", ir.Pair, ir.Binary{Op: ir.Left, A: lowest, B: r.place(0)})
		r.keep = b.let("keep", ir.Pair, ir.Sub(ir.Const(-1), ir.Mul(ir.Const(1<<digitBits-1), r.unit)))
		b.step(r)
	})
}

// pairable reports whether a metric and the symbols of ages 0 to Depth each fit
// half a Pair, in straight-line code whose states name their newest symbol.
// A ring has no fixed place for the symbols that feedback reads.
func (s *Scalar) pairable() bool {
	digitBits := s.Survivors.DigitBits
	return tabulated(s.Detector) && !s.Looped && !s.trellis.parallel() && s.MetricBits <= halfBits &&
		halfBits%digitBits == 0 && (s.Detector.Depth+1)*digitBits <= halfBits
}

// ring records symbols in the high half of a Pair.
type ring struct {
	Survivors
	// unit is 1 in the place of the newest symbol, and keep clears that place.
	unit, keep ir.Var
}

// place returns the bit of the ring at which the symbol of an age lies after
// step N: DigitBits·(age − 1 − N) mod 32.
func (r ring) place(age int) ir.Expr {
	bit := ir.Sub(ir.Const(r.DigitBits*(age-1)), ir.Mul(ir.Const(r.DigitBits), N))
	return ir.Binary{Op: ir.Mask, A: bit, B: ir.Const(halfBits - 1)}
}

func (r ring) leave(_ *builder, state ir.Expr, _ int) path {
	return path{state: state, metric: ir.Binary{Op: ir.Mask, A: ir.Array{Owner: Cur, Name: Metrics}.At(state), B: r.keep}}
}

func (r ring) enter(b *builder, state, newest ir.Expr, kept *selection) []ir.Var {
	b.set(kept.least, ir.Add(kept.least, ir.Mul(newest, r.unit)))
	b.set(ir.Array{Owner: Next, Name: Metrics}.At(state), kept.least)
	return nil
}

func (r ring) oldest(b *builder, best *selection) ir.Expr {
	return r.digit(ir.Binary{Op: ir.Right, A: ir.Shift(best.least, ir.Right, halfBits), B: r.place(b.d.Depth)})
}
