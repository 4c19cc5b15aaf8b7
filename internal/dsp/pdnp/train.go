package pdnp

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
	"github.com/cse-gen/cse-gen/internal/dsp/montecarlo"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

const (
	// An automatic pattern exceeds the target by at most extraSymbols, and only
	// while there are no more than autoPatterns.
	extraSymbols, autoPatterns = 4, 256
	// doublingdB is what twice the coefficients must gain.
	doublingdB = 0.025
	// cleardB is what a trained table must gain on the euclidean one. A recording
	// of N symbols adds chancedB/√N, which covers what its halves share by chance.
	cleardB, chancedB = 0.1, 10
	// countWork limits a count on unseen data, in branch updates.
	countWork = 1 << 22
	// countDepth is the traceback depth of such a count.
	countDepth = 63
	// rankingErrors are enough to rank tables by their counts.
	rankingErrors = 1000
	// comparedErrors are enough to say what the chosen table gains.
	comparedErrors = 100
)

// Problem is a linear design, for whose equalizer and trellis a table is wanted.
type Problem struct {
	Channel channel.Channel
	// Link is that of the channel, with the ADC's noise and the trellis's classes.
	Link     errevent.Link
	Receiver errevent.Receiver
	Trellis  *trellis.Trellis
	// Recorded says that the data is a recording, which Channel describes only in
	// part. Otherwise it is a simulation of Channel.
	Recorded bool
	// Length is 0 and Predictor is negative where Train is to choose them.
	Size
}

// Equalize returns the data behind the receiver's filter. Tap 0 of the channel
// puts symbol n on the first sample of period n.
func (p *Problem) Equalize(samples []float64, symbols []uint8) Data {
	r := p.Receiver
	equalizer := mlse.Equalizer{Taps: r.Filter, Rate: p.Link.Rate, Delay: r.Delay, Offset: p.Channel.Offset}
	z := equalizer.Run(planar.Sequence{I: samples}, new(planar.Sequence)).I
	// The first outputs read samples from before the start.
	return Data{z, symbols}.slice(min(len(r.Filter)/p.Link.Rate, len(z)/4), len(z))
}

// Rate is a symbol error rate on data that the fit has not seen.
type Rate struct {
	// Log is the natural log of the sum over events.
	Log   float64
	Count montecarlo.Count
}

// Result is a trained table, and how it compares with the design's own costs.
type Result struct {
	Table *Table
	// Gains is set where Table clearly makes fewer errors than the euclidean metric.
	Gains              bool
	Trained, Euclidean Rate
	// Gain is the log of the factor by which Table lowers the error rate.
	Gain float64
	// Events and Noise give the Sum of a table.
	Events Events
	Noise  *Noise

	fitter fitter
	prior  prior
}

// Refit returns a table like Table for other data, such as the same behind a rounded filter.
func (r *Result) Refit(d Data) *Table {
	return r.fitter.fit(r.Table.Size(), r.prior, momentsOf(d, len(r.fitter.levels), r.Table.Length))
}

// trainer holds what the trials of all sizes share.
type trainer struct {
	*Problem
	fitter
	events  Events
	data    [2]Data
	moments [2]moments
	// unseen[i] is the noise by which to judge a fit to half i.
	unseen [2]*Noise
	// counted is set where errors are so common that their sum is loose.
	counted bool
	// price is the rise in the log of the rate that doublingdB stands for.
	price  float64
	trials map[Size]*trial
}

// trial is one size, fitted to each half of the data.
type trial struct {
	size   Size
	prior  prior
	tables [2]*Table
	// score is the log of its error rate, with the price of its size.
	score float64
}

