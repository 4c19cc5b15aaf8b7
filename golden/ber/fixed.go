package ber

import (
	"context"
	"slices"

	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/quant"
)

// Fixed returns the converter and the integer detector, with the very outputs
// of the generated code.
func Fixed(d *quant.Detector) *Receiver {
	r := &Receiver{
		signal: d.Signal, rate: d.Oversampling, pairs: d.Complex, soft: d.SoftBits > 0,
		before: len(d.Taps), after: d.Latency,
		start: func() detector { return hardDetector(d) },
	}
	if r.soft {
		r.start = func() detector { return softDetector(d) }
	}
	return r
}

// convert fills codes with the converter's output.
func convert(d *quant.Detector, samples planar.Sequence, codes *planar.Sequence) {
	codes.Fill(len(samples.I), d.Complex, 0)
	for axis, values := range samples.Axes() {
		converted := codes.Axes()[axis]
		for i, sample := range values {
			converted[i] = float64(d.Code(sample))
		}
	}
}

// hardDetector filters in float64, which holds every sum exactly, and searches
// the branch table. It is several times as fast as quant's model.
func hardDetector(d *quant.Detector) detector {
	s := newSearch(d.Symbols(), d.States(), d.Depth)
	for b, weight := range d.Weights {
		s.setBranch(b, weight, d.Offsets[b])
	}
	taps := make([]complex128, len(d.Taps))
	for k, tap := range d.Taps {
		taps[k] = complex(float64(tap.Re), float64(tap.Im))
	}
	bias := complex(float64(d.Bias.Re+d.Half()), float64(d.Bias.Im+d.Half()))
	var codes, sums planar.Sequence
	return func(ctx context.Context, samples planar.Sequence) ([]uint8, []float64) {
		convert(d, samples, &codes)
		sums.Fill(len(codes.I), d.Complex, bias)
		sums.AddFiltered(codes, taps)
		sums.Decimate(d.Oversampling)
		word := quant.Signed(d.SampleBits)
		s.load(sums, func(sum float64) int64 { return min(max(int64(sum)>>d.Shift, word.Min), word.Max) })
		return s.run(ctx)[d.Delay:], nil
	}
}

func softDetector(d *quant.Detector) detector {
	var decisions []uint8
	var ratios []float64
	return func(ctx context.Context, samples planar.Sequence) ([]uint8, []float64) {
		model := d.NewModel()
		decisions, ratios = decisions[:0], ratios[:0]
		for period := range slices.Chunk(d.Codes(samples.I, samples.Q), d.CodesPerSymbol()) {
			if ctx.Err() != nil {
				return nil, nil
			}
			_, decision, llr := model.Step(period)
			decisions = append(decisions, decision)
			for _, units := range llr {
				ratios = append(ratios, float64(units)*d.LLRScale)
			}
		}
		return decisions[d.Latency:], ratios[d.Latency*d.Ratios():]
	}
}
