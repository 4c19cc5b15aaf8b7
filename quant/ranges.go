package quant

import (
	"math"
	"slices"
)

// Ranges hold for every input. A complex value has one range for both axes.
type Ranges struct {
	// Code is an input code after saturation.
	Code Interval
	// Sum is bias + Σ taps·codes + half, before the shift.
	Sum Interval
	// Sample is z, after the shift and the clamp.
	Sample Interval
	// Cost is the cost of any one branch.
	Cost Interval
	// Spread bounds the difference of any two path metrics.
	Spread int64
	// Gap bounds the difference of two candidates that meet in one state.
	Gap int64
}

// Half returns the constant that makes the shift round to nearest.
func (n *Integers) Half() int64 { return int64(1) << n.Shift >> 1 }

func (d *Detector) deriveRanges() {
	r := &d.Ranges
	r.Code = Signed(d.InputBits)
	re, im := point(d.Bias.Re+d.Half()), point(d.Bias.Im+d.Half())
	for _, tap := range d.Taps {
		re = re.Add(r.Code.Scale(tap.Re)).Add(r.Code.Scale(-tap.Im))
		im = im.Add(r.Code.Scale(tap.Re)).Add(r.Code.Scale(tap.Im))
	}
	r.Sum = re
	if d.Complex {
		r.Sum = re.Union(im)
	}
	word := Signed(d.SampleBits)
	r.Sample = Interval{word.clamp(r.Sum.Min >> d.Shift), word.clamp(r.Sum.Max >> d.Shift)}
	d.deriveMetricRanges()
}

// deriveMetricRanges bounds what a detector compares. With D = Leads():
//
//	Spread = max D[s][t]
//	Gap    = max D[from(a)][from(b)] + CostGap(a, b), over edges a, b into one state
func (d *Detector) deriveMetricRanges() {
	r, t := &d.Ranges, d.Trellis()
	r.Cost = d.costsRange()
	differences := d.Leads()
	for s, into := range t.Into {
		r.Spread = max(r.Spread, slices.Max(differences[s]))
		for _, a := range into {
			for _, b := range into {
				r.Gap = max(r.Gap, differences[t.Edges[a].From][t.Edges[b].From]+d.CostGap(a, b))
			}
		}
	}
	limit := max(r.Spread, r.Gap, 1)
	d.MetricBits = Interval{-limit, limit}.Bits()
}

func (d *Detector) costsRange() Interval {
	z, all := d.Ranges.Sample, Interval{math.MaxInt64, math.MinInt64}
	for b, w := range d.Weights {
		all = all.Union(z.Scale(w.Re).Add(z.Scale(w.Im)).Add(point(d.Offsets[b])))
	}
	return all
}

// CostGap returns the most that branch a can cost above branch b:
//
//	max over z of (Weights[a] − Weights[b])·z + Offsets[a] − Offsets[b].
func (d *Detector) CostGap(a, b int) int64 {
	z := d.Ranges.Sample
	re, im := d.Weights[a].Re-d.Weights[b].Re, d.Weights[a].Im-d.Weights[b].Im
	return max(re*z.Min, re*z.Max) + max(im*z.Min, im*z.Max) + d.Offsets[a] - d.Offsets[b]
}

// differenceWork caps the branch pairs that Leads visits in search of a fixed point.
const differenceWork = 1 << 24

// Leads returns, for each pair of states, a bound D[s][t] on the path metric
// difference metric[s] − metric[t], at every step of every input. It takes time
// and memory in proportion to the square of the trellis.
//
// The bounds grow from the all-zero start until a step adds nothing, which
// makes them an inductive invariant. If that takes too long they are joined
// with the bounds that hold after any start, once each state has been able to
// reach each other.
func (d *Detector) Leads() [][]int64 {
	bounds, ages := d.uniformDifferences(0), d.Trellis().Ages()
	steps := max(ages, min(1000, differenceWork/(len(d.Weights)*len(d.Weights))))
	for range steps {
		if !raise(bounds, d.stepDifferences(bounds)) {
			return bounds
		}
	}
	settled := d.uniformDifferences(math.MaxInt64 / 2)
	for range ages {
		settled = d.stepDifferences(settled)
	}
	raise(bounds, settled)
	return bounds
}

func (d *Detector) uniformDifferences(bound int64) [][]int64 {
	bounds := make([][]int64, d.States())
	for s := range bounds {
		bounds[s] = slices.Repeat([]int64{bound}, len(bounds))
		bounds[s][s] = 0
	}
	return bounds
}

// stepDifferences advances the bounds one step. Whichever edge t keeps, s pays
// no more than any one of its own:
//
//	D'[s][t] = max over b into t of min over a into s of D[from(a)][from(b)] + CostGap(a, b).
func (d *Detector) stepDifferences(bounds [][]int64) [][]int64 {
	graph := d.Trellis()
	next := d.uniformDifferences(math.MinInt64)
	for s, into := range graph.Into {
		for b, rival := range graph.Edges {
			if rival.To == s {
				continue
			}
			least := int64(math.MaxInt64)
			for _, a := range into {
				least = min(least, bounds[graph.Edges[a].From][rival.From]+d.CostGap(a, b))
			}
			next[s][rival.To] = max(next[s][rival.To], least)
		}
	}
	return next
}

// raise lifts each bound to that in other and reports whether any moved.
func raise(bounds, other [][]int64) bool {
	moved := false
	for s, row := range other {
		for t, bound := range row {
			if bound > bounds[s][t] {
				bounds[s][t], moved = bound, true
			}
		}
	}
	return moved
}
