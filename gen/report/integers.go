package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/quant"
)

const (
	// A longer branch table is left to design.json.
	mostBranches = 64
	// A list is cut into pieces of this many rows, which stand side by side.
	rowsPerPiece = 8
)

// Words returns the width and the range of every value in the detector.
func (p *page) Words() *table {
	d := p.Detector
	t := newTable("tnnt", "Value", "Bits", "Range", "Meaning")
	word := func(name string, bits int, v quant.Interval, meaning string) {
		t.add(name, strconv.Itoa(bits), span(v), meaning)
	}
	derived := func(name string, v quant.Interval, meaning string) { word(name, v.Bits(), v, meaning) }
	gap := max(d.Ranges.Spread, d.Ranges.Gap)

	word("Input code", d.InputBits, d.Ranges.Code, "One unit is "+numfmt.Exact(d.InputStep)+" in the channel's units")
	word("Equalizer tap", d.CoefficientBits, p.rangeOf(d.Taps), numfmt.Digits(d.TapScale, 4)+" stands for 1.0")
	derived("Filter sum", d.Ranges.Sum, "Bias and rounding constant included")
	word("Sample z", d.SampleBits, d.Ranges.Sample, fmt.Sprintf("The sum shifted right by %d and clamped", d.Shift))
	word("Target tap", d.TargetBits, p.rangeOf(d.Target), numfmt.Digits(d.TargetScale, 4)+" stands for 1.0")
	switch {
	case d.Weights != nil:
		derived("Branch weight", p.rangeOf(d.Weights), "Multiplies z")
		derived("Branch offset", quant.Interval{Min: slices.Min(d.Offsets), Max: slices.Max(d.Offsets)}, "Holds the energy term")
		derived("Branch cost", d.Ranges.Cost, "weight·z + offset")
	case d.Metric == quant.Pattern:
		p.patternWords(word)
	default:
		derived("Target's output y", d.AimRange(), "Over a survivor and its new symbol")
		derived("Branch cost", d.Ranges.Cost, "|z − y|² less the energy term")
	}
	word("Path metric", d.MetricBits, quant.Interval{Min: -gap, Max: gap}, "The range of a difference; the metrics themselves may wrap")
	if p.Core != nil && p.Core.MetricBits != d.MetricBits {
		word("Path metric in Verilog", p.Core.MetricBits, quant.Signed(p.Core.MetricBits), "Sized for the core's options")
	}
	if d.SoftBits > 0 {
		limit := quant.Signed(d.SoftBits).Max
		word("Log-likelihood ratio", d.SoftBits, quant.Interval{Min: -limit, Max: limit},
			"One unit is "+digits(d.LLRScale)+" nats; positive favours bit 0")
	}
	return t
}

func (p *page) rangeOf(values []quant.Int) quant.Interval {
	var words []int64
	for _, v := range values {
		words = append(words, []int64{v.Re, v.Im}[:p.Detector.Axes()]...)
	}
	return quant.Interval{Min: slices.Min(words), Max: slices.Max(words)}
}

// EqualizerTaps returns the filter that runs.
func (p *page) EqualizerTaps() []*table { return p.taps(p.Detector.Taps, p.Detector.TapScale) }

// TargetTaps returns the target, or its autocorrelation.
func (p *page) TargetTaps() []*table { return p.taps(p.Detector.Target, p.Detector.TargetScale) }

func (p *page) taps(taps []quant.Int, scale float64) []*table {
	t := newTable("nnn", "k", "Integer", "Value")
	for k, tap := range taps {
		value := numfmt.Digits(float64(tap.Re)/scale, 3)
		if p.Detector.Complex {
			value += strings.Replace("+"+numfmt.Digits(float64(tap.Im)/scale, 3), "+-", "-", 1) + "j"
		}
		t.add(strconv.Itoa(k), numfmt.Int(tap, p.Detector.Complex), value)
	}
	return t.pieces()
}

// Bias returns the constant of the filter.
func (p *page) Bias() string { return numfmt.Int(p.Detector.Bias, p.Detector.Complex) }

// Branches returns the branch table, or nothing if it is long.
func (p *page) Branches() []*table {
	d := p.Detector
	if len(d.Weights) > mostBranches {
		return nil
	}
	t := newTable("ncnn", "b", "Symbols", "Weight", "Offset")
	for b, weight := range d.Weights {
		var symbols []string
		for k, rest := 0, b; k <= d.Memory; k, rest = k+1, rest/d.Symbols() {
			symbols = append(symbols, strconv.Itoa(rest%d.Symbols()))
		}
		t.add(strconv.Itoa(b), strings.Join(symbols, " "), numfmt.Int(weight, d.Complex), strconv.FormatInt(d.Offsets[b], 10))
	}
	return t.pieces()
}

// Alphabet returns what each symbol index stands for.
func (p *page) Alphabet() []*table {
	s := p.Detector.Signal
	t := newTable("nnc", "Index", "Level", "Bits")
	for index, level := range p.Detector.Levels {
		label := "none"
		if s.Bits() > 0 {
			label = fmt.Sprintf("%0*b", s.Bits(), s.Label(index))
		}
		t.add(strconv.Itoa(index), numfmt.Int(level, s.Complex()), label)
	}
	return t.pieces()
}

func (t *table) pieces() []*table {
	var pieces []*table
	for rows := range slices.Chunk(t.Rows[1:], rowsPerPiece) {
		pieces = append(pieces, &table{Kinds: t.Kinds, Rows: slices.Concat(t.Rows[:1], rows)})
	}
	return pieces
}
