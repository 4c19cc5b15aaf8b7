package channel

import (
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

const (
	// Fourth powers of taps of these sizes stay far inside the range of a float64.
	minPeak, maxPeak = 1e-30, 1e30
	// Above maxSNRdB the noise is lost in the rounding of the signal's power.
	minSNRdB, maxSNRdB = -60, 150
	// slack forgives the rounding of a value that is right on a limit.
	slack = 1e-9
)

// Validate reports the first reason why nothing can be designed for c.
func (c Channel) Validate() error {
	for _, check := range []func() error{c.checkTaps, c.checkOversampling, c.checkNoiseLevel, c.checkCorrelation, c.checkCrosstalk, c.Jitter.check} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func finite(v complex128) bool { return !cmplx.IsNaN(v) && !cmplx.IsInf(v) }

func (c Channel) checkTaps() error {
	if len(c.Taps) == 0 || len(c.Taps) > MaxTaps {
		return specerr.Errorf("channel.taps", "there are %d taps; give 1 to %d", len(c.Taps), MaxTaps)
	}
	peak := 0.0
	for k, h := range c.Taps {
		if !finite(h) {
			return specerr.Errorf("channel.taps", "tap %d is not a finite number", k)
		}
		peak = max(peak, cmplx.Abs(h))
	}
	switch {
	case peak == 0:
		return specerr.Errorf("channel.taps", "all taps are zero; give the channel's response to one symbol")
	case peak < minPeak || peak > maxPeak:
		return specerr.Errorf("channel.taps", "the largest tap is %.3g; choose a unit in which it lies between %g and %g", peak, minPeak, maxPeak)
	case !finite(c.Offset):
		return specerr.Errorf("channel", "the DC level is not a finite number")
	}
	return nil
}

func (c Channel) checkOversampling() error {
	if c.Oversampling < 0 || c.Oversampling > 2 {
		return specerr.Errorf("channel.oversampling", "%d is not offered; give 1 or 2", c.Oversampling)
	}
	return nil
}

func (c Channel) checkNoiseLevel() error {
	if !(c.NoiseVariance > 0) || math.IsInf(c.NoiseVariance, 0) {
		return specerr.Errorf("noise", "the variance must be finite and above zero; give snr_db or sigma")
	}
	if db := c.SNRdB(); db < minSNRdB-slack || db > maxSNRdB+slack {
		return specerr.Errorf("noise", "the SNR is %.4g dB; give a noise level that puts it between %d and %d dB", db, minSNRdB, maxSNRdB)
	}
	return nil
}

// checkCorrelation checks that some noise has these lags: its spectrum must
// nowhere be negative.
func (c Channel) checkCorrelation() error {
	const key = "noise.autocorrelation"
	r := c.NoiseCorrelation
	if len(r) == 0 {
		return nil
	}
	if len(r) > MaxTaps {
		return specerr.Errorf(key, "there are %d lags; give at most %d", len(r), MaxTaps)
	}
	for k, v := range r {
		if !finite(v) {
			return specerr.Errorf(key, "lag %d is not a finite number", k)
		}
	}
	if cmplx.Abs(r[0]-1) > slack {
		return specerr.Errorf(key, "lag 0 must be 1; divide all lags by the variance")
	}
	spectrum := make([]complex128, 1<<max(10, bits.Len(uint(len(r)))+5))
	copy(spectrum, r)
	fourier.CoefficientsRadix2(spectrum)
	least, at := 0.0, 0
	for i, v := range spectrum {
		if power := 2*real(v) - 1; power < least-slack {
			least, at = power, i
		}
	}
	if least < 0 {
		return specerr.Errorf(key, "no noise has these lags: their spectrum falls to %.3g at %.3g of the sample rate; give all lags until they die away, or scale those after lag 0 by %.3f or less",
			least, float64(at)/float64(len(spectrum)), math.Floor(1000/(1-least))/1000)
	}
	return nil
}
