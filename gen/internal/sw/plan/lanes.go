package plan

import (
	"math/bits"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

const (
	// maxLaneWork limits the straight-line code of a step in lanes, counted as
	// one for each add or select on a branch.
	maxLaneWork = 6000
	// widestVector is the bits in the widest register that a kernel uses.
	widestVector = 512
	// A block gives each lane about eight times its warm-up, within these limits.
	minLaneBlock, maxLaneBlock = 1 << 14, 1 << 16
)

// Lanes is a detector that runs one stretch of a block in each lane of a vector.
type Lanes struct {
	Detector *quant.Detector
	Filter   Filter
	Reads    []Axis
	// Bits is the width of a lane: 8, 16 or 32. Sums may wrap in it, but every
	// value that is compared fits.
	Bits      int
	Survivors Survivors
	// WarmUp is the steps after which a lane has nearly always forgotten its
	// start. It sets the speed only, since each seam is checked.
	WarmUp int
	Block  int
	// Step is straight-line code but for loops of constant length. Sample N is
	// the newest, and sample 0 lies Lookback before it.
	Step []ir.Stmt
}

// NewLanes plans a detector in the narrowest lanes that hold its ranges. It
// returns nil and the reason if there are none.
func NewLanes(d *quant.Detector) (*Lanes, string) {
	l := &Lanes{Detector: d, Filter: NewFilter(d), Reads: axesRead(d)}
	word := quant.Signed(16)
	for _, dot := range l.Filter.Axes {
		if slices.Max(dot.Weights) > word.Max || d.Ranges.Sum.Bits() > 32 {
			return nil, "the filter needs more than 16-bit weights and a 32-bit sum"
		}
	}
	candidates, metrics := stepRanges(d)
	needed := max(spanBits(candidates), spanBits(metrics), d.Ranges.Sample.Bits(), softBits(d))
	if needed > 32 {
		return nil, "the path metrics need more than 32 bits"
	}
	l.Bits = max(8, 1<<bits.Len(uint(needed-1)))
	l.Survivors = packSurvivors(d, l.Bits)
	if len(d.Weights)*(1+l.Survivors.Words+Lookback(d)) > maxLaneWork {
		return nil, "the trellis is too large for straight-line code"
	}
	l.WarmUp = max(l.Survivors.Kept(), Lookback(d)) + max(d.Depth, 4*d.Memory) + 16
	l.Block = min(max(1<<bits.Len(uint(6*l.WarmUp*widestVector/l.Bits)), minLaneBlock), maxLaneBlock)

	lowest := quant.Signed(l.Bits).Min
	b := &builder{d: d, metricBits: l.Bits}
	l.Step = b.block(func() {
		b.step(l.Survivors, &centring{lowest - candidates.Min, lowest - metrics.Min})
		if d.SoftBits > 0 {
			b.soften(ir.Const(Lookback(d)+1), ir.Const(1), Next)
		}
	})
	return l, ""
}

// Rows returns the vectors in a trellis, and the first row of each field.
func (l *Lanes) Rows() (count int, first map[string]int) {
	states := l.Detector.States()
	first = map[string]int{Floor: 0, Metrics: 1, Paths: 1 + states}
	count = first[Paths] + l.Survivors.Words*states
	if l.Detector.SoftBits > 0 {
		first[Lagging] = count
		count += states
	}
	return count, first
}

// stepRanges bounds the candidates that a step compares and the metrics that it
// makes, all relative to the least metric before the step.
func stepRanges(d *quant.Detector) (candidates, metrics quant.Interval) {
	cost := func(w quant.Int, offset int64) quant.Interval {
		z := d.Ranges.Sample
		return z.Scale(w.Re).Add(z.Scale(w.Im)).Add(quant.Interval{Min: offset, Max: offset})
	}
	leads, states, symbols := leadWeights(d), d.States(), d.Symbols()
	for b, offset := range d.Offsets {
		for rival := b; rival < len(d.Offsets); rival += states {
			candidates = candidates.Union(cost(leads[b/states], offset-d.Offsets[rival]))
		}
	}
	// The new least metric is at most the mean cost out of the old cheapest state.
	least := d.Ranges.Cost.Min
	for p := range states {
		var weight quant.Int
		var offset int64
		for b := p * symbols; b < (p+1)*symbols; b++ {
			weight.Re += d.Weights[b].Re
			weight.Im += d.Weights[b].Im
			offset += d.Offsets[b]
		}
		least = max(least, cost(weight, offset).Max/int64(symbols))
	}
	candidates.Max += d.Ranges.Spread
	return candidates, quant.Interval{Min: d.Ranges.Cost.Min, Max: least + d.Ranges.Spread}
}

// spanBits returns the width that holds a range once it is centred.
func spanBits(v quant.Interval) int { return bits.Len64(uint64(v.Max - v.Min)) }

// softBits returns the width that holds the difference of any two paths through
// the window of the ratios.
func softBits(d *quant.Detector) int {
	if d.SoftBits == 0 {
		return 0
	}
	paths := d.Ranges.Cost.Union(quant.Interval{}).Scale(int64(Lookback(d) + 1))
	paths.Max += d.Ranges.Spread
	return spanBits(paths) + 1
}
