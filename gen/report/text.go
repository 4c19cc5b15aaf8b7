package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/quant"
)

// table is a grid of text. Its first row holds the titles.
type table struct {
	// Kinds has a letter for each column: n for numbers, c for code, t for text.
	Kinds string
	Rows  [][]string
}

func newTable(kinds string, titles ...string) *table {
	return &table{Kinds: kinds, Rows: [][]string{titles}}
}

func (t *table) add(cells ...string) { t.Rows = append(t.Rows, cells) }

// Kind returns the style class of a column.
func (t *table) Kind(column int) string { return t.Kinds[column : column+1] }

func digits(x float64) string { return numfmt.Digits(x, 3) }

func decibels(x float64, decimals int) string {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return "unbounded"
	}
	return numfmt.Decimals(x, decimals) + "\u00a0dB"
}

// rate prints an error rate to two digits, as far down as predictions hold.
func rate(x float64) string {
	if x < leastRate {
		return fmt.Sprintf("<\u00a0%g", leastRate)
	}
	return strings.Replace(numfmt.Scientific(x, 1), "e-0", "e-", 1)
}

func integers(values []quant.Int, pairs bool) string {
	words := make([]string, len(values))
	for i, v := range values {
		words[i] = numfmt.Int(v, pairs)
	}
	return strings.Join(words, ", ")
}

// pattern prints an error event, whose entries are mostly small integers.
func pattern(event []complex128) string {
	words := make([]string, len(event))
	for i, v := range event {
		re, im := numfmt.Round(real(v), 2), numfmt.Round(imag(v), 2)
		switch {
		case re == 0 && im == 0:
			words[i] = "0"
		case im == 0:
			words[i] = fmt.Sprintf("%+g", re)
		case re == 0:
			words[i] = fmt.Sprintf("%+gj", im)
		default:
			words[i] = fmt.Sprintf("%+g%+gj", re, im)
		}
	}
	// A line may break after a hyphen, but not after a minus sign.
	return strings.ReplaceAll(strings.Join(words, " "), "-", "−")
}

func span(v quant.Interval) string { return fmt.Sprintf("%d to %d", v.Min, v.Max) }
