package link

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

// colouringFilter returns c with Σ c[j+k]·conj(c[j]) = lags[k]. A little white
// noise is added, and more if the spectrum dips below zero by rounding.
func colouringFilter(lags []complex128) ([]complex128, error) {
	if len(lags) <= 1 {
		return []complex128{1}, nil
	}
	for _, white := range []float64{1e-6, 1e-4, 1e-2} {
		if filter, ok := schur(lags, white); ok {
			return filter, nil
		}
	}
	return nil, specerr.Errorf("noise.autocorrelation", "no noise has this autocorrelation, since its spectrum is negative in places; check the lags or taper them")
}

// schur runs Schur's recursion for the Cholesky factor of the Toeplitz matrix of
// the lags, whose columns converge to the minimum-phase filter.
func schur(lags []complex128, white float64) (filter []complex128, ok bool) {
	const mostSteps, settled = 1 << 15, 1e-20
	filter = slices.Clone(lags)
	for k := range filter[1:] {
		filter[k+1] /= complex(1+white, 0)
	}
	residue := append(slices.Clone(filter[1:]), 0)
	for range mostSteps {
		reflection := residue[0] / filter[0]
		cosine := math.Sqrt(1 - real(reflection*cmplx.Conj(reflection)))
		if !(cosine > 0) {
			return nil, false
		}
		scale, left := complex(1/cosine, 0), 0.0
		for k, u := range filter {
			v := residue[k]
			filter[k] = (u - cmplx.Conj(reflection)*v) * scale
			if k > 0 {
				residue[k-1] = (v - reflection*u) * scale
				left += real(residue[k-1] * cmplx.Conj(residue[k-1]))
			}
		}
		if left < settled {
			break
		}
	}
	return filter, true
}
