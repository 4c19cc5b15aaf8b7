package berstudy

import (
	"fmt"
	"math"

	"github.com/cse-gen/cse-gen/internal/base/chart"
	"github.com/cse-gen/cse-gen/internal/dsp/fec"
)

const (
	// lowestRatio is far below what any link asks for.
	lowestRatio = 1e-30
	// shownBursts are enough for a curve of their lengths.
	shownBursts = 1000
)

// codewordChart joins the counted ratios by a line, and those from bursts by a dashed one.
// A loose one shows as its upper bound. The points must ascend in SNR.
func codewordChart(names []string, points []Point) *chart.Chart {
	c := &chart.Chart{XLabel: "SNR (dB)", YLabel: "Codeword error ratio", LogY: true, Height: 340, YMin: 0.1, YMax: 1}
	var anyBound, anyModel bool
	for i, name := range names {
		counted := chart.Series{Name: name, Style: chart.LinePoints, Color: i + 1}
		worked := chart.Series{Style: chart.Scatter, Color: i + 1}
		model := chart.Series{Style: chart.Dashed, Color: i + 1}
		bound := chart.Series{Style: chart.Ceiling, Color: i + 1}
		for _, p := range points {
			if p.Receiver != name {
				continue
			}
			r, series, value := p.FEC, &worked, p.FEC.Value
			if onlyBound(r) || r.Loose {
				series, value = &bound, r.High
			} else if r.Method == fec.Counted {
				series = &counted
			}
			if series.X, series.Y = append(series.X, p.SNRdB), append(series.Y, value); series != &bound {
				series.Low, series.High = append(series.Low, r.Low), append(series.High, r.High)
			}
			if r.Model != nil && !r.Loose {
				model.X, model.Y = append(model.X, p.SNRdB), append(model.Y, r.Model.Value)
			}
			c.YMin = max(min(c.YMin, math.Pow(10, math.Floor(math.Log10(value/2)))), lowestRatio)
		}
		c.Series = append(c.Series, counted, worked, model, bound)
		anyBound, anyModel = anyBound || len(bound.X) > 0, anyModel || len(model.X) > 1
	}
	if anyModel {
		c.Series = append(c.Series, chart.Series{Name: "worked out from bursts", Style: chart.Dashed, Color: chart.Neutral})
	}
	if anyBound {
		c.Series = append(c.Series, chart.Series{Name: "upper bound", Style: chart.Ceiling, Color: chart.Neutral})
	}
	return c
}

// burstChart shows each receiver at its highest SNR with enough bursts, or else
// at that with the most. The points must ascend in SNR.
func burstChart(names []string, points []Point) *chart.Chart {
	c := &chart.Chart{XLabel: "Length of a burst (symbols)", YLabel: "Share at least that long", LogY: true}
	for i, name := range names {
		var bursts fec.Bursts
		series := chart.Series{Style: chart.LinePoints, Color: i + 1}
		for _, p := range points {
			if p.Receiver == name && p.FEC.Bursts.Count > 0 && p.FEC.Bursts.Count >= min(bursts.Count, shownBursts) {
				bursts, series.Name = p.FEC.Bursts, fmt.Sprintf("%s at %.5g dB", name, p.SNRdB)
			}
		}
		left := bursts.Count
		for _, l := range bursts.Lengths {
			series.X, series.Y = append(series.X, float64(l.Length)), append(series.Y, float64(left)/float64(bursts.Count))
			left -= l.Count
		}
		c.Series = append(c.Series, series)
	}
	return c
}
