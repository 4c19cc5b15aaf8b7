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
	countedRate = 2 * errevent.LooseRate
	// The detector that stands in for it there has these sizes, the taps in symbols.
	standInStates, standInTaps, standInTarget = 16, 32, 32
)

// totalLossdB returns how much more noise the full-length detector takes before
// it makes as many errors as the design. The full-length detector suits every
// SNR, so that is the distance between their curves at the design's error rate.
func (p *problem) totalLossdB(r errorRate) float64 {
	// Both sums count events that happen together more than once, so that stays in.
	log := r.forecast.Log + math.Log(r.bursts.Factor/r.bursts.Overlap)
	counted := r.Method == Simulation && !r.Loose
	if counted && p.channel.Jitter.Sigma == 0 {
		log = max(log, math.Log(r.SER))
	}
	db := max(p.ideal().BoundedSum(p.ideal().Search(idealEvents)).LossdB(log), 0)
	if counted && r.SER > countedRate {
		return p.countedLossdB(math.Log(r.SER), min(db, maxFirstStepdB))
	}
	return db
}

// The search for a counted loss starts with at most maxFirstStepdB, and gives up at maxCountedLossdB.
const maxFirstStepdB, maxCountedLossdB = 6, 60

// countedLossdB returns the rise in noise at which the log of the stand-in's
// error rate reaches log. It brackets that from a guess, and interpolates.
func (p *problem) countedLossdB(log, guess float64) float64 {
	low, below := 0.0, p.standInLog(0)
	for high := guess + 0.5; below < log && low < maxCountedLossdB; high += 1 + high/4 {
		above := p.standInLog(high)
		if above >= log {
			return low + (high-low)*(log-below)/(above-below)
		}
		low, below = high, above
	}
	return low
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
