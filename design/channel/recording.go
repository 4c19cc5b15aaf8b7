package channel

import (
	"math"

	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

// Transition names the shape s(t) that a read head gives for one change of
// magnetization, with t in symbols and D the density.
type Transition string

// The transitions.
const (
	Lorentzian    Transition = "lorentzian"    // 1/(1 + (2t/D)²)
	Perpendicular Transition = "perpendicular" // erf(2t·√ln2/D)
)

const (
	minDensity, maxDensity = 0.1, 100
	// maxShift is the farthest that jitter moves a transition, in symbols.
	maxShift = 0.5
)

// Jitter describes the transitions behind a recording channel's taps. Recording
// fills in all but Sigma.
type Jitter struct {
	// Sigma is the deviation of the Gaussian shift of each transition, in
	// symbols. A shift is clamped to half a symbol.
	Sigma      float64
	Transition Transition
	Density    float64
	// Start is the time of tap 0, in symbols from the transition's centre.
	Start float64
}

// Recording returns the read channel h(t) = (s(t) − s(t−1))/2, cut to length
// symbols about its centre. A length of 0 leaves out only a negligible tail;
// up to density 3, the Lorentzian then runs from t = −12 to 13.
func Recording(s Transition, density float64, length, oversampling int) (Channel, error) {
	c := Channel{Oversampling: oversampling, Jitter: Jitter{Transition: s, Density: density}}
	if err := c.Jitter.checkTransition(); err != nil {
		return Channel{}, err
	}
	if length == 0 {
		reach := math.Ceil(1.6 * density)
		if s == Lorentzian {
			reach = max(12, math.Ceil(4*density))
		}
		length = 2*int(reach) + 2
	}
	if err := c.checkSpan(length); err != nil {
		return Channel{}, err
	}
	c.Jitter.Start = float64(-((length - 1) / 2))
	c.sample(c.Jitter.Start, (length-1)*c.SamplesPerSymbol()+1, func(t float64) float64 {
		return (c.Jitter.shape(t) - c.Jitter.shape(t-1)) / 2
	})
	return c, nil
}

// Displacement fills dst, which is as long as Taps, with the change in the
// samples when one transition moves by Jitter.Sigma·normal symbols. To simulate
// jitter, draw a standard normal value for each symbol m and add
//
//	(x[m] − x[m−1])/2 · dst[k]   to   y[Oversampling·m + k].
func (c Channel) Displacement(dst []float64, normal float64) {
	j := c.Jitter
	shift := min(max(j.Sigma*normal, -maxShift), maxShift)
	for k := range dst {
		t := j.Start + float64(k)/float64(c.SamplesPerSymbol())
		dst[k] = j.shape(t-shift) - j.shape(t)
	}
}

// Reach returns the deviations at which a shift is clamped.
func (j Jitter) Reach() float64 { return maxShift / j.Sigma }

func (j Jitter) shape(t float64) float64 {
	u := 2 * t / j.Density
	if j.Transition == Lorentzian {
		return 1 / (1 + u*u)
	}
	return math.Erf(u * math.Sqrt(math.Ln2))
}

// addJitterLags adds the covariance of the displacements. Transitions move
// independently, and E|x[m] − x[m−1]|²/4 is 1/2 for white symbols of unit power.
func (c Channel) addJitterLags(lags [][]complex128) {
	// The trapezoid rule over the Gaussian, out to ±4.5 deviations.
	const nodes, step = 18, 0.25
	moved := make([]float64, len(c.Taps))
	for phase := range lags {
		lags[phase] = append(lags[phase], make([]complex128, max(len(moved)-len(lags[phase]), 0))...)
	}
	for n := -nodes; n <= nodes; n++ {
		normal := float64(n) * step
		weight := step * math.Exp(-normal*normal/2) / math.Sqrt(2*math.Pi) / 2
		c.Displacement(moved, normal)
		for i, early := range moved {
			row := lags[i%len(lags)]
			for k, late := range moved[i:] {
				row[k] += complex(weight*early*late, 0)
			}
		}
	}
}

func (j Jitter) checkTransition() error {
	if j.Transition != Lorentzian && j.Transition != Perpendicular {
		return specerr.Errorf("channel.model", "%q is no recording model; give %s or %s", j.Transition, Lorentzian, Perpendicular)
	}
	if !(j.Density >= minDensity && j.Density <= maxDensity) {
		return specerr.Errorf("channel.density", "%g is out of range; give %g to %d", j.Density, minDensity, maxDensity)
	}
	return nil
}

func (j Jitter) check() error {
	switch {
	case j.Sigma == 0:
		return nil
	case !(j.Sigma > 0 && j.Sigma <= maxShift):
		return specerr.Errorf("noise.jitter", "%g is out of range; give a fraction of a symbol from 0 to %g", j.Sigma, maxShift)
	case j.Transition == "":
		return specerr.Errorf("noise.jitter", "only a recording model has transitions to move; use %s or %s", Lorentzian, Perpendicular)
	case math.IsNaN(j.Start) || math.IsInf(j.Start, 0):
		return specerr.Errorf("noise.jitter", "the time of the first tap is not a finite number")
	}
	return j.checkTransition()
}
