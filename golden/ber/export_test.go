package ber

import (
	"context"

	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/quant"
)

// BehindADC returns r with its samples rounded and clipped as d's are.
func BehindADC(r *Receiver, d *quant.Detector) *Receiver {
	behind := *r
	behind.start = func() detector {
		detect := r.start()
		var rounded planar.Sequence
		return func(ctx context.Context, samples planar.Sequence) ([]uint8, []float64) {
			rounded.Fill(len(samples.I), d.Complex, 0)
			for axis, values := range samples.Axes() {
				for i, sample := range values {
					rounded.Axes()[axis][i] = float64(d.Code(sample)) * d.InputStep
				}
			}
			return detect(ctx, rounded)
		}
	}
	return &behind
}

// Decide returns a receiver's decisions, and its LLRs in nats.
func Decide(r *Receiver, samples planar.Sequence) ([]uint8, []float64) {
	return r.start()(context.Background(), samples)
}
