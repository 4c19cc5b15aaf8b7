package plan

import (
	"maps"
	"math"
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

// Lanes is a detector that runs one segment of a block in each lane of a vector.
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
	// Tables are read at stride·x + first, with constants for all but x. Each
	// lane has its own x, which picks among at most MaxLookup entries.
	Tables []ir.Table
	// Fields are the starts of those of the Loader that the steps read. Each entry
	// is a vector that has its value in every lane.
	Fields []Field
	LaneFrames
}

// NewLanes plans a detector in the narrowest lanes that hold its ranges. It
// returns nil and the reason if there are none.
func NewLanes(d *quant.Detector) (*Lanes, string) {
	b, err := newBuilder(d)
	if err != nil {
		return nil, err.Error()
	}
	return b.lanes()
}

func (b *builder) lanes() (*Lanes, string) {
	d := b.d
	if d.BlockLength > 0 {
		return nil, "each overlapping block restarts the search"
	}
	l := &Lanes{Detector: d, Filter: NewFilter(d), Reads: axesRead(d)}
	if !l.Filter.fitsLanes() {
		return nil, "the filter needs more than 16-bit weights and a 32-bit sum"
	}
	candidates, metrics := b.bounds.CandidateRange(), b.bounds.NextMetricRange()
	if b.separable() {
		candidates = d.RelativeCandidateRange()
	}
	needed := max(spanBits(candidates), spanBits(metrics), d.Ranges.Sample.Bits(), b.softBits(), b.barredBits(), b.paths.operandBits)
	// The scalar code, which repairs the seams, normalizes only once a block.
	if needed > 32 || b.bounds.MetricMagnitude(maxLaneBlock) == math.MaxInt64 {
		return nil, "the path metrics need more than 32 bits"
	}
	l.Bits = max(8, 1<<bits.Len(uint(needed-1)))
	l.Survivors = packSurvivors(d, l.Bits)
	b.survivors, b.lookupBits = l.Survivors, laneLookupBits
	work := d.Branches() * (1 + l.Survivors.Words + Lag(d))
	if model, ok := b.costs.(pathModel); ok {
		work += model.work(b)
	}
	if work > maxLaneWork {
		return nil, "the trellis is too large for straight-line code"
	}
	l.WarmUp = max(l.Survivors.Kept(), Lag(d)) + max(d.Depth, 4*b.trellis.Ages()) + 16
	l.Block = min(max(1<<bits.Len(uint(6*l.WarmUp*widestVector/l.Bits)), minLaneBlock), maxLaneBlock)

	lowest := quant.Signed(l.Bits).Min
	b.metricBits, b.centre = l.Bits, &centring{lowest - candidates.Min, lowest - metrics.Min}
	b.loadedReads = map[loaded]int{}
	l.LaneFrames = b.laneFrames()
	if StoresCosts(d) {
		b.storeInLanes()
	}
	l.Step = b.block(func() {
		b.step(l.Survivors)
		if d.SoftBits > 0 {
			b.softOutput(ir.Const(Lag(d)+1), ir.Const(1), Next)
		}
		if StoresCosts(d) {
			b.slideCosts()
		}
	})
	l.Tables = b.tables
	for _, name := range slices.Sorted(maps.Keys(b.loadedReads)) {
		l.Fields = append(l.Fields, Field{Name: string(name), Type: ir.Metric, Length: b.loadedReads[name]})
	}
	return l, ""
}

// fitsLanes reports whether the weights fit 16 bits, and the sums 32.
func (f Filter) fitsLanes() bool {
	if f.d.Loadable {
		return weightType(f.d) == ir.Sample && f.SumBits == 32
	}
	return f.d.Ranges.Sum.Bits() <= 32 && !slices.ContainsFunc(f.Axes, func(dot Dot) bool { return slices.Max(dot.Weights) > quant.Signed(16).Max })
}

// FieldRows returns the vectors that the Fields take, and the first row of each.
func (l *Lanes) FieldRows() (count int, first map[string]int) {
	first = map[string]int{}
	for _, field := range l.Fields {
		first[field.Name], count = count, count+field.Length
	}
	return count, first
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
	if StoresCosts(l.Detector) {
		first[Costs] = count
		count += Lag(l.Detector) * l.Detector.Branches()
	}
	return count, first
}

// spanBits returns the width that holds a range once it is centred.
func spanBits(v quant.Interval) int { return bits.Len64(uint64(v.Max - v.Min)) }

// softBits returns the width that holds the difference of any two paths through
// the window of the LLRs.
func (b *builder) softBits() int {
	if b.d.SoftBits == 0 {
		return 0
	}
	return spanBits(b.bounds.PathRange(Lag(b.d)+1)) + 1
}
