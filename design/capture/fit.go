package capture

import (
	"math"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const (
	// The fit spans at most this many symbols before and after the strongest
	// tap. No equalizer reaches further, and the rest counts as noise.
	maxBefore, maxAfter = 32, 256
	// symbolsPerTap is the training for each unknown past the first minTaps.
	symbolsPerTap = 12
	minTaps       = 8
	minTraining   = 48
	// maxTraining leaves an error in the taps of under 0.003 dB.
	maxTraining = 1 << 19
	// maxSNR is assumed for a recording that is cleaner still.
	maxSNR = 1e6
)

// Estimate is a channel fitted to the first part of a recording.
type Estimate struct {
	// Channel is in the units of the samples. Its taps keep their sign and
	// phase, so that a detector for it returns the symbols as they were sent.
	// Its noise is all that the taps do not explain.
	Channel channel.Channel
	// Lead places the taps: tap 0 of Symbols[n] falls on the first sample of
	// period Start + n − Lead.
	Lead int
	// Trained counts the Symbols that were used, from the first that follows any
	// preamble, and HeldOut is the first that was not offered.
	Trained, HeldOut int
	// Noiseless is set where the noise was raised to an SNR of 60 dB.
	Noiseless bool
	// LateNoise is the noise variance at the end of the held-out part, or 0.
	// It exceeds the Channel's where the clock, the carrier or the gain drifts.
	LateNoise float64
}

// Fit estimates the channel from the given share of the aligned symbols, not
// counting periodic stretches such as a preamble, which show too little of it.
// It solves the exact least-squares problem, so the symbols need not be white, and
// keeps the taps that stand out from their own uncertainty.
func Fit(s Samples, a *Alignment, share float64) (Estimate, error) {
	const trainKey = "channel.capture.train"
	if !(share > 0 && share <= 1) {
		return Estimate{}, specerr.Errorf(trainKey, "%g is out of range; give a share above 0 and up to 1", share)
	}
	if a.Start < 0 || a.Start+len(a.Symbols) > s.periods() {
		return Estimate{}, specerr.Errorf(samplesKey, "the alignment is that of other samples")
	}
	periodic := findPreambles(a.Symbols)
	usable := len(a.Symbols) - periodic.length()
	offered := int(math.Round(share * float64(usable)))
	if offered < minTraining {
		return Estimate{}, specerr.Errorf(trainKey, "%d of %d symbols are too few to train on; give a larger share or a longer capture, for at least %d", offered, usable, minTraining)
	}
	first := periodic.position(0)
	e := Estimate{HeldOut: periodic.position(offered)}
	e.Trained = min(e.HeldOut-first, maxTraining)
	taps := min(maxBefore+1+maxAfter, max(offered/symbolsPerTap, minTaps))
	if a.Period > 0 {
		if taps = min(taps, a.Period/2); taps < minTaps {
			return Estimate{}, specerr.Errorf(symbolsKey, "a pattern that repeats every %d symbols cannot show a channel; send one of at least %d", a.Period, 2*minTaps)
		}
	}
	// The training may lie in a preamble whose period is long enough to show the channel.
	if period := shortestPeriod(a.Symbols[first:][:e.Trained]); period < e.Trained {
		taps = min(taps, max(period/2, minTaps))
	}
	before := min(maxBefore, taps/3)
	training := newRegression(s, a, first, first+e.Trained)
	wide, err := training.solve(before, taps-1-before)
	if err != nil {
		return Estimate{}, err
	}
	fitted, err := training.solve(wide.significantSpan())
	if err != nil {
		return Estimate{}, err
	}
	e.Lead = fitted.before
	e.Channel = channel.Channel{Taps: fitted.taps, Oversampling: s.perSymbol(), Offset: fitted.offset}
	e.Channel.NoiseVariance, e.Channel.NoiseCorrelation = noiseOf(training.residual(fitted))
	if floor := e.Channel.Energy() / maxSNR; e.Channel.NoiseVariance < floor {
		e.Channel.NoiseVariance, e.Channel.NoiseCorrelation, e.Noiseless = floor, nil, true
	}
	if from := max(e.HeldOut, len(a.Symbols)-probeLength); len(a.Symbols)-from >= len(fitted.taps)+gainBlock {
		late := newRegression(s, a, from, len(a.Symbols)).residual(fitted)
		e.LateNoise = cvec.Energy(late) / float64(len(late))
	}
	return e, e.Channel.Validate()
}

// significantSpan returns the reach on each side that best trades the error
// explained against the number of taps, by the Bayesian information criterion.
func (m model) significantSpan() (before, after int) {
	perSymbol := len(m.taps) / len(m.spread)
	variance := max(m.variance, cvec.Energy(m.taps)/maxSNR)
	reach := func(step, limit int) (best int) {
		sum, most := 0.0, 0.0
		for distance := 1; distance <= limit; distance++ {
			k := m.before + step*distance
			sum += cvec.Energy(m.taps[k*perSymbol:][:perSymbol])/(variance*m.spread[k]) - float64(perSymbol)*math.Log(float64(m.rows))
			if sum > most {
				best, most = distance, sum
			}
		}
		return best
	}
	return reach(-1, m.before), reach(1, m.after)
}
