package quant

import (
	"math"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/montecarlo"
)

// Predict returns the best figure for the error rate of a detector and its ADC
// on a valid channel, without a list of events. On the design's own channel it
// is Budget.PredictedSER. Of the options, only those that describe the samples
// count: Digitized and InputFullScale. A rate below 1e-30 is not worked out, and
// comes back as a bound near that.
func Predict(d *Detector, ch channel.Channel, o Options) design.Prediction {
	if ch.Precoding = d.Precoding; d.BlockLength > 0 {
		return predictBlocks(d, ch, o)
	}
	link, receiver := errevent.NewLink(ch, d.Signal).WithClasses(d.Classes, len(d.Target)), d.receiver(ch.Offset)
	if !o.digitized() {
		link = link.WithNoise(1, roundingNoise(d.Axes(), 1/d.InputStep))
	}
	exact := link
	link, _ = link.ForLosses(receiver)
	view := link.View(receiver)
	forecast, sum := view.Forecast(), view.Sum(leadingEvents(view))

	depthLoss := view.DepthLoss(sum.Events, d.Depth, negligibleLoss)
	log, clipping := forecast.Log, 0.0
	if d.Metric == Pattern {
		log = d.patternLog(ch, exact, receiver)
	} else {
		clipping = clampLoss(view.OutputClipping(sum), 1, d.SampleBits)
	}
	if !o.digitized() {
		clipping += clipLoss(view.InputClipping(sum, ch.Offset), d.InputStep, d.InputBits)
	}
	log += depthLoss[len(depthLoss)-1] + clipping
	// The models of clipping and depth are rough where they add much.
	doubtful := link.ExactTails || log > forecast.Log+math.Ln2
	if link.Feedback() {
		// A decision that is made too early is not fed back, so no burst follows it.
		settled := math.Exp(-depthLoss[len(depthLoss)-1])
		log += math.Log(1 - settled + settled*montecarlo.CountBursts(ch, d.Trellis(), view, forecast).Factor)
	}
	estimate := montecarlo.Estimate{Rate: significant(link.Alphabet.Rate(log), 4)}
	estimate.Loose = forecast.Loose() && !link.Feedback() || estimate.Rate > errevent.LooseRate || clipping > math.Log(looseClipping)
	return d.refine(estimate, doubtful, ch)
}

// refine holds a sum against a short simulation of the detector.
func (d *Detector) refine(sum montecarlo.Estimate, doubtful bool, ch channel.Channel) design.Prediction {
	line := *d
	line.Precoding = false
	return predictionOf(montecarlo.Refine(sum, doubtful, ch, montecarlo.Detector{
		Signal: d.Signal, Decide: line.NewDecider(), Taps: len(d.Taps), Branches: d.Branches(), Latency: d.Latency,
	}))
}

// looseClipping is the factor by which clipping may raise a sum before that is
// loose. Nearly all of the factor can be the model's own error.
const looseClipping = 10

// negligibleLoss is a rise in the log of the error rate that no figure shows.
const negligibleLoss = 1e-3

// receiver returns the detector as a floating-point receiver, with z in its own
// integer units. Rounding z, the bias and the levels becomes noise. offset is
// the DC level of the samples.
func (d *Detector) receiver(offset complex128) errevent.Receiver {
	levels := newLevelSet(d.Signal, d.Levels)
	r := errevent.Receiver{
		Filter: floatsOf(d.Taps, math.Ldexp(d.InputStep, d.Shift)), Target: floatsOf(d.Target, 1/levels.unit),
		Correlation: d.Metric == Correlation, Delay: d.Delay,
	}
	if r.Correlation {
		r.Target[0] -= complex(float64(d.Energy)*levels.unit, 0)
	} else {
		r.Energy = float64(d.Energy) * levels.unit * levels.unit
	}
	dc := floatsOf([]Int{d.Bias}, math.Ldexp(1, d.Shift))[0]
	for _, tap := range r.Filter {
		dc += tap * offset
	}
	rounding := sampleNoise(d.Axes(), 1, d.Shift)
	if d.Metric == Euclidean {
		rounding *= tieFactor(d.Target, d.Trellis().Ages())
	}
	r.OutputNoise = rounding + cvec.Power(dc) + levels.distortion*cvec.Energy(r.Target)
	return r
}
