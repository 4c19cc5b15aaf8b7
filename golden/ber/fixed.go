package ber

import (
	"context"

	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/quant"
)

// Fixed returns the ADC and the integer detector, with the very outputs
// of the generated code.
func Fixed(d *quant.Detector) *Receiver {
	r := &Receiver{
		signal: d.Signal, rate: d.Oversampling, pairs: d.Complex, soft: d.SoftBits > 0,
		before: len(d.Taps), after: d.Latency, precoding: d.Precoding, model: fixedModel(d),
		start: func() detector { return hard(d.NewDecider()) },
	}
	if r.soft {
		r.start = func() detector { return softDetector(d) }
	}
	return r
}

func softDetector(d *quant.Detector) detector {
	endless := *d
	endless.Head, endless.Tail = nil, nil
	stream := endless.NewStream()
	var values, llrs []float64
	return func(ctx context.Context, samples planar.Sequence) ([]uint8, []float64) {
		values = samples.Interleave(values, d.Axes())
		stream.Reset()
		decisions, units := stream.Push(ctx, values)
		llrs = planar.Resize(llrs, len(units))
		for i, v := range units {
			llrs[i] = float64(v) * d.LLRScale
		}
		return decisions, llrs
	}
}
