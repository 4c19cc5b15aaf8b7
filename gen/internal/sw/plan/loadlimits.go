package plan

import (
	"fmt"
	"math"
	"strings"

	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/quant"
)

// Part is one of the arrays that a Loader takes.
type Part struct {
	Name     string
	Designed []int64
	Limit    quant.Interval
}

// Parts returns the Taps, the Bias and the Target of a loadable detector.
func Parts(d *quant.Detector) []Part {
	words, limits := d.Words(d.Designed()), d.LoadLimits()
	bias := len(d.Taps) * d.Axes()
	target := bias + d.Axes()
	return []Part{
		{Taps, words[:bias], limits.Tap},
		{Bias, words[bias:target], limits.Bias},
		{Target, words[target:][:len(d.Target)*d.Axes()], limits.Target},
	}
}

// RealLag reports whether entry 1 of the Target must be 0, as the Q part of lag 0
// of an autocorrelation.
func RealLag(d *quant.Detector) bool { return d.Complex && d.Metric == quant.Correlation }

// LoadSheet returns the lines that tell a user what a detector can load.
func LoadSheet(d *quant.Detector) []string {
	var rows, levels []string
	row := func(name string, count int, v quant.Interval) {
		rows = append(rows, fmt.Sprintf("%-8s%d, from %d to %d", name, count, v.Min, v.Max))
	}
	for _, part := range Parts(d) {
		row(part.Name, len(part.Designed), part.Limit)
	}
	row(string(Shift), 1, d.LoadLimits().Shift)
	row(string(Energy), 1, d.LoadLimits().Energy)
	for _, x := range d.Levels {
		levels = append(levels, numfmt.Int(x, d.Signal.Complex()))
	}
	return append(rows, "The target multiplies the levels "+strings.Join(levels, ", ")+".")
}

// LevelScale returns the rms of the levels: the integer that stands for a symbol of unit power.
func LevelScale(d *quant.Detector) float64 {
	var sum int64
	for _, x := range d.Levels {
		sum += power(x)
	}
	return math.Sqrt(float64(sum) / float64(len(d.Levels)))
}
