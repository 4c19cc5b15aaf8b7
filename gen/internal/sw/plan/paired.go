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
	d, digitBits := s.Detector, s.Survivors.DigitBits
	if s.Looped || d.States() == 1 || s.MetricBits > halfBits || halfBits%digitBits != 0 || (d.Depth+1)*digitBits > halfBits {
		return nil
	}
	b := &builder{d: d, paired: true}
	return b.block(func() {
		r := ring{Survivors: s.Survivors}
		b.comment("The newest symbol takes the place of the oldest in the ring.")
		r.unit = b.let("unit", ir.Pair, ir.Binary{Op: ir.Left, A: ir.Cast{Type: ir.Pair, X: ir.Const(1)}, B: r.shift(0)})
		r.keep = b.let("keep", ir.Pair, ir.Sub(ir.Const(-1), ir.Mul(ir.Const(1<<digitBits-1), r.unit)))
		b.step(r, nil)
	})
}

// ring records symbols in the high half of a Pair.
type ring struct {
	Survivors
	// unit is 1 in the place of the newest symbol, and keep clears that place.
	unit, keep ir.Var
}

// shift returns the place of the symbol of an age after step N.
func (r ring) shift(age int) ir.Expr {
	digits := ir.Sub(ir.Const(age-1), N)
	return ir.Add(ir.Binary{Op: ir.Mask, A: ir.Mul(ir.Const(r.DigitBits), digits), B: ir.Const(halfBits - 1)}, ir.Const(halfBits))
}

func (r ring) leave(b *builder, group ir.Expr, j int) path {
	stored := ir.Array{Owner: Cur, Name: Metrics}.At(butterfliesOf(b.d).source(group, j))
	return path{metric: ir.Binary{Op: ir.Mask, A: stored, B: r.keep}}
}

func (r ring) enter(b *builder, s ir.Expr, newest int, kept *contest) []ir.Expr {
	b.set(kept.least, ir.Add(kept.least, ir.Mul(ir.Const(newest), r.unit)))
	b.set(ir.Array{Owner: Next, Name: Metrics}.At(s), kept.least)
	return nil
}

func (r ring) oldest(b *builder, best *contest) ir.Expr {
	return r.digit(ir.Binary{Op: ir.Right, A: best.least, B: r.shift(b.d.Depth)})
}
