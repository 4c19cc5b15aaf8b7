package quant

import (
	"cmp"
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/wiener"
)

const (
	defaultInputBits = 8
	// searchEvents is the error events by which candidates are compared.
	searchEvents = 64
	// searchRounds bounds the repeats for events that quantization brings up.
	searchRounds = 3
)

// search holds what all candidates are measured against. Inside it a loss is
// a rise in the natural log of the predicted error rate.
type search struct {
	Options
	design *design.Design
	// ideal is the design's link, and link the same behind the ADC.
	ideal, link errevent.Link
	// addedNoisedB is how much noisier ideal is than the design's channel.
	addedNoisedB float64
	// receiver is the design in the form of the chosen metric.
	receiver errevent.Receiver
	solver   *wiener.Solver
	// step is the ADC's, and overload the loss from its clipping.
	step, overload float64
	// baseline is the receiver on link, and slack the loss that MaxLossdB allows.
	baseline errevent.Sum
	slack    float64
	// sensitivity weighs a disturbance of z; see errevent.View.Sensitivity.
	sensitivity []complex128
	alphabet    levelSet
}

// Quantize returns the cheapest detector that it finds within the loss budget.
// Given word lengths are kept and used in full. If they put the budget out of
// reach, the Budget says so in a warning.
func Quantize(d *design.Design, o Options) (*Detector, Budget, error) {
	if o.BlockLength != 0 {
		return quantizeBlocks(d, o)
	}
	if err := o.resolve(d); err != nil {
		return nil, Budget{}, err
	}
	s := newSearch(d, o)
	s.ideal, s.addedNoisedB = s.ideal.ForLosses(s.receiver)
	s.chooseADC()
	if o.Metric == Pattern {
		return s.quantizePatterns()
	}
	s.solver = wiener.New(s.link, len(s.receiver.Filter), len(s.receiver.Target))

	events := leadingEvents(s.link.View(s.receiver))
	for round := 1; ; round++ {
		s.measureAgainst(events)
		best := s.cheapest()
		events = errevent.Union(events, leadingEvents(s.link.View(best.rounded())))
		budget := s.budget(best, events)
		if budget.Total <= o.MaxLossdB || best.loss > s.slack || round == searchRounds {
			return s.finish(best, events, budget)
		}
	}
}

// newSearch puts the design into the form of the chosen metric.
func newSearch(d *design.Design, o Options) *search {
	s := &search{Options: o, design: d, ideal: errevent.NewLink(d.Channel, d.Signal).WithClasses(d.Classes, len(d.Target))}
	s.receiver = errevent.Receiver{
		Filter: d.Equalizer, Target: d.Target, Correlation: d.Method == design.Matched,
		Energy: d.EnergyTerm, Delay: d.Delay,
	}
	if o.Metric == Correlation {
		// Only q[0] − μ enters the cost, so that is what gets rounded.
		s.receiver = s.ideal.Matched(s.receiver)
		s.receiver.Target = slices.Clone(s.receiver.Target)
		s.receiver.Target[0] -= complex(s.receiver.Energy, 0)
		s.receiver.Energy = 0
	}
	return s
}

// finish builds the chosen candidate and predicts its error rate.
func (s *search) finish(c *candidate, events []errevent.Event, b Budget) (*Detector, Budget, error) {
	detector, err := New(c.integers())
	if err != nil {
		return nil, b, err
	}
	p := Predict(detector, s.design.Channel, s.Options)
	b.PredictedSER, b.PredictionMethod, b.Loose = p.SER, p.Method, p.Loose
	b.Warnings = s.warnings(c, b)
	if s.SoftBits > 0 {
		err = s.scaleLLRs(detector, c, events, b.PredictedSER)
	}
	return detector, b, err
}

func leadingEvents(v *errevent.View) []errevent.Event {
	return v.Sum(v.Search(searchEvents)).Leading(searchEvents, 1e-4).Events
}

func (s *search) measureAgainst(events []errevent.Event) {
	view := s.link.View(s.receiver)
	s.baseline = view.Sum(events)
	s.slack = max(s.baseline.LogAt(s.MaxLossdB)-s.baseline.Log(), 1e-9)
	s.sensitivity = view.Sensitivity(s.baseline)
	s.alphabet = s.chooseLevels()
}

