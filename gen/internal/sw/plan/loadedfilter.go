package plan

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// The Fields of the filter.
const (
	loadedTaps    loaded = "filterWeights"
	loadedStarts  loaded = "filterStarts"
	loadedScaling loaded = "filterScaling"
)

const (
	// WeightsBefore and weightsAfter are the zeros around the loaded weights of an
	// axis, which let vector code read them in whole groups.
	WeightsBefore, weightsAfter = 2, 4
	// dotGroup is the 16-bit products that most processors make at once. A C
	// compiler vectorizes a loop over a multiple of it at its usual settings.
	dotGroup = 8
)

// lift returns what keeps the sum of a loadable filter from being negative. It is
// a power of two that every shift divides.
func lift(d *quant.Detector) int64 {
	return 1 << max(int64(d.Ranges.Sum.Bits()-1), d.LoadLimits().Shift.Max)
}

// Fields names those of a loadable filter: the weights of each axis, which begin
// at WeightsBefore; the start of each axis's sum; and the pair of the shift and of
// what is taken off after it.
func (f Filter) Fields() (weights []string, starts, scaling string) {
	for axis := range f.Axes {
		weights = append(weights, string(loadedTaps.axis(f.d, axis)))
	}
	return weights, string(loadedStarts), string(loadedScaling)
}

// weightType holds the taps of a loadable filter, and for a complex one their negatives.
func weightType(d *quant.Detector) ir.Type {
	if d.Complex && d.CoefficientBits == quant.MaxBits {
		return ir.Sum
	}
	return ir.Sample
}

func (f Filter) load(l *loader) {
	d, axes, lifted := f.d, f.d.Axes(), ir.Cast{Type: ir.Sum, X: ir.Const(lift(f.d))}
	end := WeightsBefore + f.History + f.Stride
	l.comment("The weights of the FFE, in the order of the codes.")
	for axis := range axes {
		weights := l.declare(loadedTaps.axis(d, axis), weightType(d), end+weightsAfter, "the weights of the FFE, between zeros")
		for i := range end + weightsAfter {
			if i < end-len(d.Taps)*axes || i >= end {
				l.set(weights.At(ir.Const(i)), ir.Const(0))
			}
		}
		l.loop("k", len(d.Taps), func(k ir.Expr) {
			k = ir.Mul(ir.Const(axes), k)
			re, im := ir.Array{Name: Taps}.At(k), ir.Array{Name: Taps}.At(ir.Add(k, ir.Const(1)))
			for i, weight := range [2][]ir.Expr{{re, ir.Mul(ir.Const(-1), im)}, {im, re}}[axis][:axes] {
				l.set(weights.At(ir.Sub(ir.Const(end-axes+i), k)), ir.Cast{Type: weightType(d), X: weight})
			}
		})
	}
	starts := l.declare(loadedStarts, ir.Sum, axes, "its bias and rounding, and a lift that keeps its sum from being negative")
	scaling := l.declare(loadedScaling, ir.Sum, 2, "its shift, and the lift after the shift")
	l.comment(fmt.Sprintf("Its sum is lifted by %d, so that no negative value is shifted.", lift(d)))
	half := l.let("half", ir.Sum, ir.Shift(ir.Binary{Op: ir.Left, A: ir.Cast{Type: ir.Sum, X: ir.Const(1)}, B: Shift}, ir.Right, 1))
	for axis := range axes {
		bias := ir.Cast{Type: ir.Sum, X: ir.Array{Name: Bias}.At(ir.Const(axis))}
		l.set(starts.At(ir.Const(axis)), ir.Add(ir.Add(bias, half), lifted))
	}
	l.set(scaling.At(ir.Const(0)), Shift)
	l.set(scaling.At(ir.Const(1)), ir.Binary{Op: ir.Right, A: lifted, B: Shift})
}

// LoopedCode is Code for a compiler that vectorizes loops. It differs only for a
// loadable filter, whose weights are no constants to fold.
func (f Filter) LoopedCode() []ir.Stmt {
	if !f.d.Loadable {
		return f.Code()
	}
	return f.loadedCode((f.History + f.Stride) / dotGroup * dotGroup)
}

// loadedCode is Code for the weights that a Loader stored. It takes the first
// codes in a loop.
func (f Filter) loadedCode(inLoop int) []ir.Stmt {
	d, b := f.d, &builder{d: f.d}
	sums := make([]ir.Var, d.Axes())
	accumulate := func(i ir.Expr) {
		for axis, sum := range sums {
			weight := loadedTaps.axis(d, axis).array().At(ir.Add(i, ir.Const(WeightsBefore)))
			b.set(sum, ir.Add(sum, ir.Mul(ir.Cast{Type: ir.Sum, X: weight}, ir.Cast{Type: ir.Sum, X: ir.Array{Name: Window}.At(i)})))
		}
	}
	return b.block(func() {
		for axis := range sums {
			sums[axis] = b.let("sum"+axisSuffix(d, axis), ir.Sum, loadedStarts.array().At(ir.Const(axis)))
		}
		if inLoop > 0 {
			b.loop("i", inLoop, accumulate)
		}
		for i := inLoop; i < f.History+f.Stride; i++ {
			accumulate(ir.Const(i))
		}
		b.comment("Shift, take off the lift, and clamp. The mask only tells the compiler that the shift is in range.")
		shift := b.let("shift", ir.Sum, ir.Binary{Op: ir.Mask, A: loadedScaling.array().At(ir.Const(0)), B: ir.Const(f.SumBits - 1)})
		for axis, sum := range sums {
			b.set(sum, ir.Sub(ir.Binary{Op: ir.Right, A: sum, B: shift}, loadedScaling.array().At(ir.Const(1))))
			b.raise(sum, ir.Const(d.Ranges.Sample.Min))
			b.lower(sum, ir.Const(d.Ranges.Sample.Max))
			f.store(b, axis, sum)
		}
	})
}
