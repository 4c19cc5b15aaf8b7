package response

import (
	"math"
	"math/cmplx"
	"slices"
)

// Frequencies Δ apart show a delay τ only up to whole multiples of 1/Δ. The
// choice matters: from a first frequency f₀, each multiple turns the whole
// spectrum by 2π·f₀/Δ.

const (
	turn = 2 * math.Pi
	// narrow is the widest step, over the median one, from which the delay is found.
	narrow = 2
	// mostAdvance is the largest negative delay, as de-embedding leaves it, times the step.
	mostAdvance = 0.25
)

// unwrap makes the phase continuous. It reports whether the result agrees with
// a real gain at DC, as far as the data can tell.
func (s *polar) unwrap() (consistent bool) {
	const slack = 2 * math.Pi / 180
	step := s.medianStep()
	delay := s.bulkDelay(step)
	s.unwrapAbout(delay, step)
	if s.frequency[0] == 0 || !s.even(step) {
		return true
	}
	miss, uncertainty := s.missAtDC()
	if uncertainty += slack; math.Abs(miss) <= uncertainty {
		return true
	}
	for _, alias := range []float64{-1, 1} {
		other := delay + alias/step
		if other*step >= -mostAdvance && math.Abs(math.Remainder(miss+turn*alias*s.frequency[0]/step, math.Pi)) <= min(uncertainty, math.Abs(miss)/2) {
			s.unwrapAbout(other, step)
			return true
		}
	}
	return math.Abs(miss) <= uncertainty+5*slack
}

func (s *polar) even(step float64) bool {
	return !slices.ContainsFunc(s.steps(), func(width float64) bool { return math.Abs(width-step) > step/100 })
}

// unwrapAbout puts each point within half a turn of where the delay leads. Over
// a wide step it follows the group delay of the points below, if they span enough.
func (s *polar) unwrapAbout(delay, step float64) {
	for i := 1; i < len(s.phase); i++ {
		width, slope := s.frequency[i]-s.frequency[i-1], -turn*delay
		if from := max(i/2-1, 0); width > narrow*step {
			if span := s.frequency[i-1] - s.frequency[from]; span >= step {
				slope = (s.phase[i-1] - s.phase[from]) / span
			}
		}
		expected := s.phase[i-1] + slope*width
		s.phase[i] = expected + math.Remainder(s.phase[i]-expected, turn)
	}
}

// missAtDC returns how far the phase, extended to DC, lies from a whole number
// of half turns. Its curvature bounds how much of that skin effect or a
// coupling capacitor can explain.
func (s *polar) missAtDC() (miss, uncertainty float64) {
	second := s.octaveAbove(0)
	if second == len(s.frequency)-1 {
		return 0, 0
	}
	near, far := s.atDC(s.phase, 0, second), s.atDC(s.phase, second, s.octaveAbove(second))
	return math.Remainder(near, math.Pi), 3 * math.Abs(far-near)
}

// phaseStep is H(f+width)·conj(H(f)), with the largest |H| scaled to 1.
type phaseStep struct {
	width   float64
	product complex128
}

type phaseSteps []phaseStep

// bulkDelay returns the delay τ, in symbols, that maximizes
// Σ Re(H(f+Δ)·conj(H(f))·exp(j2πτΔ)) over the narrow steps Δ. Of delays that
// fit equally well, it takes the least that is not negative.
func (s *polar) bulkDelay(step float64) float64 {
	const (
		// The scan covers at most so many periods of 1/step, with so many trials in each.
		mostPeriods, trials = 64, 32
		// A fit is as good as the best if it lacks less than this share of one strong step.
		tie = 0.25
	)
	var steps phaseSteps
	largest, periods := slices.Max(s.magnitude), 1.0
	if largest == 0 {
		return 0
	}
	for i, width := range s.steps() {
		if width <= narrow*step {
			steps = append(steps, phaseStep{width, cmplx.Rect(s.magnitude[i]/largest*s.magnitude[i+1]/largest, s.phase[i+1]-s.phase[i])})
			periods = min(max(periods, step/width), mostPeriods)
		}
	}
	spacing := 1 / (trials * step)
	first := -mostAdvance/step - spacing
	scores := steps.scan(first, spacing, int((periods+mostAdvance)*trials)+4)
	var delays, fits []float64
	for k, top := 1, slices.Max(scores); k < len(scores)-1; k++ {
		if scores[k] >= max(scores[k-1], scores[k+1], 0.9*top) {
			delay := steps.refine(first + float64(k)*spacing)
			delays, fits = append(delays, delay), append(fits, steps.scan(delay, 0, 1)[0])
		}
	}
	// Noise may make a delay of zero slightly negative.
	best, least := 0.0, -min(1, 0.005/step)
	for k, delay := range delays {
		if fits[k] >= slices.Max(fits)-tie {
			if best = delay; delay >= least {
				break
			}
		}
	}
	return best
}

// scan returns the fit of count delays, from first on.
func (steps phaseSteps) scan(first, spacing float64, count int) []float64 {
	scores := make([]float64, count)
	for _, s := range steps {
		z, rotation := s.product*cmplx.Rect(1, turn*first*s.width), cmplx.Rect(1, turn*spacing*s.width)
		for k := range scores {
			scores[k] += real(z)
			z *= rotation
		}
	}
	return scores
}

// refine corrects a delay by weighted least squares on the phase that it leaves.
func (steps phaseSteps) refine(delay float64) float64 {
	var moment, inertia float64
	for _, s := range steps {
		weight, left := cmplx.Polar(s.product * cmplx.Rect(1, turn*delay*s.width))
		moment, inertia = moment+weight*s.width*left, inertia+weight*s.width*s.width
	}
	if inertia == 0 {
		return delay
	}
	return delay - moment/(turn*inertia)
}
