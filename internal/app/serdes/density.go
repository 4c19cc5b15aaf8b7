package serdes

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// densityLags returns the autocorrelation at the sampler of white noise with a
// one-sided density of 1 behind a receiver: r[k] = ∫|H(f)|²·cos(2πfk/rate) df,
// from 0 up. Without any filter, the noise ends at half the sample rate.
func densityLags(rx Receiver, rate int) []complex128 {
	if rx.flat() {
		return []complex128{complex(float64(rate)/2, 0)}
	}
	const bins, pastCorner = 2 * longestSource, 12
	filter, width := rx.filter(), float64(rate)/bins
	corner := rx.Bandwidth
	if corner == 0 {
		corner = max(rx.CTLE.Poles[0], rx.CTLE.Poles[1], rx.CTLE.Zero)
	}
	// The sampler folds every frequency into one period of the spectrum.
	periods := int(math.Ceil(pastCorner * corner / float64(rate)))
	folded := make([]complex128, bins)
	for i := range periods * bins {
		folded[i%bins] += complex(width*cvec.Power(filter(float64(i)*width)), 0)
	}
	folded[0] -= complex(width*cvec.Power(filter(0))/2, 0)
	lags := fourier.CoefficientsRadix2(folded)[:longestSource]
	for k, r := range lags {
		lags[k] = complex(real(r), 0)
	}
	if rx.Bandwidth == 0 {
		// A CTLE's power falls only as 1/f². What lies further up folds to white.
		end := float64(periods * rate)
		lags[0] += complex(end*cvec.Power(filter(end)), 0)
	}
	return withoutTail(lags)
}

// withoutTail drops negligible lags. White noise as strong as they could be at
// any frequency takes their place, so that the spectrum stays above zero.
func withoutTail(lags []complex128) []complex128 {
	variance, white := real(lags[0]), 0.0
	for len(lags) > 1 {
		more := white + 2*math.Abs(real(lags[len(lags)-1]))
		if more > ownTail*variance {
			break
		}
		lags, white = lags[:len(lags)-1], more
	}
	lags[0] += complex(white, 0)
	return cvec.Scaled(variance/(variance+white), lags)
}
