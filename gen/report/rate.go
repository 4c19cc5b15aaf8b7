package report

import (
	"math"
	"slices"
	"sync"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/chart"
	"github.com/cse-gen/cse-gen/internal/figure"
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
func ratePlot(d *design.Design, integerRate float64) plot {
	p := plot{
		Title: "Predicted error rate",
		Caption: "Both equalizers stay as designed while the noise changes. The bound is a Viterbi detector over the whole channel. " +
			"Above 1e-2 the sums for the two Viterbi detectors overstate.",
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
	draw(chart.Series{Name: "this design", Style: chart.Line, Color: blue}, d.PredictAt)
	draw(chart.Series{Name: "full-length bound", Style: chart.Dashed, Color: green}, func(ch channel.Channel) design.Prediction {
		return design.FullLengthBound(ch, d.Signal)
	})
	if linear, err := design.Linear(d.Channel, d.Signal, min(len(d.Equalizer), design.MaxEqualizerTaps)); err != nil {
		p.Caption += " No linear equalizer could be designed for this channel."
	} else {
		draw(chart.Series{Name: "linear equalizer", Style: chart.LinePoints, Color: orange}, linear.PredictAt)
	}
	group.Wait()

	snr := figure.Round(d.Channel.SNRdB(), 2)
	lowest := max(min(slices.Min(series[0].Y), integerRate), leastRate)
	p.Chart = chart.Chart{
		XLabel: "SNR (dB)", YLabel: "Errors per symbol", LogY: true, Height: plotWidth * 0.85,
		YMin: math.Pow10(min(int(math.Floor(math.Log10(lowest)+1e-6)), -2)), YMax: 1,
		Rules: []chart.Rule{{Vertical: true, At: snr}},
		Series: append(series, chart.Series{
			Name: "fixed point", Style: chart.Scatter, Color: black, X: []float64{snr}, Y: []float64{roundRate(integerRate)},
		}),
	}
	return p
}

// snrGrid returns whole decibels that span the design's own SNR and the rates
// of interest, wherever those lie.
func snrGrid(d *design.Design) []float64 {
	const mostMargindB = 60
	snr := figure.Round(d.Channel.SNRdB(), 1)
	effective := figure.Round(min(max(d.EffectiveSNRdB, poorSNRdB), mostMargindB), 1)
	low := math.Floor(figure.Round(snr-max(effective-poorSNRdB, 1), 1))
	high := math.Ceil(figure.Round(snr+max(goodSNRdB-effective, 1), 1))
	step := math.Ceil((high - low) / (mostSNRs - 1))
	return steps(low, step, int(math.Ceil((high-low)/step))+1)
}

// roundRate keeps a hundredth of a decade, and nothing of a rate far below the plot.
func roundRate(rate float64) float64 {
	return math.Pow(10, figure.Round(math.Log10(max(rate, leastRate*leastRate)), 2))
}
