package coefficients

import (
	"fmt"
	"strings"

	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/quant"
)

// table is one list of taps, as the templates print it.
type table struct {
	Design string
	// Role is "equalizer" or "target".
	Role string
	Bits int
	// Axes holds the suffix of each word of a tap.
	Axes []string
	// Notes are comment lines that say what the integers mean, in ASCII.
	Notes []string

	taps  []quant.Int
	scale float64
}

func newTable(design, role string, d *quant.Detector, taps []quant.Int, bits int, scale float64) table {
	t := table{Design: design, Role: role, Bits: bits, Axes: []string{""}, taps: taps, scale: scale}
	t.note("%s %s: %d taps, signed %d-bit, tap 0 first.", design, role, len(taps), bits)
	if d.Complex {
		t.Axes = []string{"_re", "_im"}
		t.note("Each tap is two words: the real part, then the imaginary part.")
	}
	t.note("Scale: the integer %s stands for 1.0 of the floating-point design.", t.Scale())
	return t
}

func equalizerTable(design string, d *quant.Detector) table {
	t := newTable(design, "equalizer", d, d.Taps, d.CoefficientBits, d.TapScale)
	code := "code[n-k]"
	if d.Oversampling == 2 {
		code = "code[2n+1-k]"
		t.note("Taps are half a symbol apart, and every second output is kept.")
	}
	t.note("z[n] = (bias + half + sum of tap[k]*%s) >> %d, clamped to %d bits,", code, d.Shift, d.SampleBits)
	t.note("where bias = %s, half = %d and codes have %d bits.", numfmt.Int(d.Bias, d.Complex), d.Half(), d.InputBits)
	if d.Metric == quant.Correlation {
		t.note("This is p of the correlation metric: the filter matched to the target is included.")
	}
	return t
}

func targetTable(design string, d *quant.Detector) table {
	t := newTable(design, "target", d, d.Target, d.TargetBits, d.TargetScale)
	if d.Metric == quant.Correlation {
		t.note("This is q of the correlation metric: tap k is lag k of the target's autocorrelation.")
	} else {
		t.note("Taps are a symbol apart: z[n] aims at the sum of tap[k]*level[n-%d-k].", d.Delay)
	}
	if d.Classes != nil {
		t.note("The trellis has %d states, so each state's survivor gives the older symbols under the taps.", d.States())
		for age, classes := range d.Classes {
			t.note("Classes at age %d, by symbol index: %s.", age, strings.Trim(fmt.Sprint(classes), "[]"))
		}
	}
	levels := make([]string, len(d.Levels))
	for i, level := range d.Levels {
		levels[i] = numfmt.Int(level, d.Signal.Complex())
	}
	t.note("Levels by symbol index: %s. Energy term: %d.", strings.Join(levels, " "), d.Energy)
	return t
}

func (t *table) note(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}

// Scale returns the integer units in 1.0.
func (t table) Scale() string { return numfmt.Digits(t.scale, 6) }

// Taps returns the words of each tap.
func (t table) Taps() [][]int64 {
	taps := make([][]int64, len(t.taps))
	for k, tap := range t.taps {
		taps[k] = []int64{tap.Re, tap.Im}[:len(t.Axes)]
	}
	return taps
}

// Words returns the words of all taps in a row.
func (t table) Words() []int64 {
	var words []int64
	for _, tap := range t.Taps() {
		words = append(words, tap...)
	}
	return words
}

// Hex returns a word in two's complement, masked to the table's width.
func (t table) Hex(word int64) string {
	return fmt.Sprintf("%0*X", (t.Bits+3)/4, word&(1<<t.Bits-1))
}

// Value returns a word in the scale of the floating-point design.
func (t table) Value(word int64) string { return numfmt.Digits(float64(word)/t.scale, 6) }
