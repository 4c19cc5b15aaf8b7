package quant

import (
	"math"
	"math/bits"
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
	// Cost is the cost of any one branch, with its priors. With Feedback that is
	// the whole of |z − y|² − μ·|x|².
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
	if d.Loadable {
		d.deriveLoadableRanges()
		return
	}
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
	d.boundCosts()
	if d.Framed() {
		var widest int64
		for a := range t.Edges {
			for b := range t.Edges {
				widest = max(widest, d.CostGap(a, b))
			}
		}
		d.boundByReach(widest)
		return
	}
	differences := d.Leads()
	for s, into := range t.Into {
		r.Spread = max(r.Spread, slices.Max(differences[s]))
		for _, a := range into {
			for _, b := range into {
				r.Gap = max(r.Gap, differences[t.Edges[a].From][t.Edges[b].From]+d.CostGap(a, b))
			}
		}
	}
	d.sizeMetrics()
}

// boundByReach needs only G, the widest gap between two costs. Every live state
// is A = Ages allowed steps from every state that was live then, so
//
//	Spread = A·G,  Gap = (A + 1)·G.
func (d *Detector) boundByReach(widest int64) {
	ages := int64(d.Trellis().Ages())
	d.Ranges.Spread, d.Ranges.Gap = ages*widest, (ages+1)*widest
	d.sizeMetrics()
}

func (d *Detector) sizeMetrics() {
	limit := max(d.Ranges.Spread, d.Ranges.Gap, 1)
	d.MetricBits = Interval{-limit, limit}.Bits()
}

// boundCosts finds the range of each branch's cost, and of all of them.
func (d *Detector) boundCosts() {
	switch {
	case d.Weights != nil:
		d.costs = make([]Interval, d.Branches())
		for b, w := range d.Weights {
			d.costs[b] = d.affineRange(w, d.Offsets[b])
		}
	case d.Metric == Pattern:
		d.costs = d.patternCosts()
	default:
		d.boundTails()
		d.costs = make([]Interval, d.Branches())
		for b := range d.costs {
			d.costs[b] = d.feedbackCost(b)
		}
	}
	all := nothing
	for _, cost := range d.costs {
		all = all.Union(cost)
	}
	d.Ranges.Cost = all.Add(d.PriorRange())
}

// PriorRange returns what priors can add to a branch: bits·[−128, 127]·2^LLRShift.
func (d *Detector) PriorRange() Interval {
	if !d.Priors {
		return Interval{}
	}
	return Signed(8).Scale(int64(d.Ratios()) << d.LLRShift)
}

// CostGap returns the most that branch a can cost above branch b in one step.
// With a branch table that is
//
//	max over z of (Weights[a] − Weights[b])·z + Offsets[a] − Offsets[b],
//
// and priors add 128·2^LLRShift for each label bit in which the two differ.
func (d *Detector) CostGap(a, b int) (gap int64) {
	switch {
	case a == b:
		return 0
	case d.Loadable:
		return d.Ranges.Cost.Max - d.Ranges.Cost.Min
	case d.Weights != nil:
		z := d.Ranges.Sample
		re, im := d.Weights[a].Re-d.Weights[b].Re, d.Weights[a].Im-d.Weights[b].Im
		gap = max(re*z.Min, re*z.Max) + max(im*z.Min, im*z.Max) + d.Offsets[a] - d.Offsets[b]
	case d.Metric == Pattern:
		gap = d.costs[a].Max - d.costs[b].Min
	default:
		gap = d.feedbackGap(a, b)
	}
	if d.Priors {
		edges := d.Trellis().Edges
		gap += int64(bits.OnesCount(uint(edges[a].Label^edges[b].Label))) * 128 << d.LLRShift
	}
	return gap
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
// reach each other. A Framed or Loadable detector has Spread for every pair of
// live states.
func (d *Detector) Leads() [][]int64 {
	if d.Framed() || d.Loadable {
		return d.uniformDifferences(d.Ranges.Spread)
	}
	bounds, ages := d.uniformDifferences(0), d.Trellis().Ages()
	steps := max(ages, min(1000, differenceWork/(d.Branches()*d.Branches())))
	if d.Weights == nil {
		// Costs bounded apart seldom reach a fixed point later than this.
		steps = min(steps, 2*ages+2)
	}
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
