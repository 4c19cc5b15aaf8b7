package coefficients

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cse-gen/cse-gen/quant"
)

// patternTables returns the filters, the means and the offsets of the pattern
// metric, or nothing for another metric.
func patternTables(design string, d *quant.Detector) []table {
	p := d.Patterns
	if p == nil {
		return nil
	}
	list := func(role string, words []int64) table {
		t := table{Design: design, Role: "pattern_" + role, Axes: []string{""}, scale: 1}
		t.Bits = max(quant.Interval{Min: slices.Min(words), Max: slices.Max(words)}.Bits(), 2)
		for _, word := range words {
			t.taps = append(t.taps, quant.Int{Re: word})
		}
		t.note("%s pattern %s: %d words, signed %d-bit, pattern 0 first.", design, role, len(words), t.Bits)
		t.note("Pattern b is the sum of a[n-k]*%d^k over the newest %d symbol indices of a path.", d.Symbols(), p.Length)
		return t
	}
	filters, means, offsets := list("filters", slices.Concat(p.Filters...)), list("means", p.Means), list("offsets", p.Offsets)
	filters.note("Word %d*b + k is filter[b][k], which multiplies z[n-k].", p.Taps())
	means.note("e = (half - mean[b] + sum of filter[b][k]*z[n-k]) >> %d, clamped to %d bits, where half = %d.", p.Shift, p.ErrorBits, p.Half())
	offsets.note("A branch costs e*e + offset[b].")
	return []table{filters, means, offsets}
}

// Type returns the narrowest C type, from 16 bits on, that holds a word.
func (t table) Type() string {
	width := 16
	for width < t.Bits {
		width *= 2
	}
	return "int" + strconv.Itoa(width) + "_t"
}

// patternRows returns all the tables as CSV, with one row for each pattern.
func patternRows(d *quant.Detector) []byte {
	p, titles := d.Patterns, []string{"pattern"}
	for age := range p.Length {
		titles = append(titles, "symbol_"+strconv.Itoa(age))
	}
	for k := range p.Taps() {
		titles = append(titles, "filter_"+strconv.Itoa(k))
	}
	text := []byte(strings.Join(titles, ",") + ",mean,offset\n")
	for b, filter := range p.Filters {
		text = strconv.AppendInt(text, int64(b), 10)
		var symbols []int64
		for rest := b; len(symbols) < p.Length; rest /= d.Symbols() {
			symbols = append(symbols, int64(rest%d.Symbols()))
		}
		for _, cell := range slices.Concat(symbols, filter, []int64{p.Means[b], p.Offsets[b]}) {
			text = strconv.AppendInt(append(text, ','), cell, 10)
		}
		text = append(text, '\n')
	}
	return text
}
