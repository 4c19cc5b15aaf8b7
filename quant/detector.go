// Package quant turns a floating-point design into the integer Detector that
// every back end prints: the filter, the branch table, and the range and width
// of each value. docs/arithmetic.md defines what a Detector computes.
package quant

import (
	"math"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

// Limits on a Detector.
const (
	MaxBranches = 4096
	MaxDepth    = 256
	MaxBits     = 16 // of input codes, coefficients, target taps and samples
)

// Metric names the form of the branch cost.
type Metric string

// The metrics. With x[n] = Levels[a[n]], g or q = Target and μ = Energy:
const (
	// Euclidean costs |z − Σ g[k]·x[n−k]|² − μ·|x[n]|².
	Euclidean Metric = "euclidean"
	// Correlation costs 2·Re(conj(x[n])·(Σ q[k]·x[n−k] − z)) + (q[0] − μ)·|x[n]|², k from 1.
	Correlation Metric = "correlation"
	// Pattern costs by the tables of Patterns, which depend on the newest symbols.
	Pattern Metric = "pattern"
	// Tabulated has no formula: the costs are those given to WithTable.
	Tabulated Metric = "tabulated"
)

// Int is a complex integer. Im is 0 throughout a real detector.
type Int struct{ Re, Im int64 }

// Integers are the choices that define a detector. New derives the rest.
type Integers struct {
	Signal signal.Signal
	// Complex is set where codes, taps, bias, z and weights are pairs.
	Complex bool
	// Oversampling is the samples in a symbol period: 1 or 2. Zero means 1.
	Oversampling int

	InputBits int
	// InputStep is the size of one code in the channel's units. Zero means 1.
	InputStep float64

	// Taps is the filter that runs: f for Euclidean, p for Correlation.
	Taps []Int
	// CoefficientBits is the signed width of Taps. Zero means the least.
	CoefficientBits int
	Bias            Int
	Shift           int
	SampleBits      int

	// Metric is Euclidean if empty.
	Metric Metric
	// Target is g for Euclidean, and q from lag 0 for Correlation.
	Target []Int
	// TargetBits is the signed width of Target. Zero means the least.
	TargetBits int
	// Levels are the symbols as integers. Nil means the smallest exact ones.
	Levels []Int
	Energy int64
	// TapScale and TargetScale are the integer units in 1.0 of the design's
	// filter and target. They document the files and take no part in the
	// arithmetic. Zero means 1.
	TapScale, TargetScale float64

	// Delay is the age in symbols of the newest symbol that z[n] aims at.
	Delay int
	// Depth is the traceback depth: at least 1, and at least the ages of the trellis.
	Depth int

	// SoftBits is the signed width of an LLR (log-likelihood ratio), or 0 for none.
	SoftBits int
	LLRShift int
	// LLRScale is the nats in one unit of an LLR.
	LLRScale float64

	// Classes[k][a] is the class of symbol a at age k, and a state is one class
	// for each age. Nil means the full trellis of Target, and an empty list one state.
	Classes [][]int
	// Patterns is nil unless Metric is Pattern.
	Patterns *Patterns
	// Precoding makes each output the sum of two decisions in a row, modulo the alphabet.
	Precoding bool
	// Head and Tail are the symbols that each frame starts and ends with.
	Head, Tail []uint8
	// Priors lets a frame bring an LLR for each of its bits.
	Priors bool
	// Loadable makes all ranges hold for any Coefficients within LoadLimits.
	Loadable bool
	// BlockLength, if above 0, decides each block of that many symbols by a search
	// of its own, which starts BlockOverlap periods before the block.
	BlockLength, BlockOverlap int
}

// Detector is a complete integer detector. Treat it as read-only.
type Detector struct {
	Integers

	// Memory is len(Target) − 1.
	Memory int
	// Branch b costs Weights[b].Re·z.Re + Weights[b].Im·z.Im + Offsets[b]. That
	// is the Metric's cost, less a term common to all branches, over TableDivisor.
	// With Feedback or the Pattern metric there is no table, and the divisor is 1.
	Weights      []Int
	Offsets      []int64
	TableDivisor int64
	// Latency is Delay + Depth: output n decides symbol n − Latency.
	Latency int
	// MetricBits is the width at which wrap-around path metrics compare
	// exactly: it holds ±Ranges.Spread and ±Ranges.Gap.
	MetricBits int
	Ranges     Ranges

	trellis *Trellis
	// tails bounds the feedback of each state, and costs the cost of each branch.
	tails []box
	costs []Interval
	// limits keeps those of the designed coefficients after a Load.
	limits *LoadLimits
}

// Trellis is the graph of a detector, as a list of edges. An edge's number is
// its branch's place in Weights and Offsets.
type Trellis = trellis.Trellis

// Trellis returns the graph that the detector searches.
func (d *Detector) Trellis() *Trellis {
	if d.trellis != nil {
		return d.trellis
	}
	t, err := d.newTrellis() // copied field by field, or decoded
	if err != nil {
		panic(err)
	}
	return t
}

// Symbols returns the size of the alphabet.
func (d *Detector) Symbols() int { return len(d.Levels) }

// States returns the number of states in the trellis.
func (d *Detector) States() int { return d.Branches() / len(d.Levels) }

// Branches returns the number of branches in the trellis.
func (d *Detector) Branches() int {
	if d.Weights != nil {
		return len(d.Weights)
	}
	return len(d.Trellis().Edges)
}

// Axes returns 2 for a complex detector, else 1.
func (n *Integers) Axes() int {
	if n.Complex {
		return 2
	}
	return 1
}

// CodesPerSymbol returns the input codes in one symbol period, I and Q apart.
func (d *Detector) CodesPerSymbol() int { return d.Axes() * d.Oversampling }

// Ratios returns the number of LLRs (log-likelihood ratios) that come with each decision.
func (d *Detector) Ratios() int {
	if d.SoftBits == 0 {
		return 0
	}
	return d.Signal.Bits()
}

// Code converts one axis of a sample, which must not be NaN, to its input code.
func (d *Detector) Code(sample float64) int16 {
	code := math.Floor(sample/d.InputStep + 0.5)
	return int16(min(max(code, float64(d.Ranges.Code.Min)), float64(d.Ranges.Code.Max)))
}

// Codes converts a run of samples. A complex detector's codes are interleaved,
// with 0 where q is empty, and a real one ignores q.
func (d *Detector) Codes(i, q []float64) []int16 {
	codes := make([]int16, len(i)*d.Axes())
	for axis, samples := range [][]float64{i, q}[:d.Axes()] {
		for n, sample := range samples {
			codes[n*d.Axes()+axis] = d.Code(sample)
		}
	}
	return codes
}
