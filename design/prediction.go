package design

import (
	"math"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
	"github.com/cse-gen/cse-gen/internal/dsp/montecarlo"
)

// PredictionMethod says where a predicted error rate comes from.
type PredictionMethod string

// The methods of prediction.
const (
	// Sum adds up the probabilities of error events.
	Sum PredictionMethod = "sum"
	// Simulation counts errors in a short seeded run, where the sum is loose.
	Simulation PredictionMethod = "simulation"
)

// Prediction is the best figure for a symbol error rate.
type Prediction struct {
	SER float64
	// Method is empty in a design that the first release stored, and SER is then a Sum.
	Method PredictionMethod
	// Loose is set where SER may be far from the true rate: the sum is loose, and
	// errors are too rare for a short simulation to count them well.
	Loose bool
	// Events are the leading terms of the sum, largest first.
	Events []Event
}

// Event is one term of the sum, with its negative and rotations.
type Event struct {
	// Pattern is the rival less the sent sequence, in units of the least
	// distance between two symbols.
	Pattern []complex128
	// SNRdB is mean²/variance of the cost gap between the two sequences.
	SNRdB float64
	// Share is the event's part of the sum, from 0 to 1.
	Share float64
}

const (
	// listedEvents is the most events in a Prediction, and listedShare the
	// least share of one.
	listedEvents = 10
	listedShare  = 1e-4
)

// summed returns the prediction of a sum over events.
func summed(link errevent.Link, forecast errevent.Forecast) Prediction {
	p := Prediction{SER: link.Alphabet.Rate(forecast.Log), Method: Sum, Loose: forecast.Loose()}
	for _, t := range forecast.Terms[:min(len(forecast.Terms), listedEvents)] {
		if t.Share >= listedShare {
			p.Events = append(p.Events, Event{link.Alphabet.Pattern(t.Event), t.SNRdB(), t.Share})
		}
	}
	return p
}

// PredictAt returns the error rate of the same filters on another valid
// channel, usually d.Channel at another SNR.
func (d *Design) PredictAt(ch channel.Channel) Prediction { return d.rateAt(ch).Prediction }

// errorRate is a prediction with the steps that led to it.
type errorRate struct {
	Prediction
	view     *errevent.View
	forecast errevent.Forecast
	bursts   montecarlo.Bursts
	// detector is zero where the trellis is too large to simulate.
	detector montecarlo.Detector
}

func (d *Design) rateAt(ch channel.Channel) errorRate {
	ch.Precoding = d.Channel.Precoding
	link := errevent.NewLink(ch, d.Signal).WithClasses(d.Classes, len(d.Target))
	view := link.View(d.receiver())
	r := errorRate{view: view, forecast: view.Forecast(), bursts: montecarlo.Bursts{Factor: 1, Overlap: 1}}
	r.Prediction = summed(link, r.forecast)
	switch {
	case link.Feedback():
		t := mustTrellis(d.Signal, d.Classes)
		r.bursts = montecarlo.CountBursts(ch, t, view, r.forecast)
		r.SER = link.Alphabet.Rate(r.forecast.Log + math.Log(r.bursts.Factor))
		r.Loose = r.SER > errevent.LooseRate
		r.detector = montecarlo.WithFeedback(ch, d.Signal, t, d.receiver())
	case math.Pow(float64(d.Signal.Size()), float64(len(d.Target))) > montecarlo.MaxBranches:
		return r
	default:
		table := mlse.NewTable(d.Signal, d.Target, d.Method == Matched, d.EnergyTerm)
		equalizer := mlse.Equalizer{
			Taps: d.Equalizer, Rate: ch.SamplesPerSymbol(), Delay: d.Delay, Offset: ch.Offset, Complex: d.Complex() || ch.Complex(),
		}
		r.detector = montecarlo.Detector{
			Signal: d.Signal, Decide: mlse.NewFloatDecider(equalizer, table),
			Taps: len(d.Equalizer), Branches: len(table.Edges), Latency: d.Delay + mlse.FloatDepth,
		}
	}
	if best := montecarlo.Refine(montecarlo.Estimate{Rate: r.SER, Loose: r.Loose}, view.InterferenceLimited(), ch, r.detector); best.Simulated {
		r.SER, r.Method, r.Loose = best.Rate, Simulation, best.Loose
	}
	return r
}

// FullLengthBound returns the error rate of the Viterbi detector that whitens
// the noise and searches the whole channel, which must be valid. It is always a Sum.
func FullLengthBound(ch channel.Channel, s signal.Signal) Prediction {
	p := linkProblem(ch, Options{Signal: s})
	return summed(p.link, p.ideal().Forecast())
}
