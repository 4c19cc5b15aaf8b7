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

func (d *Detector) deriveMetricRanges() {
	r := &d.Ranges
	r.Cost = d.costsRange()
	lead := d.Leads()
	states, symbols := d.States(), d.Symbols()
	for s := range states {
		r.Spread = max(r.Spread, slices.Max(lead[s]))
		for a := s; a < len(d.Weights); a += states {
			for b := s; b < len(d.Weights); b += states {
				r.Gap = max(r.Gap, lead[a/symbols][b/symbols]+d.costLead(a, b))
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

// costLead returns the most that branch a can cost above branch b.
func (d *Detector) costLead(a, b int) int64 {
	z := d.Ranges.Sample
	re, im := d.Weights[a].Re-d.Weights[b].Re, d.Weights[a].Im-d.Weights[b].Im
	return max(re*z.Min, re*z.Max) + max(im*z.Min, im*z.Max) + d.Offsets[a] - d.Offsets[b]
}

// leadWork caps the branch pairs that Leads visits in search of a fixed point.
const leadWork = 1 << 24

// Leads returns, for each pair of states, a bound lead[s][t] on the path metric
// of s less that of t, at every step of every input. It takes time and memory
// in proportion to the square of the trellis.
//
// The bounds grow from the all-zero start until a step adds nothing, which
// makes them an inductive invariant. If that takes too long they are joined
// with the bounds that hold Memory steps after any start.
func (d *Detector) Leads() [][]int64 {
	lead := d.uniformLeads(0)
	steps := max(d.Memory, min(1000, leadWork/(len(d.Weights)*len(d.Weights))))
	for range steps {
		if !raise(lead, d.stepLeads(lead)) {
			return lead
		}
	}
	settled := d.uniformLeads(math.MaxInt64 / 2)
	for range d.Memory {
		settled = d.stepLeads(settled)
	}
	raise(lead, settled)
	return lead
}

func (d *Detector) uniformLeads(bound int64) [][]int64 {
	lead := make([][]int64, d.States())
	for s := range lead {
		lead[s] = slices.Repeat([]int64{bound}, len(lead))
		lead[s][s] = 0
	}
	return lead
}

// stepLeads advances the bounds one step: whichever branch t keeps, s pays no
// more than any one of its own.
func (d *Detector) stepLeads(lead [][]int64) [][]int64 {
	states, symbols := d.States(), d.Symbols()
	from := make([]int, len(d.Weights))
	for b := range from {
		from[b] = b / symbols
	}
	next := d.uniformLeads(math.MinInt64)
	for s := range states {
		for t := range states {
			for b := t; b < len(from) && s != t; b += states {
				least := int64(math.MaxInt64)
				for a := s; a < len(from); a += states {
					least = min(least, lead[from[a]][from[b]]+d.costLead(a, b))
				}
				next[s][t] = max(next[s][t], least)
			}
		}
	}
	return next
}

// raise lifts each bound to that in other and reports whether any moved.
func raise(lead, other [][]int64) bool {
	moved := false
	for s, row := range other {
		for t, bound := range row {
			if bound > lead[s][t] {
				lead[s][t], moved = bound, true
			}
		}
	}
	return moved
}