// Train fits a table to the data. It judges each size by fitting one half and
// measuring on the other.
func Train(p *Problem, d Data) *Result {
	t := newTrainer(p, d)
	own := euclidean(t.levels, reals(p.Receiver.Target), p.Receiver.Energy)
	r := &Result{Events: t.events, Noise: t.unseen[0], fitter: t.fitter, Euclidean: t.measure([2]*Table{own, own})}
	judged, _ := t.events.Sum(own, r.Noise, roughLines).ForLosses()
	perdB := judged.Steepness() * math.Ln10 / 10
	t.counted, t.price = r.Euclidean.Count.Errors >= rankingErrors && r.Euclidean.Log > math.Log(errevent.LooseRate), doublingdB*perdB

	best := t.search()
	r.Table, r.prior, r.Trained = t.fit(best.size, best.prior, t.moments[:]...), best.prior, t.measure(best.tables)
	// A recording's sum rests on Gaussian noise, so its counts come first.
	r.Gain = r.Euclidean.Log - r.Trained.Log
	if own, other := r.Trained.Count.Errors, r.Euclidean.Count.Errors; min(own, other) >= comparedErrors && (p.Recorded || t.counted) {
		r.Gain = math.Log(float64(other) / float64(own))
	}
	needed := cleardB * perdB
	if p.Recorded {
		needed += chancedB / math.Sqrt(float64(len(d.Z))) * perdB
	}
	r.Gains = r.Euclidean.Log > math.Log(errevent.LeastRate) && r.Trained.beats(r.Euclidean, needed)
	return r
}

// beats reports whether one rate is lower than another by that much in its log.
// Enough errors decide alone. Otherwise the sums do, unless the counts contradict them.
func (r Rate) beats(other Rate, needed float64) bool {
	own, others := float64(r.Count.Errors), float64(other.Count.Errors)
	// Errors come in bursts, which about triples the variance of a count.
	if own*math.Exp(needed) < others-3*math.Sqrt(3*others) {
		return true
	}
	// One burst says nothing against a large gain.
	const burst = 4
	if r.Log < other.Log-needed-math.Ln2 {
		others += burst
	}
	return other.Count.Errors < rankingErrors && r.Log < other.Log-needed && own <= others ||
		other.Count.Errors >= rankingErrors && own*math.Exp(needed) < others
}

func (p *Problem) longest() int {
	size, length := p.Link.Alphabet.Signal.Size(), len(p.Receiver.Target)
	for length < len(p.Receiver.Target)+extraSymbols && Count(size, length+1) <= autoPatterns {
		length++
	}
	return length
}

func newTrainer(p *Problem, d Data) *trainer {
	t := &trainer{
		Problem: p, fitter: fitter{reals(p.Link.Alphabet.Signal.Levels())},
		events: NewEvents(p.Link, p.Receiver, p.Trellis), data: d.halves(), trials: map[Size]*trial{},
	}
	for i, half := range t.data {
		t.moments[i] = momentsOf(half, len(t.levels), max(p.longest(), p.Length))
	}
	if !p.Recorded {
		t.unseen[0] = ModelNoise(p.Channel, p.Link, p.Receiver)
		return t
	}
	r := p.describeResidue(d)
	for i := range t.unseen {
		t.unseen[i] = linearPart(p.Link, p.Receiver)
		t.unseen[i].residue = t.fit(r.size, r.prior, r.halves[1-i])
	}
	return t
}

// residue is the model under which what a linear channel leaves of a recording is likeliest.
type residue struct {
	size   Size
	prior  prior
	halves [2]moments
	// saved is what it takes off the mean cost of an unseen sample, against
	// noise that does not depend on the symbols.
	saved float64
}

func (p *Problem) describeResidue(d Data) residue {
	linear := linearPart(p.Link, p.Receiver)
	f, left := fitter{linear.levels}, linear.residueOf(d)
	var r residue
	for i, half := range left.halves() {
		r.halves[i] = momentsOf(half, len(f.levels), p.longest())
	}
	least := math.Inf(1)
	try := func(size Size) {
		if prior, cost := f.choosePrior(size, r.halves, false); cost < least-worthwhile {
			r.size, r.prior, least = size, prior, cost
		}
	}
	for order := range MaxPredictor + 1 {
		try(Size{1, order})
	}
	stationary := f.unseenCost(r.size, prior{pooled, pooled, true}, r.halves)
	for length, order := 2, r.size.Predictor; length <= p.longest(); length++ {
		try(Size{length, order})
		if order < MaxPredictor {
			try(Size{length, MaxPredictor})
		}
	}
	r.saved = (stationary - least) / float64(len(left.Z))
	return r
}

