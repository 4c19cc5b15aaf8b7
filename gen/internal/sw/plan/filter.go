package plan

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// Filter is the feed-forward equalizer (FFE) as real dot products, whatever the signal:
//
//	z[axis][n] = clamp((Start + Σ Weights[i]·codes[n·Stride + i]) >> Shift)
//
// where codes begins with History codes from before symbol 0.
type Filter struct {
	Stride, History int
	Axes            []Dot
	// SumBits is 32 or 64, and holds every partial sum.
	SumBits int
	d       *quant.Detector
}

// Dot is the sum for one axis. Start includes the bias and the rounding.
type Dot struct {
	Start   int64
	Weights []int64
}

// NewFilter lays the taps out in the order of the codes.
func NewFilter(d *quant.Detector) Filter {
	axes, span := d.Axes(), max(len(d.Taps), d.Oversampling)
	f := Filter{Stride: d.CodesPerSymbol(), History: (span - d.Oversampling) * axes, SumBits: wordBits(d.SumMagnitude()), d: d}
	if d.Loadable {
		f.SumBits = wordBits(lift(d) + d.SumMagnitude())
	}
	for axis := range axes {
		dot := Dot{Start: part(d.Bias, axis) + d.Half(), Weights: make([]int64, span*axes)}
		for k, tap := range d.Taps {
			product := [2][]int64{{tap.Re, -tap.Im}, {tap.Im, tap.Re}}[axis]
			copy(dot.Weights[(span-1-k)*axes:], product[:axes])
		}
		f.Axes = append(f.Axes, dot)
	}
	return f
}

// limits returns the least sum that needs no clamp, and the width of the range.
func (f Filter) limits() (floor, ceiling int64) {
	z := f.d.Ranges.Sample
	return z.Min << f.d.Shift, (z.Max-z.Min+1)<<f.d.Shift - 1
}

// Code computes sample N from the Window of codes that starts at N·Stride. The
// sum counts from the lowest sample, so that no negative value is shifted, and
// codes of equal weight share one product.
func (f Filter) Code() []ir.Stmt {
	if f.d.Loadable {
		return f.loadedCode(0)
	}
	floor, ceiling := f.limits()
	b := &builder{d: f.d}
	return b.block(func() {
		for axis, dot := range f.Axes {
			name := "sum" + axisSuffix(f.d, axis)
			b.comment(fmt.Sprintf("The bias and the rounding, less the lowest sample of %d before the shift.", f.d.Ranges.Sample.Min))
			sum := b.let(name, ir.Sum, ir.Const(dot.Start-floor))
			for _, size := range magnitudes(dot.Weights) {
				b.set(sum, ir.Add(sum, f.product(dot.Weights, size)))
			}
			b.raise(sum, ir.Const(0))
			b.lower(sum, ir.Const(ceiling))
			f.store(b, axis, ir.Add(ir.Shift(sum, ir.Right, f.d.Shift), ir.Const(f.d.Ranges.Sample.Min)))
		}
	})
}

// store emits the assignment of one axis of sample N.
func (f Filter) store(b *builder, axis int, sample ir.Expr) {
	z := ir.Array{Owner: "d", Name: "samples", Row: ir.Const(axis)}
	b.set(z.At(ir.Add(N, ir.Const(Lookback(f.d)))), ir.Cast{Type: ir.Sample, X: sample})
}

// product returns the terms of a dot product whose weights are ±size.
func (f Filter) product(weights []int64, size int64) ir.Expr {
	factor := weights[slices.IndexFunc(weights, func(w int64) bool { return abs(w) == size })]
	var terms ir.Expr = ir.Const(0)
	for i, w := range weights {
		if abs(w) == size {
			x := ir.Cast{Type: ir.Sum, X: ir.Array{Name: Window}.At(ir.Const(i))}
			terms = ir.Add(terms, ir.Mul(ir.Const(w/factor), x))
		}
	}
	return ir.Mul(ir.Const(factor), terms)
}

// magnitudes returns the distinct magnitudes above zero, in order of first use.
func magnitudes(values []int64) []int64 {
	var sizes []int64
	for _, v := range values {
		if v != 0 && !slices.Contains(sizes, abs(v)) {
			sizes = append(sizes, abs(v))
		}
	}
	return sizes
}
