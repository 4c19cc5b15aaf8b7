package quant

import (
	"math"
	"math/bits"
)

// Interval is a closed range of integers.
type Interval struct{ Min, Max int64 }

// Signed returns the range of a two's complement word.
func Signed(width int) Interval { return Interval{-1 << (width - 1), 1<<(width-1) - 1} }

// Bits returns the least two's complement width that holds v.
func (v Interval) Bits() int {
	return bits.Len64(uint64(max(v.Max, ^v.Min, 0))) + 1
}

// Add returns the range of a sum.
func (v Interval) Add(w Interval) Interval { return Interval{v.Min + w.Min, v.Max + w.Max} }

// Scale returns the range of v times k.
func (v Interval) Scale(k int64) Interval {
	return Interval{min(v.Min*k, v.Max*k), max(v.Min*k, v.Max*k)}
}

// Union returns the least interval that holds both.
func (v Interval) Union(w Interval) Interval { return Interval{min(v.Min, w.Min), max(v.Max, w.Max)} }

func (v Interval) clamp(x int64) int64 { return min(max(x, v.Min), v.Max) }

func point(x int64) Interval { return Interval{x, x} }

// nothing is the start of a union.
var nothing = Interval{math.MaxInt64, math.MinInt64}

// square returns the range of x² for x in v.
func (v Interval) square() Interval {
	near, far := v.clamp(0), v.magnitude()
	return Interval{near * near, far * far}
}