// Dependent reports whether the levels or the noise of a recording clearly depend
// on the symbols. It is much quicker than Train.
func (p *Problem) Dependent(d Data) bool {
	// Levels that are off by a tenth of the noise's deviation save this much.
	const notable = 0.01
	return p.describeResidue(d).saved > notable
}

// sum returns the log of the rate of a fit to each half, under the noise that it has not seen.
func (t *trainer) sum(tables [2]*Table, lines int) float64 {
	if !t.Recorded {
		return t.events.Sum(tables[0], t.unseen[0], lines).Log()
	}
	var logs []float64
	for i, table := range tables {
		logs = append(logs, t.events.Sum(table, t.unseen[i], lines/2).Log())
	}
	return floats.LogSumExp(logs) - math.Ln2
}

// count runs the fit to each half on the other.
func (t *trainer) count(tables [2]*Table) (c montecarlo.Count) {
	for i, table := range tables {
		d := t.data[1-i]
		d = d.slice(0, min(len(d.Z), countWork/2/len(t.Trellis.Edges)))
		depth, start := min(countDepth, len(d.Z)/4), min(longestPattern, len(d.Z)/4)
		decisions := mlse.NewPatternDecider(mlse.Equalizer{Taps: []complex128{1}, Rate: 1}, t.Trellis, depth, table.Patterns)(context.Background(), d.Z, nil)
		size := t.Trellis.Symbols
		c.Compare(montecarlo.Data(t.Channel, d.Symbols, size)[start:len(decisions)], montecarlo.Data(t.Channel, decisions, size)[start:])
	}
	return c
}

func (t *trainer) measure(tables [2]*Table) Rate {
	return Rate{t.sum(tables, 2*roughLines), t.count(tables)}
}

func (t *trainer) try(size Size) *trial {
	if known := t.trials[size]; known != nil {
		return known
	}
	c := &trial{size: size}
	c.prior, _ = t.choosePrior(size, t.moments, !t.Recorded)
	for i, half := range t.moments {
		c.tables[i] = t.fit(size, c.prior, half)
	}
	switch {
	case t.Length > 0 && t.Predictor >= 0: // there is nothing to rank
	case t.counted:
		c.score = math.Log(float64(t.count(c.tables).Errors + 1))
	default:
		c.score = t.sum(c.tables, roughLines)
	}
	c.score += t.price * math.Log2(float64(len(c.tables[0].Means)*(size.Predictor+2)))
	t.trials[size] = c
	return c
}

// search returns a size that none of its neighbours beats. A predictor needs the
// symbols under its samples, so it starts along the sizes that grow together.
func (t *trainer) search() *trial {
	low, high := Size{len(t.Receiver.Target), 0}, Size{t.longest(), MaxPredictor}
	if t.Length > 0 {
		low.Length, high.Length = t.Length, t.Length
	}
	if t.Predictor >= 0 {
		low.Predictor, high.Predictor = t.Predictor, t.Predictor
	}
	best := t.try(low)
	improves := func(length, predictor int) bool {
		c := t.try(Size{min(max(length, low.Length), high.Length), min(max(predictor, low.Predictor), high.Predictor)})
		if c.score >= best.score-1e-6 {
			return false
		}
		best = c
		return true
	}
	for order := 1; order <= min(best.size.Predictor+2, MaxPredictor); order++ {
		improves(low.Length+order, order)
	}
	for moved := true; moved; {
		s := best.size
		moved = improves(s.Length-1, s.Predictor) || improves(s.Length, s.Predictor-1) ||
			improves(s.Length, s.Predictor+1) || improves(s.Length+1, s.Predictor)
	}
	return best
}
