package report

import (
	"math"
	"slices"
	"sync"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/base/chart"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

const (
	mostSNRs = 9
	// leastRate is where the predictions stop being good.
	leastRate = 1e-15
	// These effective SNRs, in dB, give error rates near 1e-2 and 1e-12.
	poorSNRdB, goodSNRdB = 7, 17
)

// ratePlot draws the design's predicted error rate between the worst and the
// best that its channel allows, and marks the rate of the integer detector.
func ratePlot(d *design.Design, integerRate float64, trained bool) plot {
	p := plot{
		Title: "Predicted error rate",
		Caption: "Both equalizers stay as designed while the noise changes. The bound is a Viterbi detector over the whole channel. " +
			"It is always a sum over error events, which overstates above 1e-2, so it is drawn only where it lies below the design.",
	}
	var series []chart.Series
	snrs := snrGrid(d)
	var group sync.WaitGroup
	draw := func(s chart.Series, predict func(channel.Channel) design.Prediction) {
		s.X, s.Y = snrs, make([]float64, len(snrs))
		series = append(series, s)
		for i, snr := range snrs {
			group.Go(func() { s.Y[i] = roundRate(predict(d.Channel.WithSNR(snr)).SER) })
		}
	}
	name := "this design"
	if trained {
		name = "euclidean metric"
		p.Caption += " The curves are for the euclidean metric, and the mark is this detector with its pattern metric."
	}
	if d.Channel.Jitter.Sigma > 0 {
		p.Caption += " Jitter stays as it is, and the bound takes it for stationary noise."
	}
	draw(chart.Series{Name: name, Style: chart.Line, Color: blue}, d.PredictAt)
	draw(chart.Series{Name: "full-length bound", Style: chart.Dashed, Color: green}, func(ch channel.Channel) design.Prediction {
		return design.FullLengthBound(ch, d.Signal)
	})
	if linear, err := design.Linear(d.Channel, d.Signal, min(len(d.Equalizer), design.MaxEqualizerTaps)); err != nil {
		p.Caption += " No linear equalizer could be designed for this channel."
	} else {
		draw(chart.Series{Name: "linear equalizer", Style: chart.LinePoints, Color: orange}, linear.PredictAt)
	}
	group.Wait()
	series[1] = below(series[1], series[0])

	snr := numfmt.Round(d.Channel.SNRdB(), 2)
	lowest := max(min(slices.Min(series[0].Y), roundRate(integerRate)), leastRate)
	p.Chart = chart.Chart{
		XLabel: "SNR (dB)", YLabel: "Errors per symbol", LogY: true, Height: plotWidth * 0.85,
		YMin: math.Pow10(min(int(math.Floor(math.Log10(lowest)+1e-6)), -2)), YMax: 1,
		Series: series,
	}
	if snr <= slices.Max(snrs) {
		p.Chart.Rules = []chart.Rule{{Vertical: true, At: snr}}
		p.Chart.Series = append(p.Chart.Series, chart.Series{
			Name: "fixed point", Style: chart.Scatter, Color: black, X: []float64{snr}, Y: []float64{roundRate(integerRate)},
		})
	}
	return p
}

// below returns the bound without the low SNRs at which its loose sum exceeds the
// design's simulated rate.
func below(bound, design chart.Series) chart.Series {
	first := 0
	for i, rate := range bound.Y {
		if rate > errevent.LooseRate && rate > design.Y[i] {
			first = i + 1
		}
	}
	bound.X, bound.Y = bound.X[first:], bound.Y[first:]
	return bound
}

// snrGrid returns whole decibels that span the rates of interest, wherever
// those lie, and the design's own SNR unless it is far above them.
func snrGrid(d *design.Design) []float64 {
	const reachdB, leastdB, mostdB = 5, -10, 200
	snr := d.Channel.SNRdB()
	// An SNR of offset + e gives the dominant event an effective SNR of about e.
	offset := snr - min(max(d.EffectiveSNRdB, leastdB), mostdB)
	low := math.Floor(numfmt.Round(min(offset+poorSNRdB, snr-1), 1))
	high := math.Ceil(numfmt.Round(offset+goodSNRdB+min(max(snr+1-offset-goodSNRdB, 0), reachdB), 1))
	high = min(high, low+2*(mostSNRs-1))
	step := math.Ceil((high - low) / (mostSNRs - 1))
	return steps(low, step, int(math.Ceil((high-low)/step))+1)
}

// roundRate keeps a hundredth of a decade, and nothing of a rate far below the plot.
func roundRate(rate float64) float64 {
	return math.Pow(10, numfmt.Round(math.Log10(max(rate, leastRate*leastRate)), 2))
}
