package quant

import "math/bits"

// Cost estimates the hardware at one symbol a clock, in one-bit cells: a full
// adder or a multiplexer with its flip-flop, or a flip-flop alone. It ranks
// designs; synthesis gives the real size.
type Cost struct {
	// Filter is the multipliers, as shifts and adds, and the sum of the taps.
	Filter int
	// Trellis is the branch costs, add-compare-select and the best-state search.
	Trellis int
	// Survivors is the path memory, with that of the LLRs.
	Survivors int
}

// Total returns the sum of the parts.
func (c Cost) Total() int { return c.Filter + c.Trellis + c.Survivors }

// Cost returns the detector's estimated size.
func (d *Detector) Cost() Cost {
	return Cost{d.filterCost(), d.trellisCost(), max(d.Depth, d.History()) * d.stageCost()}
}

// digits returns the signed powers of two that add up to v.
func digits(v int64) int {
	u := uint64(max(v, -v))
	return bits.OnesCount64(u ^ 3*u)
}

// productsCost returns the cells that multiply a word by all the constants.
// Constants that differ by a sign or a shift share one product.
func productsCost(width int, constants []Int) int {
	cost := 0
	seen := make(map[int64]bool)
	for _, c := range constants {
		for _, v := range []int64{c.Re, c.Im} {
			if v = max(v, -v); v != 0 {
				if v >>= bits.TrailingZeros64(uint64(v)); !seen[v] {
					seen[v] = true
					cost += (digits(v) - 1) * (width + bits.Len64(uint64(v)))
				}
			}
		}
	}
	return cost
}

func (n *Integers) filterCost() int {
	cost, reach := productsCost(n.InputBits, n.Taps), int64(0)
	// Partial sums grow from the last tap to the first, one register a symbol.
	for k := len(n.Taps) - 1; k >= 0; k-- {
		adders := 0
		for _, v := range []int64{n.Taps[k].Re, n.Taps[k].Im} {
			if reach += max(v, -v); v != 0 {
				adders++
			}
		}
		if k%n.Oversampling == 0 {
			adders = max(adders, 1)
		}
		cost += adders * (n.InputBits + bits.Len64(uint64(reach)))
	}
	return n.Axes() * cost
}

func (d *Detector) trellisCost() int {
	branches, states := d.Branches(), d.States()
	costs := d.branchCosts() + branches*d.Axes()*d.MetricBits
	addCompareSelect := (branches + 2*(branches-states)) * d.MetricBits
	return costs + addCompareSelect + 2*(states-1)*d.MetricBits
}

// branchCosts returns the cells in front of each branch's last adder. A square
// of w bits counts as w²/2.
func (d *Detector) branchCosts() (cost int) {
	switch {
	case d.Weights != nil:
		return d.Axes() * (d.SampleBits + productsCost(d.SampleBits, d.Weights))
	case d.Metric == Pattern:
		p := d.Patterns
		for b, filter := range p.Filters {
			sum, e := d.PatternRanges(b)
			for _, tap := range filter {
				cost += digits(tap) * sum.Bits() / 2
			}
			cost += e.Bits()*e.Bits()/2 + d.Ranges.Cost.Bits()
		}
		return cost
	}
	// Each state takes its tail off z, squares the rest, and scales it by each first term.
	width := d.Ranges.Sample.Add(d.AimRange()).Bits()
	firsts := make([]Int, d.Symbols())
	for a, x := range d.Levels {
		firsts[a] = d.Target[0].mul(x)
	}
	for _, tap := range d.Target[1:] {
		if tap != (Int{}) {
			cost += width + bits.Len64(uint64(tap.taxicab()*d.levelReach()))
		}
	}
	return d.States() * d.Axes() * (cost + width*width/2 + productsCost(width, firsts))
}

// stageCost returns the cells of one step of depth.
func (d *Detector) stageCost() int {
	perBit := d.Symbols() / 2
	if d.SoftBits > 0 {
		perBit += 3 * d.Symbols() * (d.SoftBits + d.LLRShift)
	}
	return d.States() * bits.Len(uint(d.Symbols()-1)) * perBit
}
