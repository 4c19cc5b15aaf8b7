package datapath

import (
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// Bounds limit the differences that are compared, for every input and, in a
// loadable core, for every content of the registers.
type Bounds struct {
	// Spread is for two path metrics.
	Spread int64
	// Gap is for two candidates that meet in one state.
	Gap int64
	// Block is for two candidates in the look-ahead, or 0 without one.
	Block int64
}

func signedBits(bound int64) int {
	bound = max(bound, 1)
	return quant.Interval{Min: -bound, Max: bound}.Bits()
}

// SpreadBits returns the width at which path metrics compare exactly.
func (b Bounds) SpreadBits() int { return signedBits(b.Spread) }

// MetricBits returns the width for an ordinary step.
func (b Bounds) MetricBits() int { return signedBits(max(b.Spread, b.Gap)) }

// BlockBits returns the width of the look-ahead's matrices and of the loop.
func (b Bounds) BlockBits() int { return signedBits(max(b.Spread, b.Gap, b.Block)) }

func (c *Core) bounds() Bounds {
	d := c.Detector
	b := Bounds{Spread: d.Ranges.Spread, Gap: d.Ranges.Gap}
	ahead := c.Lanes > 1 && d.States() > 1
	if c.Loadable() {
		// Any state is Memory steps from any other, forwards and backwards.
		cost, memory := c.loadableCost(), int64(d.Memory)
		perStep := cost.Max - cost.Min
		b = Bounds{Spread: memory * perStep, Gap: (memory + 1) * perStep}
		if ahead {
			b.Block = 2 * memory * perStep
		}
	} else if ahead {
		b.Block = blockBound(d)
	}
	return b
}

// loadableCost returns the range of a branch cost over all that can be loaded.
func (c *Core) loadableCost() quant.Interval {
	weight, offset := c.tableFormats()
	z := c.sampleRange()
	product := z.Scale(weight.Range.Min).Union(z.Scale(weight.Range.Max))
	return product.Scale(int64(c.Detector.Axes())).Add(offset.Range)
}

// blockBound bounds the difference of two paths between the same two states, or
// from the start to one state, that are each the cheapest through their own
// state s or t. The path through s costs at most as much as one that leaves the
// other Memory steps before s and joins it again Memory steps after.
func blockBound(d *quant.Detector) int64 {
	states, symbols := d.States(), d.Symbols()
	// detour is the most that a path from a to b can cost above one from u to v.
	detour := func(a, b, u, v int) (lead int64) {
		for x, y, k := a*states+b, u*states+v, 0; k < d.Memory; x, y, k = x/symbols, y/symbols, k+1 {
			lead += costLead(d, x%len(d.Weights), y%len(d.Weights))
		}
		return lead
	}
	var bound int64
	for s, row := range d.Leads() {
		for t, lead := range row {
			before, after := []int64{lead}, []int64(nil)
			for other := range states {
				before = append(before, detour(other, s, other, t))
				after = append(after, detour(s, other, t, other))
			}
			bound = max(bound, slices.Max(before)+slices.Max(after))
		}
	}
	return bound
}

// costLead returns the most that branch a can cost above branch b.
func costLead(d *quant.Detector, a, b int) int64 {
	lead := d.Offsets[a] - d.Offsets[b]
	for axis := range d.Axes() {
		lead += d.Ranges.Sample.Scale(part(d.Weights[a], axis) - part(d.Weights[b], axis)).Max
	}
	return lead
}

// word returns the format of all values that fit in the bits of a range.
func word(r quant.Interval) circuit.Format {
	f := circuit.Holding(r)
	if f.Signed() {
		return circuit.Holding(quant.Signed(f.Width))
	}
	return circuit.Holding(quant.Interval{Max: 1<<f.Width - 1})
}