// trustsGains reports whether the sum is tight enough for a predicted gain to be real.
func (s *search) trustsGains() bool { return s.baseline.Log() < math.Log(errevent.LooseRate/10) }

// seeksFewestErrors reports whether a change that lowers the error rate is in the design's spirit.
func (s *search) seeksFewestErrors() bool { return s.design.Method == design.MinBER && s.trustsGains() }

// lossOf returns what a receiver loses against the baseline.
func (s *search) lossOf(r errevent.Receiver) float64 {
	return s.link.View(r).Sum(s.baseline.Events).Log() - s.baseline.Log()
}

// noiseLoss estimates the loss from white noise of that variance in z.
func (s *search) noiseLoss(variance float64) float64 { return real(s.sensitivity[0]) * variance }

// roundingNoise returns the variance, over all axes, of rounding to steps of 1/scale.
func roundingNoise(axes int, scale float64) float64 { return float64(axes) / (12 * scale * scale) }

// sampleNoise returns the mean square of the error in rounding z to steps of
// 1/scale. Ties round up, which adds to it when the shift is small.
func sampleNoise(axes int, scale float64, shift int) float64 {
	if shift == 0 {
		return 0
	}
	return roundingNoise(axes, scale) * (1 + math.Ldexp(2, -2*shift))
}

// ages returns how many symbols a state says something about.
func (s *search) ages() int {
	if s.design.Classes != nil {
		return len(s.design.Classes)
	}
	return len(s.design.Target) - 1
}

func (s *search) axes() int { return int(s.ideal.Axes) }

// resolve fills in the defaults and checks the result.
func (o *Options) resolve(d *design.Design) error {
	if d.Method == design.Matched {
		if o.Metric == Euclidean {
			return specerr.Errorf("detector.metric", "the method matched has no euclidean form; give correlation, or remove the key")
		}
		o.Metric = cmp.Or(o.Metric, Correlation)
	}
	o.Metric = cmp.Or(o.Metric, Euclidean)
	if d.Classes != nil && o.Metric == Correlation {
		return specerr.Errorf("detector.metric", "feedback would bias the correlation metric; give euclidean, or let detector.states be all")
	}
	o.InputBits, o.MaxLossdB = cmp.Or(o.InputBits, defaultInputBits), cmp.Or(o.MaxLossdB, DefaultMaxLossdB)
	switch {
	case !(o.InputFullScale >= 0) || math.IsInf(o.InputFullScale, 0):
		return specerr.Errorf("fixed_point.input_full_scale", "it must be a finite number above zero, or auto")
	case o.LevelsOf != nil && o.LevelsOf.Signal != d.Signal:
		return specerr.Errorf("signal", "the levels to be kept are those of %s, not %s", o.LevelsOf.Signal, d.Signal)
	case !(o.MaxLossdB > 0 && o.MaxLossdB <= maxLossLimitdB):
		return specerr.Errorf("fixed_point.max_loss_db", "it must be above 0 and at most %d", maxLossLimitdB)
	}
	if err := d.Channel.Validate(); err != nil {
		return err
	}
	if err := o.checkPattern(d); err != nil {
		return err
	}
	graph, err := (&Integers{Signal: d.Signal, Target: make([]Int, len(d.Target)), Classes: d.Classes}).newTrellis()
	if err != nil {
		return err
	}
	return cmp.Or(
		checkMetric(o.Metric),
		checkWidth("input_bits", o.InputBits, minBits),
		checkWidth("coefficient_bits", cmp.Or(o.CoefficientBits, MaxBits), minBits),
		checkWidth("target_bits", cmp.Or(o.TargetBits, MaxBits), minBits),
		checkWidth("sample_bits", cmp.Or(o.SampleBits, MaxBits), minBits),
		checkDepth(cmp.Or(o.Depth, MaxDepth), graph.Ages()),
		checkSoft(o.SoftBits, d.Signal),
		checkFullScale(o.InputFullScale, d),
	)
}

// maxLossLimitdB is the largest budget that is accepted.
const maxLossLimitdB = 20

// largest returns the greatest magnitude that a word holds, given its width or 0 for auto.
func largest(width int) int64 { return Signed(cmp.Or(width, MaxBits)).Max }
