package quant

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
	"github.com/cse-gen/cse-gen/internal/dsp/montecarlo"
	"github.com/cse-gen/cse-gen/internal/dsp/pdnp"
)

const (
	// listedEvents is the most events in a prediction, and listedShare the least share of one.
	listedEvents, listedShare = 10, 1e-3
	// recordingWork limits the count on a recording, in branch updates.
	recordingWork = 1 << 25
)

// patternLog returns the log of the sum over the error events of a detector with
// the Pattern metric. The receiver is its filter and target, in its own units.
func (d *Detector) patternLog(ch channel.Channel, l errevent.Link, r errevent.Receiver) float64 {
	smooth := d.Patterns.inFloats(1, 1, false)
	sum := pdnp.NewEvents(l, r, d.Trellis()).Sum(smooth, pdnp.ModelNoise(ch, l, r), pdnp.FineLines)
	judged, _ := sum.Leading().ForLosses()
	return sum.Log() + judged.Change(smooth, d.Patterns.inFloats(1, 1, true), float64(largest(d.SampleBits)))
}

// predict returns the rate of the integer detector. That of a recording comes
// from the recording, since the fitted channel lacks what was learned from it.
func (p *patternSearch) predict(d *Detector, b Budget) design.Prediction {
	if p.Training == nil {
		return Predict(d, p.design.Channel, p.Options)
	}
	log := p.Trained.Log + p.sum.LogAt(b.Total) - p.sum.Log()
	return predictionOf(montecarlo.Reconcile(p.estimate(log), p.countErrors(d, recordingWork/d.Branches())))
}

// estimate turns the log of a sum over first errors into a rate. With fewer states
// than the target has, it takes the bursts to be those of the Euclidean metric.
func (p *patternSearch) estimate(log float64) montecarlo.Estimate {
	if l := p.problem.Link; l.Feedback() {
		view := l.View(p.receiver)
		log += math.Log(montecarlo.CountBursts(p.design.Channel, p.problem.Trellis, view, view.Forecast()).Factor)
	}
	rate := significant(p.link.Alphabet.Rate(log), 4)
	return montecarlo.Estimate{Rate: rate, Loose: rate > errevent.LooseRate}
}

// gaindB takes the log of a rate to fall in proportion to the SNR. That has no
// bound where distortion and not noise makes the errors, so a result over
// trusteddB gives way to the ratio of the two metrics' Q factors, if that is less.
func (p *patternSearch) gaindB() float64 {
	const trusteddB = 3
	gain := -10 * math.Log10(max(1-p.Gain/(p.steepness*math.Pow(10, p.addedNoisedB/10)), 0.01))
	qFactor := func(log float64) float64 {
		return -mathext.NormalQuantile(min(p.link.Alphabet.Rate(log)/(2-2/float64(p.design.Signal.Size())), 0.5))
	}
	if byQ := 20 * math.Log10(qFactor(p.Trained.Log)/qFactor(p.Trained.Log+p.Gain)); gain > trusteddB && byQ < gain {
		return byQ
	}
	return gain
}

// trained returns what the table achieves with no ADC and no rounding.
func (p *patternSearch) trained() *Trained {
	t := &Trained{GaindB: tenThousandths(p.gaindB())}
	log := p.sum.LogAt(-p.adcLossdB())
	if p.Training != nil {
		t.Prediction = predictionOf(montecarlo.Reconcile(p.estimate(log+p.Trained.Log-p.sum.Log()), p.Trained.Count))
	} else {
		d, graph := p.design, p.problem.Trellis
		equalizer := mlse.Equalizer{Taps: d.Equalizer, Rate: d.Channel.SamplesPerSymbol(), Delay: d.Delay, Offset: d.Channel.Offset}
		t.Prediction = predictionOf(montecarlo.Refine(p.estimate(log), true, d.Channel, montecarlo.Detector{
			Signal: d.Signal, Decide: mlse.NewPatternDecider(equalizer, graph, mlse.FloatDepth, p.Table.Patterns),
			Taps: len(d.Equalizer), Branches: len(graph.Edges), Latency: d.Delay + mlse.FloatDepth,
		}))
	}
	t.Prediction.Events = p.leadingEvents()
	return t
}

func (p *patternSearch) leadingEvents() (events []design.Event) {
	for i, share := range p.sum.Shares(len(p.Events.List)) {
		if share = significant(share, 3); share >= listedShare {
			events = append(events, design.Event{
				Pattern: p.link.Alphabet.Pattern(p.Events.List[i]), SNRdB: tenThousandths(p.sum.SNRdB(i)), Share: share,
			})
		}
	}
	slices.SortStableFunc(events, func(a, b design.Event) int { return cmp.Compare(b.Share, a.Share) })
	return events[:min(len(events), listedEvents)]
}

func predictionOf(e montecarlo.Estimate) design.Prediction {
	p := design.Prediction{SER: e.Rate, Method: design.Sum, Loose: e.Loose}
	if e.Simulated {
		p.Method = design.Simulation
	}
	return p
}
