package channel

import (
	"math"
	"math/cmplx"

	"github.com/cse-gen/cse-gen/internal/keyed"
)

// Validate reports the first reason why nothing can be designed for c.
func (c Channel) Validate() error {
	if len(c.Taps) == 0 || len(c.Taps) > MaxTaps {
		return keyed.Errorf("channel.taps", "there are %d taps; give 1 to %d", len(c.Taps), MaxTaps)
	}
	for k, h := range c.Taps {
		if cmplx.IsNaN(h) || cmplx.IsInf(h) {
			return keyed.Errorf("channel.taps", "tap %d is not a finite number", k)
		}
	}
	if c.Energy() == 0 {
		return keyed.Errorf("channel.taps", "all taps are zero; give the channel's response to one symbol")
	}
	if c.Oversampling < 0 || c.Oversampling > 2 {
		return keyed.Errorf("channel.oversampling", "%d is not offered; give 1 or 2", c.Oversampling)
	}
	if !(c.NoiseVariance > 0) || math.IsInf(c.NoiseVariance, 0) {
		return keyed.Errorf("noise", "the variance must be finite and above zero; give snr_db or sigma")
	}
	return nil
}
