package plan

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// patternCosts gives a path whose newest symbols are the pattern p the cost
//
//	clamp((Σ taps[k][p]·z[n−k] + half − mean[p]) >> Shift)² + offsets[p].
//
// As in the FFE, the sum counts from the lowest error, so that no negative value is shifted.
type patternCosts struct {
	d               *quant.Detector
	taps            []constants
	starts, offsets constants
	// sums and errors are the ranges before the clamp and after the shift.
	sums, errors quant.Interval
}

func newPatternCosts(d *quant.Detector) patternCosts {
	p := d.Patterns
	c := patternCosts{d: d, offsets: constants{Name: "patternOffsets", Doc: "the offset of each pattern's cost", Values: p.Offsets}}
	for k := range Reach(d) + 1 {
		table := constants{Name: fmt.Sprint("patternTaps", k), Doc: fmt.Sprintf("the weight of z[n-%d] in each pattern's filter", k)}
		for _, filter := range p.Filters {
			table.Values = append(table.Values, filter[k])
		}
		c.taps = append(c.taps, table)
	}
	c.sums, c.errors = d.PatternRanges(0)
	for pattern := range p.Filters {
		sum, e := d.PatternRanges(pattern)
		c.sums, c.errors = c.sums.Union(sum), c.errors.Union(e)
	}
	floor := c.errors.Min << p.Shift
	c.sums = c.sums.Add(quant.Interval{Min: -floor, Max: -floor})
	c.starts = constants{Name: "patternStarts", Doc: "the rounding, less each pattern's mean and the lowest error before the shift"}
	for _, mean := range p.Means {
		c.starts.Values = append(c.starts.Values, p.Half()-mean-floor)
	}
	return c
}

// Reach returns how many earlier samples a branch cost reads.
func Reach(d *quant.Detector) int {
	if d.Metric != quant.Pattern {
		return 0
	}
	return d.Patterns.Taps() - 1
}

// ceiling returns the largest sum that needs no clamp.
func (c patternCosts) ceiling() int64 { return (c.errors.Max-c.errors.Min+1)<<c.d.Patterns.Shift - 1 }

func (c patternCosts) bounds() pathBounds {
	z, e := c.d.Ranges.Sample, max(c.errors.Max, -c.errors.Min)
	p := pathBounds{
		cost: c.d.Ranges.Cost, spread: c.d.Ranges.Spread, partial: c.ceiling() + e*e + c.offsets.magnitude() + c.starts.magnitude(),
		// A pattern's number needs more than a byte.
		operandBits: max(c.sums.Union(quant.Interval{Max: c.ceiling()}).Bits(), 16),
	}
	for _, table := range c.taps {
		p.partial += table.magnitude() * max(z.Max, -z.Min, 1)
	}
	return p
}

func (c patternCosts) work(b *builder) int {
	choices := len(c.offsets.Values) / c.stride(b)
	if choices > MaxLookup {
		return maxLaneWork
	}
	return c.d.Branches() * (len(c.taps) + 2) * (1 + choices>>laneLookupBits)
}

// stride returns the number of patterns that the branches tell apart by themselves.
func (c patternCosts) stride(b *builder) int {
	stride := c.d.Symbols()
	for range b.knownAges() {
		stride *= c.d.Symbols()
	}
	return stride
}

// older returns the number whose digits in base M are a survivor's symbols from an age.
func (c patternCosts) older(b *builder, from path, first int) ir.Expr {
	s, symbols := b.survivors, c.d.Symbols()
	width := s.DigitBits
	if s.Words == 1 && symbols == 1<<s.DigitBits {
		width = s.WordBits
	}
	var number ir.Expr = ir.Const(0)
	for _, f := range s.fields(first, c.d.History(), width) {
		weight := 1
		for range f.ages[0] - first {
			weight *= symbols
		}
		number = ir.Add(number, ir.Mul(ir.Const(weight), f.of(from)))
	}
	return b.share(from.name("older"), ir.Survivor, number)
}

func (c patternCosts) at(b *builder, sample ir.Expr) stateCosts {
	z := make([]ir.Expr, len(c.taps))
	for k, table := range c.taps {
		if !table.zero() {
			x := ir.Array{Name: axesRead(c.d)[0].Name}.At(ir.Add(sample, ir.Const(b.newest-k)))
			z[k] = b.let(fmt.Sprint("z", k), ir.Metric, ir.Cast{Type: ir.Metric, X: x})
		}
	}
	return func(from path) branchCost {
		known := 0
		for age := b.knownAges() - 1; age >= 0; age-- {
			known = (known + b.knownSymbol(from, age)) * c.d.Symbols()
		}
		older := ir.Mul(ir.Const(c.stride(b)), c.older(b, from, b.knownAges()))
		return func(x ir.Expr, symbol int) ir.Expr {
			pattern := ir.Add(older, ir.Const(known+symbol))
			name := func(name string) string { return b.branchName(name, from.state, from.slot, symbol) }
			products := c.starts.at(b, pattern)
			for k, table := range c.taps {
				if z[k] != nil {
					products = ir.Add(products, ir.Mul(table.at(b, pattern), z[k]))
				}
			}
			sum := b.let(name("whitened"), ir.Metric, products)
			if c.sums.Min < 0 {
				b.raise(sum, ir.Const(0))
			}
			if c.sums.Max > c.ceiling() {
				b.lower(sum, ir.Const(c.ceiling()))
			}
			e := b.let(name("residue"), ir.Metric, ir.Add(ir.Shift(sum, ir.Right, c.d.Patterns.Shift), ir.Const(c.errors.Min)))
			return ir.Add(ir.Add(x, ir.Mul(e, e)), c.offsets.at(b, pattern))
		}
	}
}

// patternsReadSamples reports whether any filter has a tap.
func patternsReadSamples(p *quant.Patterns) bool {
	return slices.ContainsFunc(p.Filters, func(filter []int64) bool { return !constants{Values: filter}.zero() })
}
