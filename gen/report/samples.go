package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/base/chart"
	"github.com/cse-gen/cse-gen/quant"
)

const (
	mostSamples = 20_000
	mostDots    = 3000
	mostBins    = 128
	// More levels than this would hide the samples.
	mostLevels = 128
)

// samplePlots shows the equalizer's output beside the target's levels. It
// returns nothing for a set that ends before the detector has filled.
func samplePlots(d *quant.Detector, set golden.Set) []plot {
	samples, levels := samplesAndLevels(d, set)
	if len(samples) == 0 {
		return nil
	}
	var spread plot
	var marks chart.Series
	markRe, markIm := cartesian(distinct(levels))
	if len(markRe) <= mostLevels {
		marks = chart.Series{Name: "target's levels", Style: chart.Scatter, Color: orange, X: markRe, Y: markIm}
	}
	shown := min(len(samples), mostDots)
	re, im := cartesian(samples)
	if d.Complex {
		spread = plot{Title: "Samples in the plane", Chart: chart.Chart{
			XLabel: "Re z (integer units)", YLabel: "Im z (integer units)",
			Series: []chart.Series{{Name: "samples", Style: chart.Cloud, X: scattered(re[:shown], 1), Y: scattered(im[:shown], 2)}, marks},
		}}
	} else {
		centres, counts := histogram(re)
		spread = plot{Title: "Spread of the samples", Chart: chart.Chart{
			XLabel: "z (integer units)", YLabel: "Count (samples)",
			Series: []chart.Series{{Name: "samples", Style: chart.Histogram, X: centres, Y: counts}, marks},
		}}
	}
	spread.Caption = "Neighbouring levels may overlap: the trellis tells whole sequences apart. Samples that are clamped gather at the edges."

	x, _ := cartesian(levels[:shown])
	diagonal := []float64{slices.Min(x), slices.Max(x)}
	axis := "z"
	if d.Complex {
		axis = "Re z"
	}
	miss := cmplxs.Distance(samples, levels, 2) / math.Sqrt(float64(len(samples)))
	return []plot{spread, {
		Title:   "Samples against their levels",
		Caption: fmt.Sprintf("Each sample stands over the level of the symbols decided. It misses by %s units rms.", digits(miss)),
		Chart: chart.Chart{XLabel: "Target's level (integer units)", YLabel: axis + " (integer units)", Series: []chart.Series{
			{Name: "samples", Style: chart.Cloud, X: scattered(x, 1), Y: scattered(re[:shown], 2)},
			{Name: "no noise", Style: chart.Dashed, X: diagonal, Y: diagonal},
		}},
	}}
}

// samplesAndLevels pairs each z with its noiseless value for the symbols that
// the detector decided. Output n + Latency decides symbol n.
func samplesAndLevels(d *quant.Detector, set golden.Set) (samples, levels []complex128) {
	taps, age := aim(d)
	alphabet := floats(d.Levels)
	ahead := d.Latency - age
	for n := max(age+len(taps), 0); n+ahead < len(set.Decisions) && len(samples) < mostSamples; n++ {
		var level complex128
		for k, tap := range taps {
			level += tap * alphabet[set.Decisions[n+ahead-k]]
		}
		var z [2]int32
		copy(z[:d.Axes()], set.Equalized[n*d.Axes():])
		samples, levels = append(samples, complex(float64(z[0]), float64(z[1]))), append(levels, level)
	}
	return samples, levels
}

// scattered moves integers about within their unit cells. Equal samples would
// otherwise share one dot.
func scattered(values []float64, seed uint64) []float64 {
	const places = 16
	random := rand.NewPCG(seed, 0)
	moved := make([]float64, len(values))
	for i, v := range values {
		moved[i] = v + (float64(random.Uint64()%places)+0.5)/places - 0.5
	}
	return moved
}

func cartesian(values []complex128) (re, im []float64) {
	return cmplxs.Real(make([]float64, len(values)), values), cmplxs.Imag(make([]float64, len(values)), values)
}

// histogram counts integers in bins of a whole width. Any other width would
// give some bins one integer more, and draw a comb.
func histogram(values []float64) (centres, counts []float64) {
	low := slices.Min(values)
	span := int(slices.Max(values) - low)
	width := span/mostBins + 1
	counts = make([]float64, span/width+1)
	for _, v := range values {
		counts[int(v-low)/width]++
	}
	return steps(low+float64(width-1)/2, float64(width), len(counts)), counts
}
