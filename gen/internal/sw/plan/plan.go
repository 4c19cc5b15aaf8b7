// Package plan decides, once for all software back ends, how a detector is
// computed: which terms are shared, how survivors are packed, and how wide each
// value must be. It writes the result as statements of package ir.
//
// A step has three parts that can be replaced one at a time: a costModel, a form
// of add-compare-select, and a survivor memory. The general form takes any
// costs. Each faster one has a predicate that says where it applies.
// The ranges of costs and path metrics come from package quant.
package plan

import (
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/quant"
)

const (
	// maxUnrolled is the largest trellis, in branches, whose straight-line code
	// stays in a processor's instruction cache.
	maxUnrolled = 256
	// maxBlock is the longest block of a detector that has no Lanes.
	maxBlock = 1024
)

// Scalar is a detector that makes one step at a time.
type Scalar struct {
	Detector *quant.Detector
	Filter   Filter
	// Block is the most steps between two normalizations of the metrics.
	Block      int
	MetricBits int
	Survivors  Survivors
	// Looped is set where Step and SoftOutput read Tables in place of constants.
	Looped bool
	Tables []ir.Table
	// Step is step N, from the trellis Cur to Next. Its sample is N + Reach.
	// SoftOutput gives the LLRs of one symbol, and is nil for hard decisions.
	//
	// With StoresCosts the two must take turns. Step fills the last of the Lag + 1
	// rows of Costs in Cur, and SoftOutput reads those in place of samples and Gate.
	// The caller then drops the first row, and adds one of zeros.
	Step, SoftOutput []ir.Stmt
	// Reads lists the axes of z that the branch costs depend on.
	Reads []Axis
	// Steering is nil unless the detector is Framed, and Loader unless it is Loadable.
	Steering *Steering
	Loader   *Loader

	trellis butterflies
	costs   costModel
}

// Axis is one axis of the samples, as Step and SoftOutput name it.
type Axis struct {
	Index int
	Name  string
}

// NewScalar plans a detector that runs up to block steps at a time, where block
// is at most 1,024 unless it is the Block of the detector's Lanes.
func NewScalar(d *quant.Detector, block int) (*Scalar, error) {
	b, err := newBuilder(d)
	if err != nil {
		return nil, err
	}
	b.looped = d.Branches() > maxUnrolled
	return b.scalar(block)
}

func (b *builder) scalar(block int) (*Scalar, error) {
	d := b.d
	if d.Framed() {
		b.steering, b.costs, b.replayed = b.newSteering(), steeredCosts{b.costs}, steeredCosts{b.replayed}
	}
	if b.metricMagnitude(maxBlock) == math.MaxInt64 {
		return nil, specerr.Errorf("fixed.energy", "branch costs reach %d, which 64-bit path metrics cannot add up; use a smaller energy term", b.bounds.CostMagnitude())
	}
	b.metricBits = wordBits(b.metricMagnitude(max(block, Lag(d))))
	s := &Scalar{
		Detector:   d,
		Filter:     NewFilter(d),
		Block:      block,
		MetricBits: b.metricBits,
		Survivors:  packSurvivors(d, 32),
		Looped:     b.looped,
		Reads:      axesRead(d),
		Steering:   b.steering,
		trellis:    b.trellis,
		costs:      b.costs,
	}
	if s.Survivors.Words > 1 {
		s.Survivors = packSurvivors(d, 64)
	}
	b.survivors, b.lookupBits, b.newest = s.Survivors, scalarLookupBits, Reach(d)
	gate := ir.Expr(Gate)
	if StoresCosts(d) {
		b.storeInWindow()
		gate = ir.Const(1)
	}
	s.Step = b.block(func() { b.step(s.Survivors) })
	if d.SoftBits > 0 {
		s.SoftOutput = b.block(func() { b.softOutput(Live, gate, Cur) })
	}
	if d.Loadable {
		s.Loader = b.newLoader(s.Filter, b.separable())
	}
	s.Tables = b.tables
	return s, nil
}

// wordBits returns 32 or 64, whichever holds ±magnitude.
func wordBits(magnitude int64) int {
	if magnitude <= quant.Signed(32).Max {
		return 32
	}
	return 64
}

func axesRead(d *quant.Detector) []Axis {
	var axes []Axis
	for index := range d.Axes() {
		read := !tabulated(d) || loadsWeights(d) || slices.ContainsFunc(d.Weights, func(w quant.Int) bool { return part(w, index) != 0 })
		if d.Metric == quant.Pattern {
			read = patternsReadSamples(d.Patterns)
		}
		if read {
			axes = append(axes, Axis{index, "samples" + axisSuffix(d, index)})
		}
	}
	return axes
}

func axisSuffix(d *quant.Detector, axis int) string {
	if !d.Complex {
		return ""
	}
	return []string{"I", "Q"}[axis]
}

func part(v quant.Int, axis int) int64 { return []int64{v.Re, v.Im}[axis] }

func abs(x int64) int64 { return max(x, -x) }
