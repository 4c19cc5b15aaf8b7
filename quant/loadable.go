package quant

import "math/bits"

// LoadableRanges hold for every input and for every content of a loadable
// detector's registers. A complex value has one range for both axes.
type LoadableRanges struct {
	// These are the registers. Each range is that of a whole word.
	Tap, Bias, Shift, Weight, Offset Interval
	// Target and Energy take the place of Weight and Offset with Feedback.
	Target, Energy Interval
	// Cost is the cost of any one branch.
	Cost Interval
	// Spread and Gap are as in Ranges, and LookAheadGap as the method of that name.
	Spread, Gap, LookAheadGap int64
}

// LoadableRanges returns the ranges of d with room for a filter of that many
// taps. Any state is A = Ages steps from any other, so with C = Cost.Max − Cost.Min
//
//	|bias| ≤ taps·axes·max|tap|·max|code|, which cancels any level of the codes
//	Cost = axes·Weight·z + Offset, with z over all of SampleBits
//	Spread = A·C,  Gap = (A + 1)·C,  LookAheadGap = 2·A·C.
//
// With Feedback, Cost = axes·(z − y)² − Energy·|x|² for |y| ≤ Y of loadableTable.
func (d *Detector) LoadableRanges(taps int) LoadableRanges {
	limits := d.LoadLimits()
	r := LoadableRanges{Tap: limits.Tap, Bias: d.loadableBias(taps), Target: limits.Target, Energy: limits.Energy}
	r.Shift = Interval{Max: int64(max(r.Bias.Bits()-1, d.Shift))}.wholeWord()
	z, axes := Signed(d.SampleBits), int64(d.Axes())
	if d.Weights == nil {
		y := Interval{-d.loadableReach(), d.loadableReach()}
		r.Cost = z.Add(y).square().Scale(axes).Add(r.Energy.Scale(-d.levelPower()))
	} else {
		r.Weight, r.Offset = d.loadableTable()
		r.Cost = z.Scale(r.Weight.Min).Union(z.Scale(r.Weight.Max)).Scale(axes).Add(r.Offset)
	}
	r.Cost = r.Cost.Add(d.PriorRange())
	ages, perStep := int64(d.Trellis().Ages()), r.Cost.Max-r.Cost.Min
	r.Spread, r.Gap, r.LookAheadGap = ages*perStep, (ages+1)*perStep, 2*ages*perStep
	return r
}

func (d *Detector) loadableBias(taps int) Interval {
	reach := Signed(d.CoefficientBits).Min * Signed(d.InputBits).Min * int64(taps*d.Axes())
	reach = max(reach, d.Bias.Re, -d.Bias.Re, d.Bias.Im, -d.Bias.Im)
	return Interval{-reach, reach}.wholeWord()
}

// loadableReach returns Y, which bounds each axis of the noiseless sample.
func (d *Detector) loadableReach() int64 {
	return d.levelReach() * int64(len(d.Target)) << (d.TargetBits - 1)
}

// levelPower returns the largest |x|².
func (n *Integers) levelPower() (power int64) {
	for _, x := range n.Levels {
		power = max(power, x.dot(x))
	}
	return power
}

// deriveLoadableRanges makes Ranges hold for all Coefficients within LoadLimits:
//
//	Sum = Bias + [0, half at the largest shift] ± taps·axes·max|tap|·max|code|.
func (d *Detector) deriveLoadableRanges() {
	r, limits := &d.Ranges, d.LoadLimits()
	products := limits.Tap.Min * r.Code.Min * int64(len(d.Taps)*d.Axes())
	r.Sum = limits.Bias.Add(Interval{-products, products + 1<<limits.Shift.Max>>1})
	r.Sample = Signed(d.SampleBits)
	r.Cost = d.LoadableRanges(len(d.Taps)).Cost
	d.boundByReach(r.Cost.Max - r.Cost.Min)
}

// loadableTable returns words that hold d's table, and that of any target of
// TargetBits in the same metric whose energy term is no larger than the
// target's own energy. With X = max(|Re x| + |Im x|) over the levels, and
// Y = 2^(TargetBits−1)·X·len(Target), which bounds the noiseless sample:
//
//	Euclidean    |weight| ≤ 2·Y,  offset ≤ axes·Y²
//	Correlation  |weight| ≤ 2·X,  offset ≤ 4·axes·X·Y
//
// The offsets of a Loadable detector also have room for max|Energy|·max|x|².
func (d *Detector) loadableTable() (weight, offset Interval) {
	level, sample, axes := d.levelReach(), d.loadableReach(), int64(d.Axes())
	weight, offset = Interval{-2 * sample, 2 * sample}, Interval{Max: axes * sample * sample}
	if d.Metric == Correlation {
		weight, offset = Interval{-2 * level, 2 * level}, Interval{Max: 4 * axes * level * sample}
	}
	if d.Loadable {
		offset.Max += d.LoadLimits().Energy.magnitude() * d.levelPower()
	}
	for b, w := range d.Weights {
		weight, offset = weight.Union(point(w.Re)).Union(point(w.Im)), offset.Union(point(d.Offsets[b]))
	}
	return weight.wholeWord(), offset.wholeWord()
}

// wholeWord returns the range of the narrowest word that holds v. The word is
// signed only if v goes below 0.
func (v Interval) wholeWord() Interval {
	if v.Min < 0 {
		return Signed(v.Bits())
	}
	return Interval{Max: 1<<max(bits.Len64(uint64(v.Max)), 1) - 1}
}
