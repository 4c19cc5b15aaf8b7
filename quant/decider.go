package quant

import (
	"context"
	"math"

	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
)

// NewDecider returns a function that takes a frame of samples through the ADC
// and the detector, several times as fast as a Model. Entry n of its result is
// the hard decision on symbol n, and the last Latency symbols get none. The
// result is valid until the next call, and not at all if the context has ended.
// q is empty for real samples.
func (d *Detector) NewDecider() func(ctx context.Context, i, q []float64) []uint8 {
	search := mlse.NewSearch(d.Trellis(), d.Depth)
	search.SetCosts(func(edge int) (mlse.Point, int64) { return mlse.Point(d.Weights[edge]), d.Offsets[edge] })
	// A float64 holds every sum of the filter exactly.
	taps := floatsOf(d.Taps, 1)
	bias := complex(float64(d.Bias.Re+d.Half()), float64(d.Bias.Im+d.Half()))
	word, shift := Signed(d.SampleBits), uint(d.Shift)%64
	var codes, sums planar.Sequence
	var z []mlse.Point
	return func(ctx context.Context, i, q []float64) []uint8 {
		codes.Fill(len(i), d.Complex, 0)
		for axis, dst := range codes.Axes() {
			d.convert(dst, [][]float64{i, q}[axis])
		}
		sums.Fill(len(i), d.Complex, bias)
		sums.AddFiltered(codes, taps)
		sums.Decimate(d.Oversampling)
		z = mlse.Points(z, sums, func(sum float64) int64 { return word.clamp(int64(sum) >> shift) })
		decisions := search.Run(ctx, z)
		return decisions[min(d.Delay, len(decisions)):]
	}
}

// convert sets each code as Code does. Samples are seldom clipped, so a jump is
// cheaper here than the minimum and maximum of floats.
func (d *Detector) convert(codes, samples []float64) {
	step, low, high := d.InputStep, float64(d.Ranges.Code.Min), float64(d.Ranges.Code.Max)
	for n, sample := range samples {
		code := math.Floor(sample/step + 0.5)
		if code < low || code > high {
			code = min(max(code, low), high)
		}
		codes[n] = code
	}
}
