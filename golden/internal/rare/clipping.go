package rare

import (
	"cmp"
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

const (
	// suspects is how many of the leading rivals are tried with clipping.
	suspects = 8
	// weightiest is how many values of a signal may clip during one event.
	weightiest = 12
	// clipRounds is how often the set of clipped values is revised.
	clipRounds = 8
	// clipRange is how many nats below the likeliest rival a clipped one may lie.
	clipRange = 8
	// mostClippedAims bounds the time of a trial.
	mostClippedAims = 48
)

// peak is one axis of a sample or of z, at one of its limits. Clipping adds
// gain·excess to a rival's lead wherever the excess is above 0.
type peak struct {
	excess     form
	gain, side float64
}

// clippedAims returns the errors that clipping helps or makes by itself, likeliest
// first. They need rare runs of large symbols, which no other aim would try, and
// they can set a floor many decades above the rate that noise gives.
func (l *Link) clippedAims(rivals, singles []errevent.Rival) (aims []aim) {
	for _, r := range slices.Concat(singles, rivals[:min(len(rivals), suspects)]) {
		lead := l.leadOf(r)
		input := l.peaks(lead.noise, l.InputRange, l.channel.Offset, func(unit gains) gains { return unit })
		output := l.peaks(gains{0, cvec.Scaled(2, r.Weights)}, l.OutputRange, 0, l.onSamples)
		for _, peaks := range [][]peak{input, output} {
			for _, cuts := range firstCuts(peaks) {
				// Rounding is bounded, so the truth lies between all of it as noise and none.
				for _, rounding := range []float64{1, 0} {
					a, ok := l.settle(r, peaks, cuts, rounding)
					if !ok || slices.ContainsFunc(aims, a.resembles) {
						break
					}
					aims = append(aims, a)
				}
			}
		}
	}
	slices.SortStableFunc(aims, func(a, b aim) int { return cmp.Compare(float32(b.log), float32(a.log)) })
	aims = slices.DeleteFunc(aims, func(a aim) bool { return a.log < rivals[0].Log-clipRange })
	return aims[:min(len(aims), mostClippedAims)]
}

func (a aim) resembles(b aim) bool {
	difference := a.lead.noise.plus(-1, b.lead.noise)
	return slices.Equal(a.lead.errors, b.lead.errors) && math.Abs(a.log-b.log) < 1 &&
		cvec.Energy(difference.values) < cvec.Energy(a.lead.noise.values)/50
}

// peaks lists those of a signal on which a lead has these gains, weightiest first.
// onSamples turns gains on that signal into gains on the samples.
func (l *Link) peaks(weights gains, limits Range, dc complex128, onSamples func(gains) gains) (peaks []peak) {
	if limits == (Range{}) {
		return nil
	}
	var units []gains
	for time := weights.start; time < weights.end(); time++ {
		for _, axis := range []complex128{1, 1i}[:l.events.Axes] {
			units = append(units, gains{time, []complex128{axis}})
		}
	}
	weight := func(unit gains) float32 { return float32(math.Abs(unit.dot(weights))) }
	slices.SortStableFunc(units, func(a, b gains) int { return cmp.Compare(weight(b), weight(a)) })
	for _, unit := range units[:min(len(units), weightiest)] {
		value := l.reading(onSamples(unit))
		value.constant = cvec.Dot(unit.values[0], dc)
		peaks = append(peaks,
			peak{form{constant: -limits.High}.plus(1, value), -unit.dot(weights), 1},
			peak{form{constant: limits.Low}.plus(-1, value), unit.dot(weights), -1})
	}
	return peaks
}

// firstCuts returns guesses of what clips, among the peaks that help the rival on
// either side and on both: any of the weightiest three, with or without all the rest.
func firstCuts(peaks []peak) (guesses [][]float64) {
	const apart = 3
	for _, barred := range []float64{1, -1, 0} {
		for chosen := 1; chosen < 2<<apart; chosen++ {
			cuts, rank := make([]float64, len(peaks)), 0
			for i, p := range peaks {
				if p.gain > 0 && p.side != barred {
					cuts[i], rank = float64(chosen>>rank&1), min(rank+1, apart)
				}
			}
			if !slices.ContainsFunc(guesses, func(known []float64) bool { return slices.Equal(known, cuts) }) {
				guesses = append(guesses, cuts)
			}
		}
	}
	return guesses
}

// settle revises how far each peak is cut, from 0 to 1, until that agrees with the
// likeliest way in which the rival then wins. It fails if that needs no clipping.
// rounding is the part of the roundings' variance that counts as noise.
func (l *Link) settle(r errevent.Rival, peaks []peak, cuts []float64, rounding float64) (a aim, ok bool) {
	lags := slices.Clone(l.events.Noise[0])
	lags[0] -= complex((1-rounding)*l.InputNoise, 0)
	axes := float64(l.events.Axes)
	noise := autocovariance(cvec.Scaled(1/axes, cvec.TwoSided(lags)))
	extra := rounding * 4 * cvec.Energy(r.Weights) * l.Receiver.OutputNoise / axes
	a.steepness = r.Steepness
	for range clipRounds {
		a.lead = l.leadOf(r)
		for i, p := range peaks {
			if cuts[i] > 0 {
				a.lead = a.lead.plus(cuts[i]*p.gain, p.excess)
			}
		}
		t := l.saddle(a.lead, noise, extra, a.steepness)
		a.steepness, a.log = t.steepness, t.log
		var helped, moved float64
		for i, p := range peaks {
			excess, cut := t.mean(p.excess), 0.0
			if p.gain > 0 && excess > 0 {
				cut = 1
			} else if p.gain < 0 && (excess > 0 || cuts[i] > 0) {
				// A peak that hinders the rival tends to sit just at its limit.
				cut = min(max(cuts[i]-excess/(2*t.steepness*p.gain*t.variance(p.excess, noise)), 0), 1)
			}
			helped, moved, cuts[i] = max(helped, cut*p.gain), max(moved, math.Abs(cut-cuts[i])), cut
		}
		if ok = helped > 0 && a.log > math.Inf(-1); !ok || moved < 0.05 {
			break
		}
	}
	return a, ok
}
