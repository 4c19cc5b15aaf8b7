// Package channel describes a linear channel with Gaussian noise,
//
//	y[i] = Σ Taps[i − Oversampling·m]·x[m] + Offset + w[i],
//
// and builds the standard models.
package channel

import (
	"math"
	"slices"
)

// MaxTaps is the longest channel that is accepted.
const MaxTaps = 4096

// Channel is what lies between the symbols and the converter.
type Channel struct {
	// Taps is the response to one symbol, at Oversampling taps a symbol.
	Taps []complex128
	// Oversampling is the samples in a symbol period: 1 or 2. Zero means 1.
	Oversampling int
	// NoiseVariance is σ² of one sample, summed over both axes where samples
	// are complex. It does not include jitter.
	NoiseVariance float64
	// NoiseCorrelation[k] is E[w[i+k]·conj(w[i])]/σ², so it starts with 1.
	// Nil is white noise.
	NoiseCorrelation []complex128
	// Offset is the DC level of the samples.
	Offset complex128
	// Jitter moves the transitions of a recording channel. The zero value
	// leaves them in place.
	Jitter Jitter
	// Crosstalk holds each aggressor's response to one symbol, spaced like Taps and
	// in units of σ, so that it follows the SNR. NoiseVariance and NoiseCorrelation
	// include it. A design takes it as Gaussian, and a simulation sends symbols through it.
	Crosstalk [][]complex128
	// Precoding says that the transmitter sends p[n] = (a[n] − p[n−1]) mod M for the
	// data a. A detector that is designed for the channel undoes that, and its error
	// rates are those of the data.
	Precoding bool
}

// SamplesPerSymbol returns Oversampling, or 1 where that is unset.
func (c Channel) SamplesPerSymbol() int { return max(c.Oversampling, 1) }

// Complex reports whether the channel makes complex samples of real symbols.
func (c Channel) Complex() bool {
	offAxis := func(v complex128) bool { return imag(v) != 0 }
	anyOffAxis := func(v []complex128) bool { return slices.ContainsFunc(v, offAxis) }
	return offAxis(c.Offset) || anyOffAxis(c.Taps) || anyOffAxis(c.NoiseCorrelation) || slices.ContainsFunc(c.Crosstalk, anyOffAxis)
}

// Energy returns ‖Taps‖²/Oversampling, the mean power of a noiseless sample.
func (c Channel) Energy() float64 {
	sum := 0.0
	for _, h := range c.Taps {
		sum += real(h)*real(h) + imag(h)*imag(h)
	}
	return sum / float64(c.SamplesPerSymbol())
}

// RMS returns the root mean square of the samples for independent symbols:
// signal, noise, jitter and DC level together.
func (c Channel) RMS() float64 {
	dc := real(c.Offset)*real(c.Offset) + imag(c.Offset)*imag(c.Offset)
	return math.Sqrt(c.Energy() + real(c.NoiseLags()[0][0]) + dc)
}

// SNRdB returns Energy over NoiseVariance in dB.
func (c Channel) SNRdB() float64 { return 10 * math.Log10(c.Energy()/c.NoiseVariance) }

// WithSNR returns the channel with the noise variance that gives db.
func (c Channel) WithSNR(db float64) Channel {
	c.NoiseVariance = c.Energy() / math.Pow(10, db/10)
	return c
}

// NoiseLags returns the covariance of all the noise, jitter included:
// lags[i mod Oversampling][k] is E[w[i+k]·conj(w[i])], and 0 past the end.
func (c Channel) NoiseLags() [][]complex128 {
	shape := c.NoiseCorrelation
	if len(shape) == 0 {
		shape = []complex128{1}
	}
	lags := make([][]complex128, c.SamplesPerSymbol())
	for phase := range lags {
		for _, r := range shape {
			lags[phase] = append(lags[phase], r*complex(c.NoiseVariance, 0))
		}
	}
	if c.Jitter.Sigma > 0 {
		c.addJitterLags(lags)
	}
	return lags
}
