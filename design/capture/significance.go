package capture

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const (
	// nearLags is how many offsets on each side show what chance gives.
	nearLags = 128
	// medianChiSquare is the median of a squared standard normal value.
	medianChiSquare = 0.455
	// falseAlarm is −ln of the chance that a wrong pattern is accepted.
	falseAlarm = 9
	// plainMatch is a squared correlation coefficient that needs no other proof.
	plainMatch = 0.7
	// whiteningOrder is the earlier samples that take the colour out of the later.
	whiteningOrder = 4
)

// tapStandsOut reports whether the correlation of x with y exceeds that at
// nearby offsets by more than the best of so many trials would. Those offsets
// share the colour of both sequences and any repeats, so this finds a weak
// signal in a long recording.
func tapStandsOut(y, x []complex128, period int, trials float64) bool {
	y, x = centre(slices.Clone(y)), centre(slices.Clone(x))
	peak := cvec.Power(cmplxs.Dot(x, y))
	if peak > plainMatch*cvec.Energy(x)*cvec.Energy(y) {
		return true
	}
	reach := min(nearLags, len(y)/4)
	if period > 0 {
		reach = max(min(reach, period/2), 1)
	}
	var chance []float64
	for lag := 1; lag <= reach; lag++ {
		chance = append(chance, cvec.Power(cmplxs.Dot(x[lag:], y[:len(y)-lag])), cvec.Power(cmplxs.Dot(x[:len(x)-lag], y[lag:])))
	}
	slices.Sort(chance)
	return peak*medianChiSquare > chance[reach]*2*(math.Log(trials)+falseAlarm)
}

// fitStandsOut judges by all taps together, which finds a short recording whose
// energy is spread over several. The samples are predicted from their own past,
// with error σ₀², and then from the symbols as well, with error σ₁². For unrelated
// symbols N·ln(σ₀²/σ₁²) is χ² with k degrees of freedom, one a tap, and exceeds
// k + 2√(kt) + 2t with a chance below e⁻ᵗ.
func (o *overlap) fitStandsOut(levels []complex128, trials float64) bool {
	var past [][]complex128
	for lag := 1; lag <= whiteningOrder; lag++ {
		past = append(past, o.samples(lag))
	}
	_, without := o.fit(past)
	_, with := o.fit(append(past, o.symbolColumns(levels)...))
	free, t := o.independentRows()-whiteningOrder-shortTaps, math.Log(trials)+falseAlarm
	return free > 0 && float64(free)*math.Log(without/with) > shortTaps+2*math.Sqrt(shortTaps*t)+2*t
}
