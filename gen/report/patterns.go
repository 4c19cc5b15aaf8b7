package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cse-gen/cse-gen/internal/base/chart"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/quant"
)

// A longer table of patterns is left to design.json.
const mostPatterns = 256

// patternWords adds the values of the pattern metric to the table of word lengths.
func (p *page) patternWords(word func(name string, bits int, v quant.Interval, meaning string)) {
	d, t := p.Detector, p.Detector.Patterns
	list := func(name string, words []int64, meaning string) {
		v := quant.Interval{Min: slices.Min(words), Max: slices.Max(words)}
		word(name, v.Bits(), v, meaning)
	}
	sums, errors := d.PatternRanges(0)
	for b := range t.Means {
		sum, e := d.PatternRanges(b)
		sums, errors = sums.Union(sum), errors.Union(e)
	}
	list("Pattern's filter tap", slices.Concat(t.Filters...), "Its noise predictor over its deviation")
	list("Pattern's mean", t.Means, "Its filter's output without noise")
	word("Pattern's sum", sums.Bits(), sums, "Mean and rounding constant included")
	word("Error e", t.ErrorBits, errors, fmt.Sprintf("The sum shifted right by %d and clamped", t.Shift))
	list("Pattern's offset", t.Offsets, "The logarithm of its variance")
	word("Branch cost", d.Ranges.Cost.Bits(), d.Ranges.Cost, "e² + offset")
}

// trained returns what each pattern was trained to, in the integer units of z, if that is known.
func (p *page) trained() (levels, deviations, residues []float64) {
	t := p.Budget.Trained
	if t == nil || len(t.Levels) != len(p.Detector.Patterns.Means) {
		return nil, nil, nil
	}
	return t.Levels, t.Deviations, t.Residues
}

// PatternPlots draws each pattern's deviation over its level.
func (p *page) PatternPlots() []plot {
	levels, deviations, residues := p.trained()
	if levels == nil {
		return nil
	}
	series := []chart.Series{{Name: "about the level", Style: chart.Scatter, Color: blue, X: levels, Y: deviations}}
	if p.Detector.Patterns.Taps() > 1 {
		series = append(series, chart.Series{Name: "after the predictor", Style: chart.Scatter, Color: orange, X: levels, Y: residues})
	}
	return []plot{{
		Title:   "Deviation against level",
		Caption: "Each mark is one pattern. Noise that did not depend on the symbols would put all marks of one kind at one height.",
		Chart: chart.Chart{
			XLabel: "Level of z (integer units)", YLabel: "Deviation (integer units)",
			YMax: 1.1 * max(slices.Max(deviations), slices.Max(residues)), Series: series,
		},
	}}
}

// PatternTable returns a row for each pattern, or nothing if there are many.
func (p *page) PatternTable() *table {
	d, patterns := p.Detector, p.Detector.Patterns
	if len(patterns.Means) > mostPatterns {
		return nil
	}
	levels, deviations, residues := p.trained()
	t := newTable("nccnn", "b", "Symbols", "Filter", "Mean", "Offset")
	if levels != nil {
		t = newTable("ncnnncnn", "b", "Symbols", "Level", "Deviation", "After predictor", "Filter", "Mean", "Offset")
	}
	for b, filter := range patterns.Filters {
		var symbols []string
		for rest := b; len(symbols) < patterns.Length; rest /= d.Symbols() {
			symbols = append(symbols, strconv.Itoa(rest%d.Symbols()))
		}
		row := []string{strconv.Itoa(b), strings.Join(symbols, " ")}
		if levels != nil {
			row = append(row, numfmt.Decimals(levels[b], 1), numfmt.Decimals(deviations[b], 2), numfmt.Decimals(residues[b], 2))
		}
		t.add(append(row, strings.Trim(fmt.Sprint(filter), "[]"), strconv.FormatInt(patterns.Means[b], 10), strconv.FormatInt(patterns.Offsets[b], 10))...)
	}
	return t
}
