package errevent

import (
	"math"
	"math/bits"
	"math/cmplx"
	"sync"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// notableAggressor is the share of a gap's variance from which an aggressor's
// symbol keeps its true, bounded distribution.
const notableAggressor = 0.002

// crosstalk is the part of a link's noise that aggressors' symbols make.
type crosstalk struct {
	// responses times gain are in the units of the samples.
	responses [][]complex128
	gain      float64
}

func newCrosstalk(ch channel.Channel) crosstalk {
	return crosstalk{ch.Crosstalk, math.Sqrt(ch.NoiseVariance)}
}

// aggressor is the response of z to one symbol, for each sample of a symbol
// period on which it may fall.
type aggressor [][]complex128

// aggressorsBehind returns, on demand, the aggressors behind a filter. It is nil without any.
func (v *View) aggressorsBehind(filter func() []complex128) func() []aggressor {
	// Taps below this share of the noise's deviation are left to the Gaussian part.
	const negligible = 0.01
	l := v.link
	if len(l.crosstalk.responses) == 0 {
		return nil
	}
	return sync.OnceValue(func() (all []aggressor) {
		taps := cvec.Scaled(l.crosstalk.gain, filter())
		for _, response := range l.crosstalk.responses {
			a := make(aggressor, l.Rate)
			for k, tap := range withoutEnds(cvec.Convolve(taps, response), negligible*math.Sqrt(real(v.noise[0]))) {
				a[k%l.Rate] = append(a[k%l.Rate], tap)
			}
			all = append(all, a)
		}
		return all
	})
}

// matchedFilter returns conj(H)/N, with N the noise's spectrum, at some delay.
// It is the filter of the full-length detector.
func (l Link) matchedFilter() []complex128 {
	const floor, negligible = 1e-9, 1e-3
	lags := l.Noise[0]
	size := 2 << bits.Len(uint(len(l.Taps)+len(lags)))
	filter, noise := make([]complex128, size), make([]complex128, size)
	copy(filter[(size-len(l.Taps))/2:], cvec.Mirror(l.Taps))
	copy(noise, lags)
	fourier.CoefficientsRadix2(filter)
	for k, half := range fourier.CoefficientsRadix2(noise) {
		filter[k] = cvec.Times(1/(float64(size)*max(2*real(half)-real(lags[0]), floor*real(lags[0]))), filter[k])
	}
	filter = fourier.SequenceRadix2(filter)
	return withoutEnds(filter, negligible*math.Sqrt(cvec.Energy(filter)))
}

// withoutEnds drops the taps below least from both ends, but never the last one left.
func withoutEnds(taps []complex128, least float64) []complex128 {
	for len(taps) > 1 && cmplx.Abs(taps[0]) < least {
		taps = taps[1:]
	}
	for len(taps) > 1 && cmplx.Abs(taps[len(taps)-1]) < least {
		taps = taps[:len(taps)-1]
	}
	return taps
}

// crosstalkIsBounded reports whether there are aggressors, and Gaussian tails
// overstate the errors several times. Many aggressors add up to Gaussian noise.
func (v *View) crosstalkIsBounded() bool {
	const overstated = 4
	if v.aggressors == nil {
		return false
	}
	sum := v.Sum(v.Search(limitEvents))
	return coarse(sum.Log()-floats.LogSumExp(v.exactLogs(sum.Events))) > math.Log(overstated)
}

// aggressorSymbols returns the values that each strong symbol of an aggressor
// may add to a gap, and the part of t.Noise that they stand for.
func (v *View) aggressorSymbols(t terms) (symbols [][]float64, variance float64) {
	if v.aggressors == nil {
		return nil, 0
	}
	levels, mirrored := v.Signal().Levels(), cvec.Mirror(t.weights)
	for _, a := range v.aggressors() {
		// The sample on which it does most harm gives the shape, and all give the power.
		var worst []complex128
		most, mean := 0.0, 0.0
		for _, response := range a {
			if len(response) == 0 {
				continue
			}
			weights := cvec.Convolve(mirrored, response)
			energy := cvec.Energy(weights)
			if mean += energy / float64(len(a)); energy > most {
				worst, most = weights, energy
			}
		}
		for _, weight := range worst {
			if 4*cvec.Power(weight)*mean/most < notableAggressor*t.Variance() {
				continue
			}
			values := make([]float64, len(levels))
			for k, level := range levels {
				values[k] = 2 * math.Sqrt(mean/most) * real(weight*level)
				variance += values[k] * values[k] / float64(len(levels))
			}
			symbols = append(symbols, values)
		}
	}
	return symbols, variance
}
