package design

import (
	"math"

	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/monic"
	"github.com/cse-gen/cse-gen/internal/dsp/montecarlo"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

const (
	// idealEvents is how many of the full-length detector's events are added up.
	idealEvents = 256
	// countedRate is the error rate above which two sums say too little about
	// each other, so that the full-length detector's errors are counted too.
	countedRate = 6e-3
	// The detector that stands in for it there has these sizes, the taps in symbols.
	standInStates, standInTaps, standInTarget = 16, 32, 32
)

// totalLossdB returns how much more noise the full-length detector takes before
// it makes as many errors as the design. The full-length detector suits every
// SNR, so that is the distance between their curves at the design's error rate.
func (p *problem) totalLossdB(r errorRate) float64 {
	// Both sums count events that happen together more than once, so that stays in.
	log := r.forecast.Log + math.Log(r.bursts.Factor/r.bursts.Overlap)
	if p.channel.Jitter.Sigma > 0 {
		// The full-length detector's sum takes jitter for stationary noise, so this one does too.
		log += r.forecast.StationaryLog() - r.forecast.Log
	}
	counted := r.Method == Simulation && !r.Loose
	// The full-length sum takes jitter as Gaussian, so only another sum compares with it.
	jitter := p.channel.Jitter.Sigma > 0
	if counted && !jitter {
		log = max(log, math.Log(r.SER))
	}
	events := p.ideal().WithoutPairs(p.ideal().Search(idealEvents), r.view)
	db := max(p.ideal().BoundedSum(events).LossdB(log), 0)
	if r.SER <= countedRate || r.detector.Decide == nil || jitter {
		return db
	}
	if !counted {
		r.SER = montecarlo.Measure(p.channel, r.detector)
	}
	if r.SER >= 1 { // the noise cannot be simulated
		return db
	}
	return p.countedLossdB(math.Log(r.SER), min(db, maxGuessdB))
}

// The search for a counted loss starts at maxGuessdB or below, and ends at maxCountedLossdB.
const maxGuessdB, maxCountedLossdB = 6, 60

// countedLossdB returns the rise in noise at which the log of the stand-in's
// error rate reaches log. It steps from a guess until it has passed that, and interpolates.
func (p *problem) countedLossdB(log, guess float64) float64 {
	// A round guess keeps its last bits out of the simulation.
	at := math.Round(guess*4) / 4
	short := log - p.standInLog(at)
	for step := math.Copysign(0.5, short); (at > 0 || short > 0) && at < maxCountedLossdB; step *= 1.5 {
		next := max(at+step, 0)
		left := log - p.standInLog(next)
		if left*short <= 0 && left != short {
			return at + (next-at)*short/(short-left)
		}
		at, short = next, left
	}
	return at
}

// standInLog counts the errors of a long monic design with feedback, made for db
// more noise. At such rates it is within a tenth of a dB of the full-length detector.
func (p *problem) standInLog(db float64) float64 {
	ch := p.channel
	ch.NoiseVariance *= math.Pow(10, db/10)
	link := errevent.NewLink(ch, p.Signal)
	taps, length := max(p.EqualizerLength, standInTaps*link.Rate), max(p.TargetLength, standInTarget)
	r := monic.NewFamily(link, taps, length).Receiver(taps, length).Receiver
	t := mustTrellis(p.Signal, trellis.Partitions(p.Signal, standInStates, length-1)[0])
	return math.Log(montecarlo.Measure(ch, montecarlo.WithFeedback(ch, p.Signal, t, r)))
}
