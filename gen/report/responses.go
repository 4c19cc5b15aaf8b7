package report

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/base/chart"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/quant"
)

const (
	mostStems = 128
	// margin is the symbols shown on either side of the target.
	margin      = 8
	frequencies = 257
	// floordB is how far below its peak a spectrum is drawn.
	floordB = -50
)

// response is a filter whose first tap has an age, in taps.
type response struct {
	name      string
	taps      []complex128
	age       int
	perSymbol int
}

// responsePlots shows channel, equalizer and target, each in time and in
// frequency. They are drawn from the integers, since those are what is built.
func responsePlots(ch channel.Channel, d *quant.Detector) []plot {
	h := response{taps: ch.Taps, perSymbol: d.Oversampling}
	f := response{taps: floats(d.Taps), perSymbol: d.Oversampling}
	g := response{name: "target", perSymbol: 1}
	g.taps, g.age = aim(d)
	overall := equalizedChannel(ch, d)

	target := g.inTime("Units of z per level")
	for _, series := range overall.window(g.age-margin, g.age+len(g.taps)+margin).inTime("").Series {
		series.Style, series.Color = chart.Scatter, series.Color+blue+len(g.axes())-1
		target.Series = append(target.Series, series)
	}
	return []plot{
		{Title: "Channel in time", Chart: h.inTime("Amplitude (channel units)")},
		{Title: "Channel in frequency", Chart: inFrequency(d.Complex, h)},
		{Title: "Equalizer in time", Chart: f.inTime("Tap (integer units)")},
		{Title: "Equalizer in frequency", Chart: inFrequency(d.Complex, f)},
		{Title: "Target in time", Chart: target, Caption: "The two need not coincide: a design trades the fit against noise."},
		{Title: "Target in frequency", Chart: inFrequency(d.Complex, g, overall)},
	}
}

// equalizedChannel returns the response of z to one integer level.
func equalizedChannel(ch channel.Channel, d *quant.Detector) response {
	level := cmplxs.Norm(floats(d.Levels), 2) / math.Sqrt(float64(d.Symbols()))
	gain := complex(math.Ldexp(1/(d.InputStep*level), -d.Shift), 0)
	taps := make([]complex128, (len(ch.Taps)+len(d.Taps))/d.Oversampling)
	for k, f := range floats(d.Taps) {
		for i, h := range ch.Taps {
			if (i+k+1)%d.Oversampling == 0 {
				taps[(i+k)/d.Oversampling] += gain * f * h
			}
		}
	}
	return response{name: "equalized channel", taps: taps, perSymbol: 1}
}

// window returns the taps with ages from first up to end.
func (r response) window(first, end int) response {
	clip := func(age int) int { return min(max(age-r.age, 0), len(r.taps)) }
	r.taps, r.age = r.taps[clip(first):clip(end)], r.age+clip(first)
	return r
}

// axes returns the real parts, and the imaginary parts unless all are zero.
func (r response) axes() [][]float64 {
	re, im := parts(r.taps)
	if slices.ContainsFunc(im, func(v float64) bool { return v != 0 }) {
		return [][]float64{re, im}
	}
	return [][]float64{re}
}

func (r response) inTime(unit string) chart.Chart {
	c := chart.Chart{XLabel: "Time (symbols)", YLabel: unit}
	style, spacing := chart.Stem, 1/float64(r.perSymbol)
	if len(r.taps) > mostStems {
		style = chart.Line
	}
	axes := r.axes()
	for i, values := range axes {
		name := r.name
		if len(axes) > 1 {
			name = []string{"Re ", "Im "}[i] + name
		}
		c.Series = append(c.Series, chart.Series{
			Name: name, Style: style, Color: blue + i,
			X: steps(float64(r.age)*spacing, spacing, len(values)), Y: values,
		})
	}
	return c
}

// inFrequency draws magnitudes against the peak of the first.
func inFrequency(twoSided bool, responses ...response) chart.Chart {
	c := chart.Chart{XLabel: "Frequency (cycles per symbol)", YLabel: "Magnitude (dB from peak)"}
	nyquist := float64(responses[0].perSymbol) / 2
	x := steps(0, nyquist/(frequencies-1), frequencies)
	if twoSided {
		x = steps(-nyquist, 2*nyquist/(frequencies-1), frequencies)
	}
	var peak float64
	for i, r := range responses {
		y := r.magnitudes(x)
		if i == 0 {
			peak = slices.Max(y)
		}
		for k, magnitude := range y {
			y[k] = numfmt.Round(max(20*math.Log10(magnitude/peak), floordB), 2)
		}
		c.Series = append(c.Series, chart.Series{Name: r.name, Style: []chart.Style{chart.Line, chart.Dashed}[i], X: x, Y: y})
	}
	return c
}

// magnitudes evaluates the response at frequencies in cycles per symbol.
func (r response) magnitudes(frequencies []float64) []float64 {
	out := make([]float64, len(frequencies))
	for i, frequency := range frequencies {
		turn := cmplx.Rect(1, -2*math.Pi*frequency/float64(r.perSymbol))
		var sum complex128
		for _, tap := range slices.Backward(r.taps) {
			sum = sum*turn + tap
		}
		out[i] = cmplx.Abs(sum)
	}
	return out
}
