package capture

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const (
	maxOrder = 32
	maxLags  = 256
	// cutError is the most by which cutting the lags may change the spectrum, as
	// a share of its least value.
	cutError = 0.05
)

// noiseOf returns the variance and the normalized lags of w, or nil for white
// noise. Measured lags that are simply cut off may have a spectrum with false
// or negative dips, which a design would exploit. These are the lags of an
// autoregressive model, whose spectrum is positive.
func noiseOf(w []complex128) (variance float64, lags []complex128) {
	energy := cvec.Energy(w)
	if energy == 0 {
		return 0, nil
	}
	measured := []complex128{1}
	for k := 1; k <= min(maxOrder, len(w)/symbolsPerTap); k++ {
		measured = append(measured, cvec.Times(1/energy, cmplxs.Dot(w[:len(w)-k], w[k:])))
	}
	predictor, innovation := levinson(measured, len(w))
	if len(predictor) > 0 {
		lags = extend(measured[:len(predictor)+1], predictor, innovation)
	}
	return energy / float64(len(w)), lags
}

// levinson returns the predictor w[n] ≈ Σ a[k]·w[n−1−k] whose order is best by
// the Bayesian information criterion for count values, and its error's variance.
func levinson(r []complex128, count int) (best []complex128, bestError float64) {
	var a []complex128
	unexplained, bestScore := 1.0, 0.0
	for order := 1; order < len(r); order++ {
		reflection := r[order]
		for k, v := range a {
			reflection -= v * r[order-1-k]
		}
		reflection = cvec.Times(1/unexplained, reflection)
		if unexplained *= 1 - cvec.Power(reflection); !(unexplained > 1/maxSNR) {
			break
		}
		cmplxs.AddScaled(a, -reflection, cvec.Mirror(a))
		a = append(a, reflection)
		if score := float64(count)*math.Log(unexplained) + float64(order)*math.Log(float64(count)); score < bestScore {
			best, bestError, bestScore = slices.Clone(a), unexplained, score
		}
	}
	return best, bestError
}

// extend continues the lags by the predictor until the rest is negligible.
func extend(known, predictor []complex128, innovation float64) []complex128 {
	r := slices.Clone(known)
	for len(r) < 16*maxLags {
		var next complex128
		for k, a := range predictor {
			next += a * r[len(r)-1-k]
		}
		r = append(r, next)
	}
	gain := 1 + cmplxs.Norm(predictor, 1)
	allowed := cutError * innovation / (gain * gain)
	for len(r) > 1 {
		if allowed -= 2 * cmplx.Abs(r[len(r)-1]); allowed < 0 {
			break
		}
		r = r[:len(r)-1]
	}
	if len(r) <= maxLags {
		return slices.Clone(r)
	}
	// A tone or a slow drift never dies away. Parzen's window has no negative
	// spectrum, so it can only smooth the noise's.
	tapered := make([]complex128, maxLags)
	for k := range tapered {
		u := float64(k) / maxLags
		weight := 2 * (1 - u) * (1 - u) * (1 - u)
		if u < 0.5 {
			weight = 1 - 6*u*u*(1-u)
		}
		tapered[k] = cvec.Times(weight, r[k])
	}
	return tapered
}
