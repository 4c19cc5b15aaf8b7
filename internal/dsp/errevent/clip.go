package errevent

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const (
	clipEvents  = 6  // leading events that stand for all
	clipSamples = 10 // samples of greatest weight that stand for all of an event's
	clipSymbols = 16 // symbols of a sample that keep their true distribution
	clipBins    = 64 // on each side of zero
)

// Clipping predicts what limiting a signal's range does to the error rate.
//
// When an event is about to happen, each sample lies midway between its sent
// and its rival value, plus noise. Cutting ε off a sample moves the gap by
// weight·ε, which multiplies the event's probability by exp(weight·ε·mean/variance).
// Averaging that factor counts clipping only where it changes decisions.
type Clipping struct {
	logShares []float64
	spots     [][]spot
	// room is the most that the log of the error rate can rise.
	room float64
}

// A spot is one axis of one sample during one event.
type spot struct {
	// chances[i] is the probability of the noiseless level centre + (i − clipBins)·step.
	chances      []float64
	centre, step float64
	sigma        float64
	// tilt is weight·sigma·mean/variance.
	tilt float64
	// stands is how many samples' worth of the event this spot counts for.
	stands float64
}

// sampler describes the samples of a signal during an event.
type sampler struct {
	weights []complex128
	// response returns the weight of each symbol in sample n, and the time of the first.
	response func(n int) (taps []complex128, first int)
	// noise is one sample's variance, over all axes.
	noise  float64
	centre complex128
}

// OutputClipping prepares for limits on z.
func (v *View) OutputClipping(s Sum) *Clipping {
	return v.clipping(s, func(t terms) sampler {
		return sampler{
			weights:  t.weights,
			response: func(n int) ([]complex128, int) { return v.response, n + v.origin },
			noise:    real(v.noise[0]),
		}
	})
}

// InputClipping prepares for limits on the samples ahead of the filter, which
// have that DC level.
func (v *View) InputClipping(s Sum, offset complex128) *Clipping {
	l, r := v.link, v.receiver
	phases := make([][]complex128, l.Rate)
	for i, h := range l.Taps {
		phases[i%l.Rate] = append(phases[i%l.Rate], h)
	}
	// Sample 0 of the weights is the one under the last tap when z[0] is formed.
	start := l.Rate*r.Delay + l.Rate - len(r.Filter)
	return v.clipping(s, func(t terms) sampler {
		return sampler{
			weights: cvec.Convolve(l.Spread(t.weights), cvec.Mirror(r.Filter)),
			response: func(n int) ([]complex128, int) {
				phase := (start + n) & (l.Rate - 1)
				return phases[phase], (start + n - phase) / l.Rate
			},
			noise:  real(l.Covariance(0, 0)),
			centre: offset,
		}
	})
}

func (v *View) clipping(s Sum, describe func(terms) sampler) *Clipping {
	c := &Clipping{room: max(-s.Log(), 1)}
	s = s.Leading(clipEvents, 0)
	// One clipped peak can flip one symbol by itself, however seldom noise does.
	if difference := v.link.Alphabet.SingleError(); !slices.ContainsFunc(s.Events, func(e Event) bool { return e.differences == difference.differences }) {
		s = v.Sum(append(s.Events, difference))
	}
	c.logShares = s.logTerms(1)
	floats.AddConst(-s.Log(), c.logShares)
	for _, e := range s.Events {
		t := v.expand(e, false)
		signal, steepness := describe(t), v.steepness(e, t)
		all := cvec.Energy(signal.weights)
		picked := highest(len(signal.weights), clipSamples, func(n int) float64 { return coarse(cvec.Power(signal.weights[n]) / all) })
		covered := 0.0
		for _, n := range picked {
			covered += cvec.Power(signal.weights[n])
		}
		var spots []spot
		for _, n := range picked {
			for _, axis := range []complex128{1, 1i}[:v.link.Axes] {
				taps, first := signal.response(n)
				p := v.levels(e, taps, first, axis, signal.noise/float64(v.link.Axes))
				p.centre, p.stands = cvec.Dot(axis, signal.centre), all/covered
				p.tilt = 2 * cvec.Dot(axis, signal.weights[n]) * p.sigma * steepness
				spots = append(spots, p)
			}
		}
		c.spots = append(c.spots, spots)
	}
	return c
}

