package channel

import (
	"math/cmplx"
	"slices"

	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

// MaxAggressors is the most responses in Channel.Crosstalk.
const MaxAggressors = 64

// GaussianLags returns the autocorrelation, from lag 0 and over NoiseVariance,
// of the noise that is left without the crosstalk.
func (c Channel) GaussianLags() []complex128 {
	// Below this size a lag is what rounding left of a difference.
	const rounding = 1e-12
	lags := slices.Clone(c.NoiseCorrelation)
	if len(lags) == 0 {
		lags = []complex128{1}
	}
	if len(c.Crosstalk) == 0 {
		return lags
	}
	perSample := complex(1/float64(c.SamplesPerSymbol()), 0)
	for _, taps := range c.Crosstalk {
		for k := range min(len(taps), len(lags)) {
			for i, tap := range taps[k:] {
				lags[k] -= perSample * tap * cmplx.Conj(taps[i])
			}
		}
	}
	for len(lags) > 1 && cmplx.Abs(lags[len(lags)-1]) < rounding {
		lags = lags[:len(lags)-1]
	}
	return lags
}

// checkCrosstalk checks that the aggressors can be a part of the noise.
func (c Channel) checkCrosstalk() error {
	const key = "channel.crosstalk"
	if len(c.Crosstalk) > MaxAggressors {
		return specerr.Errorf(key, "there are %d aggressors, and the limit is %d", len(c.Crosstalk), MaxAggressors)
	}
	share := 0.0
	for i, taps := range c.Crosstalk {
		if lags := max(len(c.NoiseCorrelation), 1); len(taps) == 0 || len(taps) > lags {
			return specerr.Errorf(key, "aggressor %d has %d taps; give 1 to %d, as the noise has that many lags", i+1, len(taps), lags)
		}
		share += Channel{Taps: taps, Oversampling: c.Oversampling}.Energy()
	}
	if !(share < 1) {
		return specerr.Errorf(key, "the aggressors have %.3g times the power of the noise, of which they must be a part", share)
	}
	return nil
}
