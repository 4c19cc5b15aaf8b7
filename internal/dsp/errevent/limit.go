package errevent

import "math"

// limitEvents are enough to tell what limits a receiver.
const limitEvents = 8

// InterferenceLimited reports whether residual intersymbol interference makes
// more of the leading events' variance than noise does.
func (v *View) InterferenceLimited() bool {
	sum := v.Sum(v.Search(limitEvents))
	interference := 0.0
	for i, share := range sum.Shares() {
		gap := v.Gap(sum.Events[i])
		interference += share * gap.Interference / gap.Variance()
	}
	return coarse(interference) > 0.5
}

// LeastRate is the lowest error rate at which losses are judged. Further down,
// a hundredth of a dB would buy ever wider words against errors that never occur.
const LeastRate = 1e-30

// ForLosses returns the link on which to judge small changes to a receiver, and
// by how many dB its noise was raised, in steps of 0.5 dB, so that the receiver
// makes errors at LeastRate. It has ExactTails if interference or a few aggressors
// limit the receiver, and under jitter.
func (l Link) ForLosses(r Receiver) (judged Link, addedNoisedB float64) {
	for judged = l; ; {
		view := judged.View(r)
		switch log := view.Sum(view.Search(limitEvents)).Log(); {
		case log < math.Log(LeastRate):
			// The log falls about in proportion to the SNR.
			addedNoisedB += max(0.5, math.Floor(10*math.Log10(log/math.Log(LeastRate))))
		case !l.ExactTails && (l.jitter != nil || view.InterferenceLimited() || view.crosstalkIsBounded()):
			l.ExactTails = true
		default:
			return judged, addedNoisedB
		}
		judged = l.WithNoise(math.Pow(10, addedNoisedB/10), 0)
	}
}

// equivalentGap returns the gap of pure Gaussian noise that has the mean of an
// event's gap, and is negative as often.
func (v *View) equivalentGap(e Event) Gap {
	t := v.expand(e, false)
	if t.Margin() < leastSaddleMargin {
		return Gap{Mean: t.Mean, Noise: t.Variance()}
	}
	deviation := t.Mean / max(inverseLogQ(v.logTail(e, t)), leastSaddleMargin/2)
	return Gap{Mean: t.Mean, Noise: deviation * deviation}
}

// inverseLogQ returns the w at which logQ(w) = log, by Newton's method.
func inverseLogQ(log float64) float64 {
	w := math.Sqrt(-2 * log)
	for range 6 {
		w += (logQ(w) - log) / hazard(w)
	}
	return w
}

// steepness returns how fast the log of an event's probability rises as its gap
// is shifted down: mean/variance for a Gaussian, else the saddle point.
func (v *View) steepness(e Event, t terms) float64 {
	if v.link.ExactTails {
		_, s := v.saddle(e, t)
		return s
	}
	return math.Abs(t.Mean) / t.Variance()
}
