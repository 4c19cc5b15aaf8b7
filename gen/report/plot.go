package report

import (
	"html/template"
	"math/cmplx"
	"slices"

	"github.com/cse-gen/cse-gen/internal/base/chart"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/quant"
)

// Sizes in points. Two plots share a line of the page, and one fits a phone.
const plotWidth, plotHeight = 360, 225

// Indices into the charts' palette.
const blue, orange, green, black = 1, 2, 3, 7

// plot is a chart with the words that go with it.
type plot struct {
	Title, Caption string
	Chart          chart.Chart
}

// SVG draws the chart. It is trusted as markup because no user's text is in it.
func (p plot) SVG() (template.HTML, error) {
	p.Chart.Width, p.Chart.Height = plotWidth, max(p.Chart.Height, plotHeight)
	svg, err := p.Chart.SVG()
	return template.HTML(svg), err
}

// parts returns the real and imaginary parts, rounded to a ten-thousandth of
// the peak, so that a value which is zero but for rounding errors is zero.
func parts(values []complex128) (re, im []float64) {
	peak := 0.0
	for _, v := range values {
		peak = max(peak, cmplx.Abs(v))
	}
	re, im = make([]float64, len(values)), make([]float64, len(values))
	for i, v := range values {
		if v != 0 {
			re[i], im[i] = numfmt.Round(real(v)/peak, 4)*peak, numfmt.Round(imag(v)/peak, 4)*peak
		}
	}
	return re, im
}

func floats(values []quant.Int) []complex128 {
	out := make([]complex128, len(values))
	for i, v := range values {
		out[i] = complex(float64(v.Re), float64(v.Im))
	}
	return out
}

// steps returns count values from first, step apart.
func steps(first, step float64, count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = first + step*float64(i)
	}
	return values
}

// aim returns the response to one symbol that the trellis takes z to have, in
// integers, and the age in symbols of its first tap. The correlation metric's
// is two-sided, and its centre lacks the energy term.
func aim(d *quant.Detector) (taps []complex128, age int) {
	taps = floats(d.Target)
	if d.Metric != quant.Correlation {
		return taps, d.Delay
	}
	taps[0] -= complex(float64(d.Energy), 0)
	ahead := make([]complex128, d.Memory)
	for k, lag := range taps[1:] {
		ahead[d.Memory-1-k] = cmplx.Conj(lag)
	}
	return slices.Concat(ahead, taps), d.Delay - d.Memory
}