// levels returns the distribution along an axis of Σ taps[k]·m[first − k],
// where m is the middle of the sent and the rival symbol.
func (v *View) levels(e Event, taps []complex128, first int, axis complex128, variance float64) spot {
	var symbols [][]float64
	peak, energy := 0.0, cvec.Energy(taps)+variance
	for rank, k := range highest(len(taps), len(taps), func(k int) float64 { return coarse(cvec.Power(taps[k]) / energy) }) {
		var values []float64
		for _, m := range v.link.Alphabet.differenceAt(e, first-k).middles {
			values = append(values, cvec.Dot(axis, taps[k]*m))
		}
		if rank < clipSymbols {
			symbols, peak = append(symbols, values), peak+floats.Max(values)
		} else {
			variance += floats.Dot(values, values) / float64(len(values))
		}
	}
	p := spot{chances: make([]float64, 2*clipBins+1), sigma: math.Sqrt(variance)}
	p.step = max(peak, 1e-3*p.sigma) / clipBins
	p.chances[clipBins] = 1
	for _, values := range symbols {
		next := make([]float64, len(p.chances))
		for _, value := range values {
			// A level between two bins is shared between them.
			whole := math.Floor(value / p.step)
			part := value/p.step - whole
			for i, chance := range p.chances {
				chance /= float64(len(values))
				next[min(max(i+int(whole), 0), 2*clipBins)] += chance * (1 - part)
				next[min(max(i+int(whole)+1, 0), 2*clipBins)] += chance * part
			}
		}
		p.chances = next
	}
	return p
}

// Log returns what limits at low and high add to the log of the error rate.
func (c *Clipping) Log(low, high float64) float64 {
	logs := append([]float64(nil), c.logShares...)
	for i, spots := range c.spots {
		for _, p := range spots {
			logs[i] += p.stands * p.logFactor(high-p.centre, p.centre-low)
		}
	}
	// Past the room that there is, keep rising slowly so that a search can find its way back.
	log := max(floats.LogSumExp(logs), 0)
	return min(log, c.room) + 1e-3*max(log-c.room, 0)/(1+math.Log1p(log))
}

// logFactor returns log E[exp(tilt·ε/sigma)], where ε is the part of a sample
// beyond a limit. The limits are distances from the centre. The event's
// negative is as likely, and has the opposite tilt.
func (p spot) logFactor(limits ...float64) float64 {
	// With the limit u sigmas above the level, the samples beyond it add up to exp(tilted).
	tilted := func(u, tilt float64) float64 { return tilt*(tilt/2-u) + logQ(u-tilt) }
	tilt := math.Abs(p.tilt)
	shift := max(0, tilted((floats.Min(limits)-clipBins*p.step)/p.sigma, tilt))
	unit := math.Exp(-shift)
	sum := unit
	for _, limit := range limits {
		for i := len(p.chances) - 1; i >= 0; i-- {
			u := (limit - float64(i-clipBins)*p.step) / p.sigma
			if u-tilt > 6 {
				break
			}
			if p.chances[i] > 0 {
				sum += p.chances[i] * (math.Exp(tilted(u, tilt)-shift) + math.Exp(tilted(u, -tilt)-shift) - unit*math.Erfc(u/math.Sqrt2)) / 2
			}
		}
	}
	return max(shift+math.Log(max(sum, 1e-300)), 0)
}

// Peak returns a level, from zero, above which limits cost nothing.
func (c *Clipping) Peak() float64 {
	peak := 0.0
	for _, spots := range c.spots {
		for _, p := range spots {
			peak = max(peak, math.Abs(p.centre)+clipBins*p.step+p.sigma*(6+math.Abs(p.tilt)))
		}
	}
	return peak
}
