package pdnp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

const (
	// summedEvents is how many events a Sum adds up.
	summedEvents = 64
	// FineLines gives a rate to a few percent, and roughLines ranks tables.
	FineLines, roughLines = 16_000, 3000
	// pilotShare of the lines go evenly to all events, to learn where the rest belong.
	pilotShare = 0.25
)

// Events are the ways in which a trellis goes wrong.
type Events struct {
	// List holds them as errevent does.
	List    []errevent.Event
	events  []event
	trellis *trellis.Trellis
}

// NewEvents takes the leading events of a linear receiver on a link. Where noise
// depends on the data their order changes, but they stay the closest.
func NewEvents(l errevent.Link, r errevent.Receiver, t *trellis.Trellis) Events {
	e := Events{List: errevent.Union(l.View(r).Search(summedEvents), []errevent.Event{l.Alphabet.SingleError()}), trellis: t}
	for _, found := range e.List {
		e.events = append(e.events, newEvent(found, l.Alphabet))
	}
	return e
}

// Sum is a table's error rate as a sum over events, each averaged over seeded
// draws of the data and the noise around it.
type Sum struct {
	table *Table
	lines []line
}

// Sum draws about that many lines.
func (e Events) Sum(t *Table, noise *Noise, lines int) Sum {
	s := sampler{noise: noise, trellis: e.trellis, table: t}
	sum, drawn := Sum{table: t}, make([]int, len(e.events))
	extend := func(event, count int) {
		// Both signs of an event get as many.
		for ; drawn[event] < count+count%2; drawn[event]++ {
			if l, ok := s.draw(e.events[event], uint64(event), uint64(drawn[event])); ok {
				l.event = event
				sum.lines = append(sum.lines, l)
			}
		}
	}
	weigh := func() {
		for i, l := range sum.lines {
			sum.lines[i].weight = e.events[l.event].weight / float64(drawn[l.event])
		}
	}
	for event := range e.events {
		extend(event, int(pilotShare*float64(lines))/len(e.events))
	}
	// A first look can miss the worst data, so small shares get more than their due.
	for _, round := range []struct{ power, share float64 }{{0.3, 0.3}, {0.8, 0.7}} {
		weigh()
		judged, _ := sum.ForLosses()
		shares := judged.Shares(len(e.events))
		for i, share := range shares {
			shares[i] = math.Pow(share, round.power)
		}
		total := max(floats.Sum(shares), 1e-300)
		for event, share := range shares {
			extend(event, int(round.share*float64(lines)*share/total+1e-3))
		}
	}
	weigh()
	return sum
}

// logs returns the log of each line's part, given its margin.
func (s Sum) logs(margin func(*line) float64) []float64 {
	logs := make([]float64, len(s.lines))
	for i := range s.lines {
		logs[i] = math.Log(s.lines[i].weight) + errevent.LogQ(margin(&s.lines[i]))
	}
	return logs
}

// leastLog is the log of the rate of a sum on whose lines no rival wins.
const leastLog = -700

func logSum(logs []float64) float64 {
	if len(logs) == 0 {
		return leastLog
	}
	return floats.LogSumExp(logs)
}

// Log returns the natural log of the error rate.
func (s Sum) Log() float64 { return s.LogAt(0) }

// LogAt returns Log with all the noise, jitter included, raised by db.
func (s Sum) LogAt(db float64) float64 {
	scale := math.Pow(10, -db/20)
	return logSum(s.logs(func(l *line) float64 { return l.margin * scale }))
}

// weights returns each line's part of the sum.
func (s Sum) weights() []float64 {
	weights := s.logs(func(l *line) float64 { return l.margin })
	total := logSum(weights)
	for i, log := range weights {
		weights[i] = math.Exp(log - total)
	}
	return weights
}

// Shares returns the part of each of that many events.
func (s Sum) Shares(events int) []float64 {
	shares := make([]float64, events)
	for i, weight := range s.weights() {
		shares[s.lines[i].event] += weight
	}
	return shares
}

