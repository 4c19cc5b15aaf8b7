package quant

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/pdnp"
)

// Recording is real samples with the symbols that were sent. Tap 0 of the
// design's channel puts Symbols[n] on the first sample of symbol period n.
type Recording struct {
	Samples []float64
	Symbols []uint8
}

// Trained says what the Pattern metric achieves before quantization. The
// design's own figures are those of the Euclidean metric.
type Trained struct {
	Prediction design.Prediction
	// GaindB is the rise in noise, jitter included, at which it would make the
	// errors of the Euclidean metric.
	GaindB float64
	// Levels holds the mean of z under each pattern, Deviations its deviation, and
	// Residues the deviation that the predictor leaves, all in the integer units of z.
	Levels, Deviations, Residues []float64
}

func (t *Trained) describe(level, deviation, residue float64) {
	hundredths := func(v float64) float64 { return float64(round(100*v)) / 100 }
	t.Levels, t.Deviations = append(t.Levels, hundredths(level)), append(t.Deviations, hundredths(deviation))
	t.Residues = append(t.Residues, hundredths(residue))
}

// leastTraining is the fewest symbols, beyond the equalizer's length and delay,
// that can be halved and fitted.
const leastTraining = 32

// checkPattern refuses what the Pattern metric cannot be trained for.
func (o *Options) checkPattern(d *design.Design) error {
	if o.Metric != Pattern {
		if o.PatternLength != 0 || o.PredictorLength != nil {
			return specerr.Errorf("detector.metric", "only %s has a pattern length and a predictor length", Pattern)
		}
		return nil
	}
	longest := LongestPattern(d.Signal.Size())
	switch r, predictor := o.Training, *cmp.Or(o.PredictorLength, new(0)); {
	case d.Complex():
		return specerr.Errorf("detector.metric", "pattern is for real signals on real channels; give euclidean")
	case d.Method == design.Matched:
		return specerr.Errorf("detector.metric", "the method matched needs the correlation metric; give another target.method")
	case o.TargetBits != 0:
		return specerr.Errorf("fixed_point.target_bits", "the costs of the pattern metric hold no target; remove this key, and size the tables by fixed_point.max_loss_db")
	case len(d.Target) > longest:
		return specerr.Errorf("target.length", "the patterns must cover the target, and those of %s have at most %d symbols; give at most that", d.Signal, longest)
	case o.PatternLength < 0 || o.PatternLength > longest:
		return specerr.Errorf("detector.pattern_length", "%d is not possible, since there may be at most %d patterns; give 1 to %d for %s", o.PatternLength, MaxBranches, longest, d.Signal)
	case predictor < 0 || predictor > MaxPredictorLength:
		return specerr.Errorf("detector.predictor_length", "%d is not possible; give 0 to %d", predictor, MaxPredictorLength)
	case r == nil:
		return nil
	case len(r.Samples) != len(r.Symbols)*d.Channel.SamplesPerSymbol() ||
		slices.ContainsFunc(r.Symbols, func(a uint8) bool { return int(a) >= d.Signal.Size() }) ||
		slices.ContainsFunc(r.Samples, func(y float64) bool { return math.IsNaN(y) || math.IsInf(y, 0) }):
		return specerr.Errorf("channel.capture.samples", "training needs finite samples, and one symbol of %s for each period of them", d.Signal)
	case len(r.Symbols) < d.Delay+leastTraining:
		return specerr.Errorf("channel.capture.train", "%d symbols are too few to train the pattern metric; give a larger share or a longer capture, for at least %d", len(r.Symbols), d.Delay+leastTraining)
	}
	return nil
}

// LongestPattern returns the most symbols in a pattern, for an alphabet of that size.
func LongestPattern(symbols int) int {
	return int(math.Log(MaxBranches+0.5) / math.Log(float64(max(symbols, 2))))
}

// patternSearch chooses the integers of the Pattern metric. Its losses are rises
// in the log of the trained table's own error rate.
type patternSearch struct {
	*search
	problem *pdnp.Problem
	// training is what was received, and codes the same behind the ADC.
	training link.Frame
	codes    []float64
	*pdnp.Result
	// sum is the trained table's, and judged the same with addedNoisedB.
	sum, judged pdnp.Sum
	steepness   float64
}

