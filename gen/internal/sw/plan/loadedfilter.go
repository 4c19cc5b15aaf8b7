package plan

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// The Fields of the filter.
const (
	loadedTaps    loaded = "filterTaps"
	loadedStarts  loaded = "filterStarts"
	loadedScaling loaded = "filterScaling"
)

// lift returns what keeps the sum of a loadable filter from being negative. It is
// a power of two that every shift divides.
func lift(d *quant.Detector) int64 {
	return 1 << max(int64(d.Ranges.Sum.Bits()-1), d.LoadLimits().Shift.Max)
}

func (f Filter) load(l *loader) {
	d, lifted := f.d, ir.Cast{Type: ir.Sum, X: ir.Const(lift(f.d))}
	taps := l.declare(loadedTaps, ir.Sum, len(d.Taps)*d.Axes(), "the taps of the FFE")
	starts := l.declare(loadedStarts, ir.Sum, d.Axes(), "its bias and rounding, and a lift that keeps its sum from being negative")
	scaling := l.declare(loadedScaling, ir.Sum, 2, "its shift, and the lift after the shift")
	l.comment(fmt.Sprintf("The FFE. Its sum is lifted by %d, so that no negative value is shifted.", lift(d)))
	l.loop("i", len(d.Taps)*d.Axes(), func(i ir.Expr) {
		l.set(taps.At(i), ir.Cast{Type: ir.Sum, X: ir.Array{Name: Taps}.At(i)})
	})
	half := l.let("half", ir.Sum, ir.Shift(ir.Binary{Op: ir.Left, A: ir.Cast{Type: ir.Sum, X: ir.Const(1)}, B: Shift}, ir.Right, 1))
	for axis := range d.Axes() {
		bias := ir.Cast{Type: ir.Sum, X: ir.Array{Name: Bias}.At(ir.Const(axis))}
		l.set(starts.At(ir.Const(axis)), ir.Add(ir.Add(bias, half), lifted))
	}
	l.set(scaling.At(ir.Const(0)), Shift)
	l.set(scaling.At(ir.Const(1)), ir.Binary{Op: ir.Right, A: lifted, B: Shift})
}

// loadedCode is Code for the taps that a Loader stored.
func (f Filter) loadedCode(b *builder) {
	d, axes := f.d, f.d.Axes()
	sums := make([]ir.Var, axes)
	for axis := range sums {
		sums[axis] = b.let("sum"+axisSuffix(d, axis), ir.Sum, loadedStarts.array().At(ir.Const(axis)))
	}
	newest := f.History + f.Stride - axes
	for k := range d.Taps {
		product := func(tapAxis, codeAxis int) ir.Expr {
			code := ir.Cast{Type: ir.Sum, X: ir.Array{Name: Window}.At(ir.Const(newest - k*axes + codeAxis))}
			return ir.Mul(loadedTaps.array().At(ir.Const(k*axes+tapAxis)), code)
		}
		if !d.Complex {
			b.set(sums[0], ir.Add(sums[0], product(0, 0)))
			continue
		}
		b.set(sums[0], ir.Add(sums[0], ir.Sub(product(0, 0), product(1, 1))))
		b.set(sums[1], ir.Add(sums[1], ir.Add(product(0, 1), product(1, 0))))
	}
	b.comment("Shift, take off the lift, and clamp. The mask only tells the compiler that the shift is in range.")
	shift := b.let("shift", ir.Sum, ir.Binary{Op: ir.Mask, A: loadedScaling.array().At(ir.Const(0)), B: ir.Const(f.SumBits - 1)})
	for axis, sum := range sums {
		b.set(sum, ir.Sub(ir.Binary{Op: ir.Right, A: sum, B: shift}, loadedScaling.array().At(ir.Const(1))))
		b.raise(sum, ir.Const(d.Ranges.Sample.Min))
		b.lower(sum, ir.Const(d.Ranges.Sample.Max))
		f.store(b, axis, sum)
	}
}
