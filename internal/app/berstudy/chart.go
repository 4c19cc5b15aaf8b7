package berstudy

import (
	"cmp"
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/internal/base/chart"
)

// Chart plots each receiver's measured rates with their intervals, and dashed
// its predictions where they are tight. A point without errors shows as its
// upper bound, off the line. With a code, the codeword error ratios and the
// lengths of bursts follow below.
func Chart(title string, points []Point) chart.Chart {
	c := chart.Chart{Title: title, XLabel: "SNR (dB)", YLabel: "Symbol error rate", LogY: true, Width: 520, Height: 380}
	var names []string
	lowest, highest := 1.0, 0.0
	for _, p := range points {
		if !slices.Contains(names, p.Receiver) {
			names = append(names, p.Receiver)
		}
		lowest, highest = min(lowest, cmp.Or(p.SER, p.High)), max(highest, p.High)
	}
	// Predictions can lie many decades below anything measured.
	c.YMin, c.YMax = math.Pow(10, math.Floor(math.Log10(lowest/2))), math.Pow(10, math.Ceil(math.Log10(highest)))

	points = slices.SortedStableFunc(slices.Values(points), func(a, b Point) int { return cmp.Compare(a.SNRdB, b.SNRdB) })
	var anyBound, anyPrediction bool
	for i, name := range names {
		measured := chart.Series{Name: name, Style: chart.LinePoints}
		bound := chart.Series{Style: chart.Ceiling}
		predicted := chart.Series{Style: chart.Dashed}
		for _, p := range points {
			if p.Receiver != name {
				continue
			}
			if p.Errors == 0 {
				bound.X, bound.Y = append(bound.X, p.SNRdB), append(bound.Y, p.High)
			} else {
				measured.X, measured.Y = append(measured.X, p.SNRdB), append(measured.Y, p.SER)
				measured.Low, measured.High = append(measured.Low, p.Low), append(measured.High, p.High)
			}
			if p.Predicted != nil && !p.Loose {
				predicted.X, predicted.Y = append(predicted.X, p.SNRdB), append(predicted.Y, *p.Predicted)
			}
		}
		measured.Color, bound.Color, predicted.Color = i+1, i+1, i+1
		c.Series = append(c.Series, measured, bound, predicted)
		anyBound, anyPrediction = anyBound || len(bound.X) > 0, anyPrediction || len(predicted.X) > 1
	}
	if anyPrediction {
		c.Series = append(c.Series, chart.Series{Name: "predicted", Style: chart.Dashed, Color: chart.Neutral})
	}
	if anyBound {
		c.Series = append(c.Series, chart.Series{Name: "no errors: upper bound", Style: chart.Ceiling, Color: chart.Neutral})
	}
	if len(points) > 0 && points[0].FEC != nil {
		c.Below = codewordChart(names, points)
		c.Below.Below = burstChart(names, points)
	}
	return c
}
