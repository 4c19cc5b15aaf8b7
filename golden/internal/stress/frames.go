package stress

import (
	"math"
	"math/rand/v2"

	"github.com/cse-gen/cse-gen/quant"
)

// Extremes returns that many periods of the two extreme codes, in runs.
func Extremes(d *quant.Detector, r *rand.Rand, symbols int) []int16 {
	parity := 0
	return fill(d, symbols, func(int) int64 {
		parity += r.IntN(3) / 2
		return extreme(d, parity)
	})
}

// Priors returns those of a frame, or nil if the detector takes none. Most are
// as large as the LLRs, some are 0, and some are the ends of an int8.
func Priors(d *quant.Detector, r *rand.Rand, symbols int) []int8 {
	if !d.Priors {
		return nil
	}
	priors, usual := make([]int8, symbols*d.Ratios()), 1<<(d.SoftBits-1)
	for i := range priors {
		if kind := r.IntN(16); kind < 4 {
			priors[i] = [...]int8{math.MinInt8, math.MaxInt8, 0, 0}[kind]
		} else {
			priors[i] = int8(r.IntN(2*usual) - usual)
		}
	}
	return priors
}

// Loads returns coefficients for a Loadable detector: the design with every
// value moved a little, random ones, the ends of every word, and the design.
func Loads(d *quant.Detector, r *rand.Rand) []quant.Coefficients {
	limits := d.LoadLimits()
	within := func(v int64, limit quant.Interval) int64 { return min(max(v, limit.Min), limit.Max) }
	near := func(v int64, limit quant.Interval) int64 { return within(v+r.Int64N(5)-2, limit) }
	anywhere := func(_ int64, limit quant.Interval) int64 { return limit.Min + r.Int64N(limit.Max-limit.Min+1) }
	lowest := func(_ int64, limit quant.Interval) int64 { return limit.Min }
	highest := func(_ int64, limit quant.Interval) int64 { return limit.Max }
	either := func(_ int64, limit quant.Interval) int64 { return [...]int64{limit.Min, limit.Max}[r.IntN(2)] }
	same := func(v int64, _ quant.Interval) int64 { return v }

	type choice func(designed int64, limit quant.Interval) int64
	var loads []quant.Coefficients
	for _, recipe := range []struct{ taps, bias, shift, target, energy choice }{
		{near, near, near, near, near},
		{anywhere, same, same, anywhere, same},
		{same, same, same, either, anywhere},
		{lowest, lowest, lowest, lowest, lowest},
		{lowest, highest, highest, highest, highest},
		{either, anywhere, anywhere, either, either},
		{same, same, same, same, same},
	} {
		c := d.Designed()
		set := func(values []quant.Int, choose choice, limit quant.Interval) []quant.Int {
			for i, v := range values {
				if values[i].Re = choose(v.Re, limit); d.Complex {
					values[i].Im = choose(v.Im, limit)
				}
			}
			return values
		}
		set(c.Taps, recipe.taps, limits.Tap)
		if set(c.Target, recipe.target, limits.Target); d.Metric == quant.Correlation {
			c.Target[0].Im = 0
		}
		c.Bias = set([]quant.Int{c.Bias}, recipe.bias, limits.Bias)[0]
		c.Shift, c.Energy = int(recipe.shift(int64(c.Shift), limits.Shift)), recipe.energy(c.Energy, limits.Energy)
		loads = append(loads, c)
	}
	return loads
}
