package ber

import (
	"context"
	"slices"

	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/quant"
)

// Fixed returns the ADC and the integer detector, with the very outputs
// of the generated code.
func Fixed(d *quant.Detector) *Receiver {
	r := &Receiver{
		signal: d.Signal, rate: d.Oversampling, pairs: d.Complex, soft: d.SoftBits > 0,
		before: len(d.Taps), after: d.Latency,
		start: func() detector { return hard(d.NewDecider()) },
	}
	if r.soft {
		r.start = func() detector { return softDetector(d) }
	}
	return r
}

func softDetector(d *quant.Detector) detector {
	var decisions []uint8
	var llrs []float64
	return func(ctx context.Context, samples planar.Sequence) ([]uint8, []float64) {
		model := d.NewModel()
		decisions, llrs = decisions[:0], llrs[:0]
		for period := range slices.Chunk(d.Codes(samples.I, samples.Q), d.CodesPerSymbol()) {
			if ctx.Err() != nil {
				return nil, nil
			}
			_, decision, llr := model.Step(period)
			decisions = append(decisions, decision)
			for _, units := range llr {
				llrs = append(llrs, float64(units)*d.LLRScale)
			}
		}
		return decisions[d.Latency:], llrs[d.Latency*d.Ratios():]
	}
}
