package chart

import (
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/plot"

	"github.com/cse-gen/cse-gen/internal/base/numfmt"
)

// guard keeps a value that is round in theory from falling to either side of a
// tick or a rounding point by its last bits.
const guard = 1.234567e-7

// settle rounds to six digits, which all processors agree on.
func settle(v float64) float64 {
	rounded, _ := strconv.ParseFloat(numfmt.Digits(v, 6), 64)
	return rounded
}

// axis gathers the range of the data and chooses its ticks.
type axis struct {
	low, high  float64
	log, fixed bool
	// whole is set while every value is an integer, such as a tap's index.
	whole bool
}

func newAxis(log bool) axis { return axis{low: math.Inf(1), high: math.Inf(-1), log: log, whole: true} }

func (a *axis) shows(v float64) bool {
	const largest = 1e290
	return math.Abs(v) < largest && (!a.log || v > 1/largest)
}

func (a *axis) include(v float64) {
	a.low, a.high = min(a.low, v), max(a.high, v)
	a.whole = a.whole && v == math.Trunc(v)
}

func (a *axis) apply(to *plot.Axis) {
	to.Tick.Label.Font, to.Tick.Length, to.Padding = sans(10), 4, 0
	if a.low > a.high {
		a.include(1)
	}
	if a.log {
		to.Scale, to.Tick.Marker = plot.LogScale{}, a.decades()
	} else {
		to.Tick.Marker = a.steps()
	}
	to.Min, to.Max = a.low, a.high
}

// steps pads the range and puts ticks at multiples of 1, 2 or 5.
func (a *axis) steps() plot.ConstantTicks {
	if a.high == a.low {
		spread := max(math.Abs(a.low)/10, 1)
		a.low, a.high = a.low-spread, a.high+spread
	}
	if !a.fixed {
		pad := (a.high - a.low) / 25
		a.low, a.high = a.low-pad, a.high+pad
	}
	const mostTicks = 9
	rough := (a.high - a.low) / mostTicks
	if a.whole && !a.fixed {
		rough = max(rough, 1)
	}
	step := math.Pow(10, math.Floor(math.Log10(rough)+guard))
	for _, factor := range []float64{2, 2.5, 2} {
		if step < rough*(1-guard) {
			step *= factor
		}
	}
	var ticks plot.ConstantTicks
	for k := int(math.Ceil(a.low/step - guard)); float64(k) <= a.high/step+guard; k++ {
		value := float64(k) * step
		ticks = append(ticks, plot.Tick{Value: min(max(value, a.low), a.high), Label: strconv.FormatFloat(value, 'g', 7, 64)})
	}
	return ticks
}

// decades widens the range to powers of ten and puts ticks on them.
func (a *axis) decades() plot.ConstantTicks {
	first, last := int(math.Floor(math.Log10(a.low)+guard)), int(math.Ceil(math.Log10(a.high)-guard))
	last = max(last, first+1)
	if !a.fixed {
		a.low, a.high = math.Pow10(first), math.Pow10(last)
	}
	const mostLabels, mostDecadesWithMinorTicks = 9, 8
	stride := (last-first)/mostLabels + 1
	var ticks plot.ConstantTicks
	for exponent := first; exponent <= last; exponent++ {
		tick := plot.Tick{Value: math.Pow10(exponent)}
		switch {
		case exponent%stride != 0:
		case first >= -3 && last <= 5:
			tick.Label = strconv.FormatFloat(tick.Value, 'f', -1, 64)
		default:
			tick.Label = fmt.Sprintf("1e%d", exponent)
		}
		ticks = append(ticks, tick)
		for minor := 2.0; minor < 10 && last-first <= mostDecadesWithMinorTicks; minor++ {
			ticks = append(ticks, plot.Tick{Value: minor * tick.Value})
		}
	}
	return ticks
}
