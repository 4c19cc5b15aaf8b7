package quant

import (
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

// MaxPredictorLength is the most earlier samples that a pattern's filter reads.
const MaxPredictorLength = 4

// Patterns are the tables of the Pattern metric. A path whose newest Length
// symbols are a[n], a[n−1], … has the pattern b = Σ a[n−k]·M^k, and costs
//
//	e    = floor((Σ Filters[b][k]·z[n−k] − Means[b] + half) / 2^Shift), clamped to ErrorBits
//	cost = e² + Offsets[b]
//
// with half = floor(2^Shift / 2), and z = 0 before the reset.
type Patterns struct {
	Length int
	// Filters all have the same number of taps: one more than the noise predictor.
	Filters          [][]int64
	Means, Offsets   []int64
	Shift, ErrorBits int
}

// Half returns the constant that makes the shift round to nearest.
func (p *Patterns) Half() int64 { return int64(1) << p.Shift >> 1 }

// Taps returns the length of each filter.
func (p *Patterns) Taps() int { return len(p.Filters[0]) }

// FilterBits returns the least signed width that holds every tap.
func (p *Patterns) FilterBits() int {
	taps := slices.Concat(p.Filters...)
	return max(Interval{slices.Min(taps), slices.Max(taps)}.Bits(), minBits)
}

func (p *Patterns) clone() *Patterns {
	if p == nil {
		return nil
	}
	c := *p
	c.Filters, c.Means, c.Offsets = cloneRows(p.Filters), slices.Clone(p.Means), slices.Clone(p.Offsets)
	return &c
}

func cloneRows[T any](rows [][]T) [][]T {
	rows = slices.Clone(rows)
	for i, row := range rows {
		rows[i] = slices.Clone(row)
	}
	return rows
}

func (n *Integers) checkPatterns() error {
	p := n.Patterns
	if (p != nil) != (n.Metric == Pattern) {
		return specerr.Errorf("fixed.pattern", "the metric %s needs these tables, and no other metric takes them", Pattern)
	}
	if p == nil {
		return nil
	}
	count := math.Pow(float64(n.Signal.Size()), float64(p.Length))
	beyond := func(limit int64) func(int64) bool { return func(v int64) bool { return v < -limit || v >= limit } }
	switch {
	case p.Length < 1 || count > MaxBranches:
		return specerr.Errorf("detector.pattern_length", "%d is not possible for %s; there may be at most %d patterns", p.Length, n.Signal, MaxBranches)
	case len(p.Filters) != int(count) || len(p.Means) != int(count) || len(p.Offsets) != int(count):
		return specerr.Errorf("fixed.pattern.length", "it needs a filter, a mean and an offset for each of %d patterns", int(count))
	case p.Taps() < 1 || p.Taps() > MaxPredictorLength+1 || slices.ContainsFunc(p.Filters, func(f []int64) bool { return len(f) != p.Taps() }):
		return specerr.Errorf("fixed.pattern.filters", "all must have the same number of taps, from 1 to %d", MaxPredictorLength+1)
	case slices.ContainsFunc(slices.Concat(p.Filters...), beyond(1<<(MaxBits-1))):
		return specerr.Errorf("fixed.pattern.filters", "each tap is limited to %d bits", MaxBits)
	case slices.ContainsFunc(slices.Concat(p.Means, p.Offsets), beyond(maxMagnitude)):
		return specerr.Errorf("fixed.pattern.means", "means and offsets are limited to ±%d", int64(maxMagnitude))
	case p.Shift < 0 || p.Shift > maxShift:
		return specerr.Errorf("fixed.pattern.shift", "%d is outside 0 to %d", p.Shift, maxShift)
	case p.ErrorBits < minBits || p.ErrorBits > MaxBits:
		return specerr.Errorf("fixed.pattern.error_bits", "%d is outside %d to %d", p.ErrorBits, minBits, MaxBits)
	}
	return nil
}

// cost returns that of pattern b, for samples that come newest first.
func (p *Patterns) cost(b int, z []Int) int64 {
	sum := p.Half() - p.Means[b]
	for k, tap := range p.Filters[b] {
		sum += tap * z[k].Re
	}
	e := Signed(p.ErrorBits).clamp(sum >> p.Shift)
	return e*e + p.Offsets[b]
}

// pattern returns the number of a path's pattern, for older symbols that come newest first.
func (d *Detector) pattern(symbol int, older []uint8) (b int) {
	for _, a := range slices.Backward(older[:d.Patterns.Length-1]) {
		b = (b + int(a)) * d.Symbols()
	}
	return b + symbol
}

// PatternRanges returns, for pattern b, the range of every partial sum of
//
//	half − Means[b] + Σ Filters[b][k]·z[n−k]
//
// in any order of its terms, and the range of its error e after the clamp.
func (d *Detector) PatternRanges(b int) (sum, e Interval) {
	p, z := d.Patterns, d.Ranges.Sample.Union(point(0))
	var products Interval
	for _, tap := range p.Filters[b] {
		products = products.Add(z.Scale(tap))
	}
	whole, word := products.Add(point(p.Half()-p.Means[b])), Signed(p.ErrorBits)
	return whole.Union(products), Interval{word.clamp(whole.Min >> p.Shift), word.clamp(whole.Max >> p.Shift)}
}

// patternCosts returns, for each branch, the range of e² + offset over the
// patterns that agree with its symbol and with the classes of its state.
func (d *Detector) patternCosts() []Interval {
	t, p := d.Trellis(), d.Patterns
	costs := slices.Repeat([]Interval{nothing}, len(t.Edges))
	for b, offset := range p.Offsets {
		_, e := d.PatternRanges(b)
		cost := e.square().Add(point(offset))
		// The pattern fixes the classes of the newest ages: a state's lowest digits.
		from, stride := 0, 1
		for age, rest := 0, b/t.Symbols; age < min(t.Ages(), p.Length-1); age, rest = age+1, rest/t.Symbols {
			from += stride * t.Classes[age][rest%t.Symbols]
			stride *= slices.Max(t.Classes[age]) + 1
		}
		for ; from < t.States; from += stride {
			edge := from*t.Symbols + b%t.Symbols
			costs[edge] = costs[edge].Union(cost)
		}
	}
	return costs
}
