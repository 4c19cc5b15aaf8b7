package plan

import (
	"fmt"
	"strings"

	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/quant"
)

// DataSheet returns the lines that head a generated detector.
func DataSheet(d *quant.Detector) []string {
	row := func(name, format string, args ...any) string {
		return fmt.Sprintf("%-10s", name) + fmt.Sprintf(format, args...)
	}
	var target []string
	for _, tap := range d.Target {
		target = append(target, numfmt.Int(tap, d.Complex))
	}
	order := ""
	if d.Complex {
		order = ", I before Q"
	}
	rows := []string{
		row("Signal", "%s, as symbol indices 0 to %d", d.Signal, d.Symbols()-1),
		row("Input", "signed %d-bit ADC codes, %d a symbol period%s", d.InputBits, d.CodesPerSymbol(), order),
		row("FFE", "length %d, shifted right by %d; samples in [%d, %d]", len(d.Taps), d.Shift, d.Ranges.Sample.Min, d.Ranges.Sample.Max),
		row("Target", "%s (%s metric)", strings.Join(target, ", "), d.Metric),
		row("Trellis", "states %d, branches %d; costs in [%d, %d]", d.States(), d.Branches(), d.Ranges.Cost.Min, d.Ranges.Cost.Max),
		row("Metrics", "path metrics are never more than %d apart", d.Ranges.Spread),
		row("Latency", "%d symbol periods, of which the traceback depth is %d", d.Latency, d.Depth),
	}
	if d.Metric == quant.Pattern {
		rows = append(rows, row("Patterns", "%d symbols choose the level, the variance and a noise predictor of length %d", d.Patterns.Length, Reach(d)))
	}
	if d.Feedback() {
		rows = append(rows, row("Feedback", "each cost reads the newest %d symbols of its survivor", d.History()))
	}
	if d.Precoding {
		rows = append(rows, row("Precoding", "each output is the sum of two decisions, modulo %d", d.Symbols()))
	}
	if knowsSymbols(d) {
		rows = append(rows, row("Frames", "the first %d and the last %d symbols are known", len(d.Head), len(d.Tail)))
	}
	if d.Loadable {
		rows = append(rows, row("Loading", "the FFE and the target can be replaced; the ranges hold for any that are accepted"))
	}
	if d.BlockLength > 0 {
		rows = append(rows, row("Blocks", "each %d symbols have a search of their own, which starts %d periods early", d.BlockLength, d.BlockOverlap))
	}
	if d.SoftBits > 0 {
		rows = append(rows, row("LLRs", "%d a symbol, signed %d-bit; above 0 means that the bit is 0", d.Ratios(), d.SoftBits))
	}
	return rows
}
