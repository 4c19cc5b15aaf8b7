package plan

import (
	"fmt"
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// feedbackCosts takes the older symbols under the target g from each survivor.
// A level is origin + scale·m. With w = z − origin·Σ g[k], and the feedback
// f = Σ g[k]·m[n−k] from k = 1, each axis of a branch costs
//
//	(⌊w/scale⌋ − f − g[0]·m[n])·(⌈w/scale⌉ − f − g[0]·m[n]).
//
// For a scale of 1 that is the squared error. Where all levels differ by even
// numbers the scale is 2, and it is a quarter of the squared error, less a
// remainder that all branches share. Those two bits often halve a lane.
type feedbackCosts struct {
	d      *quant.Detector
	scale  int64
	origin quant.Int
}

func newFeedbackCosts(d *quant.Detector) feedbackCosts {
	first := d.Levels[0]
	odd := func(x quant.Int) bool { return (x.Re-first.Re)%2 != 0 || (x.Im-first.Im)%2 != 0 }
	if slices.ContainsFunc(d.Levels, odd) || d.SoftBits > 0 && d.LLRShift < 2 {
		return feedbackCosts{d: d, scale: 1}
	}
	return feedbackCosts{d: d, scale: 2, origin: first}
}

// multiple returns the m of a symbol. A digit that is no symbol has 0.
func (c feedbackCosts) multiple(symbol int) quant.Int {
	if symbol >= c.d.Symbols() {
		return quant.Int{}
	}
	x := c.d.Levels[symbol]
	return quant.Int{Re: (x.Re - c.origin.Re) / c.scale, Im: (x.Im - c.origin.Im) / c.scale}
}

// term returns one axis of g[tap]·m.
func (c feedbackCosts) term(tap, symbol, axis int) int64 {
	return part(times(c.d.Target[tap], c.multiple(symbol)), axis)
}

// unitBits returns log₂ scale².
func (c feedbackCosts) unitBits() int { return 2 * int(c.scale-1) }

// offset returns the part of a cost that depends on the newest symbol alone.
func (c feedbackCosts) offset(symbol int) int64 {
	return power(times(c.d.Target[0], c.multiple(symbol))) + (-c.d.Energy*power(c.d.Levels[symbol]))>>c.unitBits()
}

func (c feedbackCosts) bounds() pathBounds {
	d, z := c.d, c.d.Ranges.Sample
	p := pathBounds{cost: d.Ranges.Cost, spread: d.Ranges.Spread >> c.unitBits(), unitBits: c.unitBits()}
	if c.scale == 2 {
		// The remainder is at most 1 on each axis and 3 in the energy term.
		p.cost = quant.Interval{Min: (p.cost.Min - 5) >> 2, Max: p.cost.Max >> 2}
		p.operandBits = quant.Interval{Max: z.Max - z.Min + 2}.Bits()
	}
	var gain, level float64
	for _, tap := range d.Target {
		gain += taxicab(tap)
	}
	for _, x := range d.Levels {
		level = max(level, taxicab(x))
	}
	// No factor exceeds this. Their products add up to at most 8 of its squares.
	factor := float64(max(z.Max, -z.Min)+1) + gain*level
	p.partial = int64(min(8*factor*factor+math.Abs(float64(d.Energy))*level*level, 1<<62))
	return p
}

func (c feedbackCosts) work(b *builder) int {
	_, fields := c.split(b)
	return c.d.States()*c.d.Axes()*(len(fields)+2) + c.d.Branches()
}

// split returns the ages that come from a state's number, and the fields of the
// survivor that hold the others. The survivor gives all where that takes no more lookups.
func (c feedbackCosts) split(b *builder) (known int, fields []field) {
	history, known := c.d.History(), b.knownAges()
	all, rest := b.survivors.fields(0, history, b.lookupBits), b.survivors.fields(known, history, b.lookupBits)
	if len(rest) < len(all) {
		return known, rest
	}
	return 0, all
}

// table returns one axis of the feedback for each value of a field.
func (c feedbackCosts) table(number int, f field, axis int) constants {
	table := constants{
		Name:   fmt.Sprint("feedback", axisSuffix(c.d, axis), number),
		Doc:    "the feedback of the survivor's symbols of age " + join(f.ages, " ") + ", for each value of their digits",
		Values: make([]int64, f.values()),
	}
	for value := range table.Values {
		for i, age := range f.ages {
			table.Values[value] += c.term(age+1, f.digit(value, i), axis)
		}
	}
	return table
}

// halves emits ⌊w/scale⌋ and ⌈w/scale⌉ for one axis.
func (c feedbackCosts) halves(b *builder, sample ir.Expr, axis Axis) (floor, ceiling ir.Expr) {
	suffix, z := axisSuffix(c.d, axis.Index), ir.Cast{Type: ir.Metric, X: ir.Array{Name: axis.Name}.At(sample)}
	if c.scale == 1 {
		whole := b.let("z"+suffix, ir.Metric, z)
		return whole, whole
	}
	var lowest int64
	for _, tap := range c.d.Target {
		lowest += part(times(tap, c.origin), axis.Index)
	}
	// The lift keeps what is shifted from being negative.
	lift := -c.d.Ranges.Sample.Min
	lift += (lift + lowest) & 1
	b.comment(fmt.Sprintf("Costs are a quarter of the squared error, from the two halves of z%s less %d.", suffix, lowest))
	lifted := b.let("lifted"+suffix, ir.Metric, ir.Add(z, ir.Const(lift)))
	half := func(name string, x ir.Expr) ir.Expr {
		return b.let(name+suffix, ir.Metric, ir.Sub(ir.Shift(x, ir.Right, 1), ir.Const((lift+lowest)/2)))
	}
	return half("halfDown", lifted), half("halfUp", ir.Add(lifted, ir.Const(1)))
}

func (c feedbackCosts) at(b *builder, sample ir.Expr) stateCosts {
	known, fields := c.split(b)
	var floors, ceilings []ir.Expr
	tables := make([][]constants, c.d.Axes())
	for _, axis := range axesRead(c.d) {
		floor, ceiling := c.halves(b, sample, axis)
		floors, ceilings = append(floors, floor), append(ceilings, ceiling)
		for i, f := range fields {
			tables[axis.Index] = append(tables[axis.Index], c.table(i, f, axis.Index))
		}
	}
	return func(from path) branchCost {
		r, shared := residue{feedbackCosts: c, from: from, square: ir.Const(0), slopes: [2]ir.Expr{ir.Const(0), ir.Const(0)}}, b.newMemo()
		for axis := range c.d.Axes() {
			var sum ir.Expr = ir.Const(0)
			for age := range known {
				sum = ir.Add(sum, ir.Const(c.term(age+1, b.knownSymbol(from, age), axis)))
			}
			for i, table := range tables[axis] {
				if !table.zero() {
					sum = ir.Add(sum, table.at(b, shared(from.name("digits")+fmt.Sprint("f", i), ir.Survivor, fields[i].of(from))))
				}
			}
			suffix := axisSuffix(c.d, axis)
			sum = b.share(from.name("tail"+suffix), ir.Metric, sum)
			low := shared(from.name("residue"+suffix), ir.Metric, ir.Sub(floors[axis], sum))
			high := shared(from.name("residueUp"+suffix), ir.Metric, ir.Sub(ceilings[axis], sum))
			if r.square, r.slopes[axis] = ir.Add(r.square, ir.Mul(low, high)), low; c.scale == 2 {
				r.slopes[axis] = ir.Add(low, high)
			}
		}
		return r.cost(shared)
	}
}

// residue is the sample less the feedback of one survivor. A branch costs
//
//	square − Re(conj(m[n])·conj(g[0])·slopes)·2/scale + offset.
type residue struct {
	feedbackCosts
	from   path
	square ir.Expr
	slopes [2]ir.Expr
}

func (r residue) cost(shared memo) branchCost {
	lead := times(r.d.Target[0], quant.Int{Re: 2 / r.scale})
	// match returns one axis of conj(g[0])·slopes·2/scale.
	match := func(axis int) ir.Expr {
		var sum ir.Expr = ir.Const(0)
		for i, weight := range [2][2]int64{{lead.Re, lead.Im}, {-lead.Im, lead.Re}}[axis] {
			if weight != 0 {
				sum = ir.Add(sum, ir.Mul(ir.Const(weight), shared(r.from.name("slope"+axisSuffix(r.d, i)), ir.Metric, r.slopes[i])))
			}
		}
		return shared(r.from.name("match"+axisSuffix(r.d, axis)), ir.Metric, sum)
	}
	return func(x ir.Expr, symbol int) ir.Expr {
		x = shared(r.from.name("base"), ir.Metric, ir.Add(x, r.square))
		for axis := range r.d.Axes() {
			if m := part(r.multiple(symbol), axis); m != 0 {
				name := fmt.Sprint(r.from.name("match"+axisSuffix(r.d, axis)), "x", abs(m))
				x = ir.Add(x, ir.Mul(ir.Const(-m/abs(m)), shared(name, ir.Metric, ir.Mul(ir.Const(abs(m)), match(axis)))))
			}
		}
		return ir.Add(x, ir.Const(r.offset(symbol)))
	}
}

func times(a, b quant.Int) quant.Int {
	return quant.Int{Re: a.Re*b.Re - a.Im*b.Im, Im: a.Re*b.Im + a.Im*b.Re}
}

func power(x quant.Int) int64 { return x.Re*x.Re + x.Im*x.Im }

func taxicab(x quant.Int) float64 { return float64(abs(x.Re) + abs(x.Im)) }
