package main

import "math/cmplx"

const (
	taps = 4
	// The training bits are 61 to 86. From sample firstFit on, only they are under the channel.
	firstFit, lastFit = 61 + taps - 1, 86
	// search is how many symbols after a first match the best one may lie.
	search = 12
)

// symbolSample returns sample n of a burst, turned by (−j)ⁿ, which makes GMSK into bpsk.
func symbolSample(samples []complex128, n int) complex128 {
	return samples[n*phases] * [4]complex128{1, -1i, -1, 1i}[n%4]
}

func level(n int) float64 { return 2*float64(dummyBurst[n]-'0') - 1 }

// inverseGram is (XᵀX)⁻¹ for the training's matrix X[n][k] = level(n − k).
var inverseGram = func() (inverse [taps][taps]float64) {
	var gram [taps][taps]float64
	for i := range taps {
		inverse[i][i] = 1
		for k := range taps {
			for n := firstFit; n <= lastFit; n++ {
				gram[i][k] += level(n-i) * level(n-k)
			}
		}
	}
	// Gauss-Jordan elimination. A Gram matrix needs no pivoting.
	for pivot := range taps {
		for row := range taps {
			factor := gram[row][pivot] / gram[pivot][pivot]
			if row == pivot {
				factor = 1 - 1/gram[pivot][pivot]
			}
			for k := range taps {
				gram[row][k] -= factor * gram[pivot][k]
				inverse[row][k] -= factor * inverse[pivot][k]
			}
		}
	}
	return inverse
}()

// estimate fits a channel by least squares to the training of a burst that
// starts at samples[0], and returns the share of the energy that it explains.
func estimate(samples []complex128) (channel [taps]complex128, fit float64) {
	var correlation [taps]complex128
	var energy, explained complex128
	for n := firstFit; n <= lastFit; n++ {
		y := symbolSample(samples, n)
		energy += y * cmplx.Conj(y)
		for k := range taps {
			correlation[k] += y * complex(level(n-k), 0)
		}
	}
	for i := range taps {
		for k := range taps {
			channel[i] += complex(inverseGram[i][k], 0) * correlation[k]
		}
		explained += channel[i] * cmplx.Conj(correlation[i])
	}
	return channel, real(explained) / real(energy)
}

// bestStart returns the start with the best fit among those of the next few symbols.
func bestStart(samples []complex128) (best int) {
	bestFit := 0.0
	for start := range search * phases {
		if _, fit := estimate(samples[start:]); fit > bestFit {
			best, bestFit = start, fit
		}
	}
	return best
}