// ForLosses returns the sum on which to judge small changes. Its noise is raised,
// by the dB that it also returns, until its rate is at least errevent.LeastRate.
func (s Sum) ForLosses() (Sum, float64) {
	db, floor := 0.0, math.Log(errevent.LeastRate)
	for log := s.Log(); log < floor && len(s.lines) > 0; log = s.LogAt(db) {
		db += max(0.5, math.Floor(10*math.Log10(log/floor)))
	}
	s.lines = slices.Clone(s.lines)
	for i, scale := 0, math.Pow(10, db/20); i < len(s.lines); i++ {
		s.lines[i].margin /= scale
		s.lines[i].slope *= scale
	}
	return s, db
}

// Leading returns the sum without the lines that no figure shows.
func (s Sum) Leading() Sum {
	kept := Sum{table: s.table}
	for i, weight := range s.weights() {
		if weight*float64(len(s.lines)) > 1e-2 {
			kept.lines = append(kept.lines, s.lines[i])
		}
	}
	return kept
}

// average returns the mean of a value over the lines, by their parts.
func (s Sum) average(value func(*line) float64) (mean float64) {
	for i, weight := range s.weights() {
		mean += weight * value(&s.lines[i])
	}
	return mean
}

// curvature returns the rise in the log of a line's part, for a rise of the
// noise's variance by its own size.
func (l *line) curvature() float64 {
	margin := max(l.margin, 0.5)
	// This is close to margin times the Gaussian density over its tail.
	return margin * (margin + 2/(margin+math.Sqrt(margin*margin+8/math.Pi))) / 2
}

// Steepness returns the derivative of Log in the log of the noise's variance.
func (s Sum) Steepness() float64 { return max(s.average((*line).curvature), 0.1) }

// Sensitivity returns the autocorrelation, from lag 0, by which to weigh a
// disturbance of z, as errevent.View.Sensitivity does.
func (s Sum) Sensitivity() []complex128 {
	var lags []complex128
	for i, weight := range s.weights() {
		l := &s.lines[i]
		gradient := make([]float64, len(l.z))
		l.gap(s.table, l.z, gradient)
		weight *= l.curvature() / (l.slope * l.slope)
		lags = append(lags, make([]complex128, max(len(gradient)-len(lags), 0))...)
		for k := range gradient {
			lags[k] += complex(weight*floats.Dot(gradient[k:], gradient[:len(gradient)-k]), 0)
		}
	}
	return lags
}

// NatsPerCost returns the factor that makes a gap a log-likelihood ratio.
func (s Sum) NatsPerCost() float64 {
	return s.average(func(l *line) float64 { return 2 * max(l.margin, 0.5) / l.slope })
}

// Excursion returns Σ e² over the sent path where a rival just wins, on average.
func (s Sum) Excursion() float64 {
	return s.average(func(l *line) (power float64) {
		for i, b := range l.sent {
			e := s.table.residue(b, l.z[:MaxPredictor+i+1])
			power += e * e
		}
		return power
	})
}

// Change returns the rise in Log when one table replaces another, both of the
// size of the sum's own, and z is clamped to ±limit. It never counts on a gain:
// it is at least the mean for the change and for its opposite.
func (s Sum) Change(from, to *Table, limit float64) float64 {
	var z []float64
	moves := make([]float64, len(s.lines))
	for i := range s.lines {
		l := &s.lines[i]
		z = z[:0]
		for _, v := range l.z {
			z = append(z, min(max(v, -limit), limit))
		}
		// The gap is straight only near its crossing, so a move is bounded.
		reach := 1 + math.Abs(l.margin)/4
		moves[i] = min(max((l.gap(to, z, nil)-l.gap(from, l.z, nil))/l.slope, -reach), reach)
	}
	rise := func(sign float64) float64 {
		i := -1
		return logSum(s.logs(func(l *line) float64 { i++; return l.margin + sign*moves[i] }))
	}
	forward := rise(1)
	return max(forward, floats.LogSumExp([]float64{forward, rise(-1)})-math.Ln2) - s.Log()
}

// SNRdB returns the square of an event's margin, averaged over its errors.
func (s Sum) SNRdB(event int) float64 {
	s.lines = slices.DeleteFunc(slices.Clone(s.lines), func(l line) bool { return l.event != event })
	return 20 * math.Log10(max(s.average(func(l *line) float64 { return l.margin }), 1e-5))
}
