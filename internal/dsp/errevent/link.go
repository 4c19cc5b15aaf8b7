// Package errevent estimates the symbol error rate of a Viterbi detector as a
// sum over error events.
//
// A rival sequence x + e beats the sent x when the gap between their costs is
// negative. That gap is linear in the noise and in the sent symbols, so its
// mean and variance follow from the filters, and give the event's probability.
package errevent

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// Link is a channel with its alphabet: all that a receiver cannot change.
type Link struct {
	// Taps has Rate taps a symbol.
	Taps []complex128
	Rate int
	// Noise[i mod Rate][k] is E[w[i+k]·conj(w[i])].
	Noise    [][]complex128
	jitter   *jitter
	Axes     cvec.Axes
	Alphabet *Alphabet
	// ExactTails makes a Sum give interference and jitter their true distributions.
	// Each gap is then replaced by pure Gaussian noise that errs as often, so a
	// loss in dB is the fall of the Q factor. Gradient stays Gaussian.
	ExactTails bool

	// apart holds, for each difference, the ages at which the classes tell its two
	// symbols apart. It is nil for a full trellis.
	apart []int

	crosstalk crosstalk
}

// NewLink describes a valid channel and signal.
func NewLink(ch channel.Channel, s signal.Signal) Link {
	return Link{
		Taps:     ch.Taps,
		Rate:     ch.SamplesPerSymbol(),
		Noise:    ch.NoiseLags(),
		jitter:   newJitter(ch),
		Axes:     cvec.AxesOf(s.Complex() || ch.Complex()),
		Alphabet: newAlphabet(s, ch.Precoding),

		crosstalk: newCrosstalk(ch),
	}
}

// WithNoise returns the link with its noise power times scale, plus white noise.
func (l Link) WithNoise(scale, white float64) Link {
	l.Noise, l.jitter = slices.Clone(l.Noise), l.jitter.withNoise(scale, white)
	for phase, lags := range l.Noise {
		l.Noise[phase] = cvec.Scaled(scale, lags)
		l.Noise[phase][0] += complex(white, 0)
	}
	l.crosstalk.gain *= math.Sqrt(scale)
	return l
}

// Covariance returns E[w[t−j]·conj(w[t−k])], where t is the last sample of a
// symbol period: the noise under filter taps j and k.
func (l Link) Covariance(j, k int) complex128 {
	if j > k {
		return cmplx.Conj(l.Covariance(k, j))
	}
	return cvec.At(l.Noise[(l.Rate-1-k)&(l.Rate-1)], k-j)
}

// Tap returns the weight of the symbol age periods back in the sample under
// filter tap k.
func (l Link) Tap(age, k int) complex128 { return cvec.At(l.Taps, l.Rate*age+l.Rate-1-k) }

// Span returns how many symbols reach the output of a filter of that length.
func (l Link) Span(filterTaps int) int { return max((len(l.Taps)+filterTaps-1)/l.Rate, 1) }

// Response returns the filtered channel at one tap a symbol.
func (l Link) Response(filter []complex128) []complex128 {
	full := cvec.Convolve(filter, l.Taps)
	response := make([]complex128, l.Span(len(filter)))
	for age := range response {
		response[age] = cvec.At(full, l.Rate*age+l.Rate-1)
	}
	return response
}

// noiseCross returns the covariance of the filter's output noise with the
// noise under tap j, at index j + reach. It is 0 further out.
func (l Link) noiseCross(filter []complex128) (cross []complex128, reach int) {
	for _, lags := range l.Noise {
		reach = max(reach, len(lags)-1)
	}
	cross = make([]complex128, len(filter)+2*reach)
	for k, f := range filter {
		for j := k - reach; j <= k+reach && f != 0; j++ {
			cross[j+reach] += f * l.Covariance(k, j)
		}
	}
	return cross, reach
}

// Spread returns v with Rate − 1 zeros between its taps: a symbol-spaced
// filter at the sample rate.
func (l Link) Spread(v []complex128) []complex128 {
	out := make([]complex128, l.Rate*(len(v)-1)+1)
	for k, x := range v {
		out[l.Rate*k] = x
	}
	return out
}