// quantizePatterns trains the metric behind the chosen ADC, and rounds it.
func (s *search) quantizePatterns() (*Detector, Budget, error) {
	p, data, err := s.train()
	if err != nil {
		return nil, Budget{}, err
	}
	free := s.PatternLength == 0 || s.PredictorLength == nil && s.PatternLength >= len(s.design.Target)
	if !p.Gains && free {
		return p.euclideanTables()
	}
	p.sum = p.Events.Sum(p.Table, p.Noise, pdnp.FineLines).Leading()
	p.judged, s.addedNoisedB = p.sum.ForLosses()
	p.steepness, s.sensitivity = p.judged.Steepness(), p.judged.Sensitivity()
	whole := p.steepness * (math.Pow(10, s.MaxLossdB/10) - 1)
	s.slack, s.alphabet = p.spendable(whole), levelSets(s.design.Signal)[0]

	front := p.chooseFront(data)
	n := front.integers()
	depthLoss := p.linearDepthLoss()
	n.Depth = p.leastDepth(depthLoss)
	refitted := p.Refit(p.equalized(front))
	tables := p.chooseTables(front, refitted, s.slack*(1-p.depthShare())-front.loss)
	n.Patterns = tables.Patterns
	d, depth, err := p.settleDepth(n, depthLoss)
	if err != nil {
		return nil, Budget{}, err
	}
	s.slack = whole
	b := p.budget(front, tables.loss, depth)
	b.Trained = p.trained()
	for i, centre := range refitted.Centres {
		scale := front.sampleScale()
		b.Trained.describe(scale*centre[0], scale*refitted.Deviations[i], scale/refitted.Filters[i][0])
	}
	predicted := p.predict(d, b)
	b.PredictedSER, b.PredictionMethod, b.Loose = predicted.SER, predicted.Method, predicted.Loose
	b.Warnings = append(s.warnings(front, b), p.lengthWarning()...)
	if s.SoftBits > 0 {
		err = s.calibrateLLRs(d, p.judged.NatsPerCost()/(tables.unit*tables.unit), b.PredictedSER)
	}
	return d, b, err
}

// spendable returns the part of the budget that word lengths may take. Where the
// metric gains little, rounding must not give much of that back. A budget above
// the default asks for cheaper words, and is used in full.
func (p *patternSearch) spendable(whole float64) float64 {
	const gainShare, leastShare = 0.05, 0.25
	if !p.Gains || p.MaxLossdB > DefaultMaxLossdB {
		return whole
	}
	return min(max(gainShare*p.Gain, leastShare*whole), whole)
}

// train also returns the data behind the ADC and the unrounded equalizer.
func (s *search) train() (p *patternSearch, data pdnp.Data, err error) {
	d := s.design
	p = &patternSearch{search: s, problem: &pdnp.Problem{
		Channel: d.Channel, Link: errevent.NewLink(d.Channel, d.Signal).WithClasses(d.Classes, len(d.Target)),
		Receiver: s.receiver, Recorded: s.Training != nil,
		Size: pdnp.Size{Length: s.PatternLength, Predictor: *cmp.Or(s.PredictorLength, new(-1))},
	}}
	if !s.digitized() {
		p.problem.Link = p.problem.Link.WithNoise(1, roundingNoise(1, 1/s.step))
	}
	adc := &Detector{Integers: Integers{Signal: d.Signal, InputStep: s.step, Target: make([]Int, len(d.Target)), Classes: d.Classes}}
	adc.Ranges.Code = Signed(s.InputBits)
	if p.problem.Trellis, err = adc.newTrellis(); err != nil {
		return nil, data, err
	}
	if s.Training != nil {
		p.training = link.Frame{I: s.Training.Samples, Symbols: s.Training.Symbols}
	} else if p.training, err = pdnp.Simulate(d.Channel, d.Signal); err != nil {
		return nil, data, err
	}
	converted := make([]float64, len(p.training.I))
	for n, y := range p.training.I {
		p.codes = append(p.codes, float64(adc.Code(y)))
		converted[n] = p.codes[n] * s.step
	}
	data = p.problem.Equalize(converted, p.training.Symbols)
	p.Result = pdnp.Train(p.problem, data)
	return p, data, nil
}

