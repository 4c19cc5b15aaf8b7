package advice

import (
	"context"
	"math"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/monic"
)

const (
	// scoredEvents are enough to compare receivers to a tenth of a dB.
	scoredEvents = 24
	// looseSymbols give some hundred errors at any rate where the sum is loose.
	looseSymbols = 1 << 14
)

// curve is a floating-point design's error rate as its noise grows. It is the
// sum over error events, or a simulation where that sum counts errors twice.
type curve struct {
	design *design.Design
	sum    errevent.Sum
	// bursts is what the errors that follow an event add to the log of the sum.
	bursts float64
	// log is the natural log of the rate at the design's own noise.
	log float64
}

func (r *review) curveOf(d *design.Design) curve {
	c, known := r.curves[d]
	if !known {
		view := r.link.WithClasses(d.Classes, len(d.Target)).View(errevent.Receiver{
			Filter: d.Equalizer, Target: d.Target, Correlation: d.Method == design.Matched, Energy: d.EnergyTerm, Delay: d.Delay,
		})
		c = curve{design: d, sum: view.BoundedSum(view.Search(scoredEvents))}
		if d.Classes != nil && d.Prediction.SER > negligibleSER {
			c.bursts = math.Log(d.Prediction.SER) - c.sum.Log()
		}
		c.log = c.logAt(0)
		r.curves[d] = c
	}
	return c
}

func (r *review) monicDesign(m monic.Receiver) *design.Design {
	return &design.Design{
		Channel: r.Design.Channel, Signal: r.Design.Signal, Method: design.Monic,
		Equalizer: m.Filter, Target: m.Target, Delay: m.Delay, Lambda: m.MSE, EnergyTerm: m.MSE,
	}
}

func loose(log float64) bool { return log > math.Log(errevent.LooseRate) }

// logAt returns the log of the rate with db more noise. The sum stands where a
// design cannot be simulated.
func (c curve) logAt(db float64) float64 {
	log := c.sum.LogAt(db) + c.bursts
	if !loose(log) {
		return log
	}
	receiver, err := ber.Viterbi(c.design)
	if err != nil {
		return log
	}
	noisier := c.design.Channel
	noisier.NoiseVariance *= math.Pow(10, db/10)
	results, err := ber.Simulate(context.Background(), noisier, []*ber.Receiver{receiver}, ber.Options{Symbols: looseSymbols, Seed: 1})
	if err != nil {
		return log
	}
	return math.Log(max(results[0].SER, 1.0/looseSymbols))
}

// gaindB returns how much more noise the design takes before the log of its
// error rate reaches log. In the loose range it is never negative.
func (c curve) gaindB(log float64) float64 {
	db := c.sum.LossdB(log - c.bursts)
	if !loose(log) {
		return db
	}
	if c.log >= log {
		return 0
	}
	// The sum errs on the high side, so the search goes upward from its answer.
	low, below := 0.0, c.log
	for step := 1.0; step <= 32; step *= 2 {
		high := max(low, db) + step
		above := c.logAt(high)
		if above >= log {
			return max(db, low+(high-low)*(log-below)/(above-below))
		}
		low, below = high, above
	}
	return low
}

// gaindB returns the noise that one design takes beyond another, at the other's error rate.
func (r *review) gaindB(better, worse *design.Design) float64 {
	return r.curveOf(better).gaindB(r.curveOf(worse).log)
}
