package plan

import "github.com/cse-gen/cse-gen/gen/internal/code"

const halfBits = 32

// PairedStep returns Step for a trellis that has only Metrics, each a Pair, or
// nil if the design does not fit. One conditional move then chooses a metric
// and its survivor, which on a 64-bit processor saves a third of the work.
//
// The low half of a Pair is the metric plus 2³¹, so no sum borrows from the high
// half. That is a ring: after k steps it is the survivor rotated right by k digits.
func (s *Scalar) PairedStep() []code.Stmt {
	d, digitBits := s.Detector, s.Survivors.DigitBits
	if s.Looped || d.States() == 1 || s.MetricBits > halfBits || halfBits%digitBits != 0 || (d.Depth+1)*digitBits > halfBits {
		return nil
	}
	b := &builder{d: d, paired: true}
	return b.block(func() {
		r := ring{Survivors: s.Survivors}
		b.comment("The newest symbol takes the place of the oldest in the ring.")
		r.unit = b.let("unit", code.Pair, code.Binary{Op: code.Left, A: code.Cast{Type: code.Pair, X: code.Const(1)}, B: r.shift(0)})
		r.keep = b.let("keep", code.Pair, code.Sub(code.Const(-1), code.Mul(code.Const(1<<digitBits-1), r.unit)))
		b.step(r, nil)
	})
}

// ring records symbols in the high half of a Pair.
type ring struct {
	Survivors
	// unit is 1 in the place of the newest symbol, and keep clears that place.
	unit, keep code.Var
}

// shift returns the place of the symbol of an age after step N.
func (r ring) shift(age int) code.Expr {
	digits := code.Sub(code.Const(age-1), N)
	return code.Add(code.Binary{Op: code.Mask, A: code.Mul(code.Const(r.DigitBits), digits), B: code.Const(halfBits - 1)}, code.Const(halfBits))
}

func (r ring) leave(b *builder, group code.Expr, j int) path {
	stored := code.Array{Owner: Cur, Name: Metrics}.At(butterfliesOf(b.d).source(group, j))
	return path{metric: code.Binary{Op: code.Mask, A: stored, B: r.keep}}
}

func (r ring) enter(b *builder, s code.Expr, newest int, kept *contest) []code.Expr {
	b.set(kept.least, code.Add(kept.least, code.Mul(code.Const(newest), r.unit)))
	b.set(code.Array{Owner: Next, Name: Metrics}.At(s), kept.least)
	return nil
}

func (r ring) oldest(b *builder, best *contest) code.Expr {
	return r.digit(code.Binary{Op: code.Right, A: best.least, B: r.shift(b.d.Depth)})
}
