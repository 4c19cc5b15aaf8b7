package plan

import (
	"math"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

const (
	// A table of feedback has an index of this many bits: in memory, and in
	// lanes, where one shuffle picks among 16 values.
	scalarLookupBits, laneLookupBits = 8, 4
	// MaxLookup is the most entries of a table among which a step in lanes picks.
	MaxLookup = 128
)

// pathModel is a costModel that has no branch table, and may read the survivors.
type pathModel interface {
	costModel
	bounds() pathBounds
	// work counts what a step spends on costs, in the units of maxLaneWork.
	work(b *builder) int
}

// tabulated reports whether a detector's costs are those of a branch table.
func tabulated(d *quant.Detector) bool { return d.Weights != nil }

// bounds are those of quant.Detector, in the units in which the plan counts costs.
type bounds interface {
	CostMagnitude() int64
	MetricMagnitude(steps int) int64
	CandidateRange() quant.Interval
	NextMetricRange() quant.Interval
	PathRange(steps int) quant.Interval
}

// pathBounds are the bounds of a pathModel.
type pathBounds struct {
	cost   quant.Interval
	spread int64
	// unitBits is log₂ of the plan's unit of cost, in the detector's units.
	unitBits int
	// partial bounds every value on the way to a cost, and operandBits holds
	// those that are compared or shifted right.
	partial     int64
	operandBits int
}

func (p pathBounds) CostMagnitude() int64 { return max(p.cost.Max, -p.cost.Min, 1) }

func (p pathBounds) MetricMagnitude(steps int) int64 {
	terms := 2 * int64(steps+8)
	if p.CostMagnitude() > (math.MaxInt64-p.spread-p.partial)/terms {
		return math.MaxInt64
	}
	return p.spread + p.partial + terms*p.CostMagnitude()
}

func (p pathBounds) CandidateRange() quant.Interval { return p.cost.Add(quant.Interval{Max: p.spread}) }

func (p pathBounds) NextMetricRange() quant.Interval { return p.CandidateRange() }

func (p pathBounds) PathRange(steps int) quant.Interval {
	return p.cost.Union(quant.Interval{}).Scale(int64(steps)).Add(quant.Interval{Max: p.spread})
}

// knownAges returns how many of the symbols that a cost reads are constants of
// the state. In a loop over states none are.
func (b *builder) knownAges() int {
	if b.looped {
		return 0
	}
	return min(b.trellis.KnownAges(), b.d.History())
}

// knownSymbol returns a path's symbol of an age below knownAges.
func (b *builder) knownSymbol(p path, age int) int {
	return b.trellis.Members(int(p.state.(ir.Const)), age)[0]
}

// memo names an expression when it is first needed, and then returns that name.
type memo func(name string, t ir.Type, x ir.Expr) ir.Expr

func (b *builder) newMemo() memo {
	named := map[ir.Expr]ir.Expr{}
	return func(name string, t ir.Type, x ir.Expr) ir.Expr {
		if named[x] == nil {
			named[x] = b.share(name, t, x)
		}
		return named[x]
	}
}