// decibels returns the rise in noise that adds that much to the log of the rate.
func (p *patternSearch) decibels(loss float64) float64 {
	return tenThousandths(10 * math.Log10(1+max(loss, 0)/p.steepness))
}

// budget charges each step with what it adds.
func (p *patternSearch) budget(front *candidate, tables, depth float64) Budget {
	b, total := Budget{Limit: p.MaxLossdB, ADC: p.adcLossdB()}, 0.0
	line := func(loss float64) float64 {
		before := b.Total
		total += max(loss, 0)
		b.Total = p.decibels(total)
		return tenThousandths(b.Total - before)
	}
	b.Coefficients = line(front.estimate)
	b.Samples = line(front.loss - front.estimate)
	b.Target = line(tables)
	b.Depth = line(depth)
	return b
}

// adcLossdB finds the share of the ADC's rounding in the noise that counts.
func (p *patternSearch) adcLossdB() float64 {
	if p.digitized() {
		return 0
	}
	rounding := p.problem.Link.WithNoise(0, roundingNoise(1, 1/p.step)).View(p.receiver).StationaryNoise()
	loss := 0.0
	for lag, r := range rounding[:min(len(rounding), len(p.sensitivity))] {
		loss += float64(min(lag+1, 2)) * real(r) * real(p.sensitivity[lag])
	}
	return tenThousandths(p.decibels(p.overload) - 10*math.Log10(max(1-loss/p.steepness, 0.01)))
}

// lengthWarning says that given lengths do no good.
func (p *patternSearch) lengthWarning() []string {
	if p.Gains {
		return nil
	}
	size := p.Table.Size()
	return []string{fmt.Sprintf(
		"With patterns of %d and a predictor of %d the pattern metric does not clearly beat the euclidean one on data that it has not seen, and may do worse. Let detector.pattern_length and detector.predictor_length be auto.",
		size.Length, size.Predictor)}
}

// euclideanTables returns the Euclidean detector with its costs written as the
// tables of the Pattern metric, so that it makes the same decisions.
func (p *patternSearch) euclideanTables() (*Detector, Budget, error) {
	o := p.Options
	o.Metric, o.PatternLength, o.PredictorLength, o.Training = Euclidean, 0, nil, nil
	plain, b, err := Quantize(p.design, o)
	if err != nil {
		return nil, b, err
	}
	n, size := plain.Integers, plain.Symbols()
	t := &Patterns{Length: cmp.Or(p.PatternLength, len(n.Target))}
	b.Trained = &Trained{Prediction: p.design.Prediction}
	deviation := math.Sqrt(p.design.MSE) * n.TargetScale * newLevelSet(n.Signal, n.Levels).unit
	var errors Interval
	for index := range pdnp.Count(size, t.Length) {
		mean, rest, newest := int64(0), index, n.Levels[index%size].Re
		for _, tap := range n.Target {
			mean, rest = mean+tap.Re*n.Levels[rest%size].Re, rest/size
		}
		filter := make([]int64, 1+max(p.problem.Predictor, 0))
		filter[0] = 1
		t.Filters, t.Means, t.Offsets = append(t.Filters, filter), append(t.Means, mean), append(t.Offsets, -n.Energy*newest*newest)
		b.Trained.describe(float64(mean), deviation, deviation)
		errors = errors.Union(plain.Ranges.Sample.Add(point(-mean)))
	}
	t.ErrorBits = min(max(errors.Bits(), minBits), MaxBits)
	n.Metric, n.Patterns, n.Energy = Pattern, t, 0
	if n.SoftBits > 0 {
		n.LLRShift, n.LLRScale = llrUnits(math.Ldexp(n.LLRScale, -n.LLRShift)/float64(plain.TableDivisor), n.SoftBits)
	}
	b.Warnings = append(b.Warnings,
		"No pattern table clearly beats the euclidean metric on data that it has not seen, so the tables hold that metric's costs. detector.metric: euclidean makes the same decisions with less arithmetic.")
	d, err := New(n)
	return d, b, err
}
