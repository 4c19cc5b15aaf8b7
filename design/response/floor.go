package response

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const (
	// A noise floor shows only in this many taps, and is at most this share of the peak.
	floorTaps, floorOfPeak = 64, 0.02
	// A tap stands out alone from this many deviations, and a run of taps from
	// this many times the variance.
	aloneDeviations, runVariances = 5, 3
	// So many taps before the pulse must show this share of the variance.
	leadTaps, leadShare = 4, 0.1
	// medianNormal is the median magnitude of a standard normal value.
	medianNormal = 0.6745
)

// AboveFloor returns the stretch taps[first:end] that stands out from the noise
// of a measurement, and that noise's deviation. It returns all the taps and 0
// unless most of them, and those before the pulse, are noise.
func AboveFloor(taps []complex128) (first, end int, floor float64) {
	if len(taps) < floorTaps {
		return 0, len(taps), 0
	}
	sizes, steps := make([]float64, len(taps)), make([]float64, len(taps)-1)
	for k, h := range taps {
		if sizes[k] = cmplx.Abs(h); k > 0 {
			steps[k-1] = cmplx.Abs(h-taps[k-1]) / math.Sqrt2
		}
	}
	slices.Sort(sizes)
	slices.Sort(steps)
	// A smooth tail is large beside its steps, and noise is not.
	floor = min(sizes[len(sizes)/2], steps[len(steps)/2]) / medianNormal
	if floor == 0 || floor > floorOfPeak*sizes[len(sizes)-1] {
		return 0, len(taps), 0
	}
	edge := func(outermost, inwards int) int {
		k := outermost
		for cmplx.Abs(taps[k]) < aloneDeviations*floor {
			k += inwards
		}
		best, most, sum := k, 0.0, 0.0
		for k != outermost {
			k -= inwards
			if sum += cvec.Power(taps[k]/complex(floor, 0)) - runVariances; sum > most {
				best, most = k, sum
			}
		}
		return best
	}
	// Small reflections look like noise too, but cannot come before the pulse.
	first = edge(0, 1)
	if first < leadTaps || cvec.Energy(taps[:first]) < leadShare*floor*floor*float64(first) {
		return 0, len(taps), 0
	}
	return first, edge(len(taps)-1, -1) + 1, floor
}
