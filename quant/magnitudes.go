package quant

import "math"

// The bounds in this file hold for every input. They size the words of a
// detector whose path metrics are normalized and do not wrap. Branch b costs
// cost(b) = w[b]·z + o[b], with w = Weights, o = Offsets and z in Ranges.Sample.

// SumMagnitude bounds every partial sum of the filter, in any order of its
// terms, also where the sum counts from the lowest sample:
//
//	max(|bias + half| + Σ (|Re tap| + |Im tap|)·|Code.Min| + |Sample.Min|·2^shift,
//	    (Sample.Max − Sample.Min + 1)·2^shift − 1).
//
// The shift of a Loadable detector is not known, so its sum must count from 0,
// and the bound is that of Ranges.Sum.
func (d *Detector) SumMagnitude() int64 {
	if d.Loadable {
		return d.Ranges.Sum.magnitude()
	}
	z, sum := d.Ranges.Sample, point(d.Bias.Re+d.Half()).magnitude()
	if d.Complex {
		sum = max(sum, point(d.Bias.Im+d.Half()).magnitude())
	}
	for _, tap := range d.Taps {
		sum += tap.taxicab() * d.Ranges.Code.magnitude()
	}
	return max(sum+point(z.Min).magnitude()<<d.Shift, (z.Max-z.Min+1)<<d.Shift-1)
}

// CostMagnitude bounds every partial sum of a branch cost, and every weight:
//
//	max over b of (|Re w[b]| + |Im w[b]|)·max(|z|, 1) + |o[b]|.
//
// With Feedback it is axes·(|z| + |y|)² + |μ|·|x|², which holds for the square
// and for its expansion. For patterns it is the largest e² + |offset|; see
// PatternRanges for their filters. Priors come on top.
func (d *Detector) CostMagnitude() (most int64) {
	z := max(d.Ranges.Sample.magnitude(), 1)
	switch {
	case d.Metric == Pattern:
		for b, offset := range d.Patterns.Offsets {
			_, e := d.PatternRanges(b)
			most = max(most, e.square().Max+point(offset).magnitude())
		}
	case d.Weights == nil:
		energy := point(d.Energy)
		if d.Loadable {
			energy = d.LoadLimits().Energy
		}
		most = int64(d.Axes())*point(z+d.AimRange().Max).square().Max + energy.magnitude()*d.levelPower()
	case d.Loadable:
		weight, offset := d.loadableTable()
		most = int64(d.Axes())*weight.magnitude()*z + offset.magnitude()
	default:
		for b, w := range d.Weights {
			most = max(most, w.taxicab()*z+point(d.Offsets[b]).magnitude())
		}
	}
	return most + d.PriorRange().magnitude()
}

// MetricMagnitude bounds path metrics, their partial sums and the difference of
// any two, up to a number of steps after the least metric was 0:
//
//	Spread + 2·(steps + 8)·CostMagnitude.
//
// The 8 covers the partial sums inside a step, which may hold differences of
// costs. The result saturates at math.MaxInt64.
func (d *Detector) MetricMagnitude(steps int) int64 {
	cost, terms := d.CostMagnitude(), 2*int64(steps+8)
	if cost > (math.MaxInt64-d.Ranges.Spread)/terms {
		return math.MaxInt64
	}
	return d.Ranges.Spread + terms*cost
}

// CandidateRange bounds the candidates of add-compare-select, where the least
// metric before the step is 0:
//
//	[0, Spread] + Cost.
func (d *Detector) CandidateRange() Interval {
	return d.Ranges.Cost.Add(Interval{0, d.Ranges.Spread})
}

// PathRange bounds the metric of any path or part of a path, up to a number of
// steps after the least metric was 0:
//
//	[0, Spread] + steps·(Cost ∪ {0}).
func (d *Detector) PathRange(steps int) Interval {
	return d.Ranges.Cost.Union(point(0)).Scale(int64(steps)).Add(Interval{0, d.Ranges.Spread})
}

// RelativeCandidateRange bounds the candidates of an add-compare-select that
// compares before it adds what they have in common. With f the first branch
// into a state, b any of them, and c either b or a later one, it is the union of
//
//	[0, Spread] + (w[b] − w[f])·z + o[b] − o[c].
//
// It is for a branch table without priors. After a load, the differences together
// are at most the width W of the costs, which gives [−W, Spread + W].
func (d *Detector) RelativeCandidateRange() Interval {
	if d.Loadable {
		width := d.Ranges.Cost.Max - d.Ranges.Cost.Min
		return Interval{-width, d.Ranges.Spread + width}
	}
	var all Interval
	for _, into := range d.Trellis().Into {
		first := d.Weights[into[0]]
		for i, b := range into {
			weight := Int{d.Weights[b].Re - first.Re, d.Weights[b].Im - first.Im}
			for _, c := range into[i:] {
				all = all.Union(d.affineRange(weight, d.Offsets[b]-d.Offsets[c]))
			}
		}
	}
	return all.Add(Interval{0, d.Ranges.Spread})
}

// NextMetricRange bounds the path metrics one step after the least was 0. The
// new least is at most the mean cost of the M branches that leave the best state:
//
//	[Cost.Min, Spread + max over s and z of (Σ cost(b) over b from s)/M].
//
// Without a fixed table, or with known symbols or priors, it is [Cost.Min, Spread + Cost.Max].
func (d *Detector) NextMetricRange() Interval {
	if d.Weights == nil || d.Loadable || d.Framed() {
		return d.CandidateRange()
	}
	t := d.Trellis()
	weights, offsets := make([]Int, t.States), make([]int64, t.States)
	for b, edge := range t.Edges {
		weights[edge.From] = weights[edge.From].add(d.Weights[b])
		offsets[edge.From] += d.Offsets[b]
	}
	least := d.Ranges.Cost.Min
	for s, weight := range weights {
		least = max(least, d.affineRange(weight, offsets[s]).Max/int64(t.Symbols))
	}
	return Interval{d.Ranges.Cost.Min, least + d.Ranges.Spread}
}

// affineRange returns the range of weight·z + offset.
func (d *Detector) affineRange(weight Int, offset int64) Interval {
	z := d.Ranges.Sample
	return z.Scale(weight.Re).Add(z.Scale(weight.Im)).Add(point(offset))
}

// magnitude returns the largest |x| in v.
func (v Interval) magnitude() int64 { return max(v.Max, -v.Min) }

// taxicab returns |Re| + |Im|.
func (a Int) taxicab() int64 { return point(a.Re).magnitude() + point(a.Im).magnitude() }
