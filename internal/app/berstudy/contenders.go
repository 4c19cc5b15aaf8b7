package berstudy

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/quant"
)

// Contender is a named way to make a receiver for a channel.
type Contender struct {
	Name string
	make func(channel.Channel) (entry, error)
	// ideal receivers are bounds, not hardware, and know each SNR.
	ideal bool
}

type entry struct {
	receiver *ber.Receiver
	signal   signal.Signal
	// predict is nil where there is no formula.
	predict func(channel.Channel) design.Prediction
}

// Setup is the user's own design, from which the contenders take their options.
type Setup struct {
	Options design.Options
	Quant   quant.Options
	// Design, Detector and Budget, where they are set, serve at the noise that
	// they were made for.
	Design   *design.Design
	Detector *quant.Detector
	Budget   quant.Budget
	// Recorded says that Budget has the error rate on a capture, and not on its fitted channel.
	Recorded bool
}

// FixedPoint names the contender that needs a quantized detector.
const FixedPoint = "fixed"

var ownNames = []string{FixedPoint, "float", "linear", "dfe", "full", "bcjr", "full-bcjr"}

// Names lists what Setup.Contender takes.
func Names() []string {
	names := slices.Clone(ownNames)
	for _, method := range design.Methods() {
		if method != design.Fixed {
			names = append(names, string(method))
		}
	}
	return append(names, design.TargetNames()...)
}

// Contender returns the receiver of a name. A design method may carry a target
// length of its own, as in monic:5, and then has a full trellis.
func (s Setup) Contender(name string) (Contender, error) {
	c := Contender{Name: name}
	switch name {
	case FixedPoint:
		c.make = s.fixedPoint
	case "float":
		c.make = receiverOf(s.own, ber.Viterbi, true)
		if s.Quant.Metric == quant.Pattern {
			c.make = s.finest().fixedPoint
		}
	case "linear":
		c.make = receiverOf(s.linear, ber.Viterbi, true)
	case "dfe":
		c.make = receiverOf(s.feedback, ber.DecisionFeedback, false)
	case "full":
		c.make, c.ideal = receiverOf(s.fullLength, ber.Viterbi, true), true
	case "bcjr":
		c.make = receiverOf(s.own, ber.BCJR, false)
	case "full-bcjr":
		c.make, c.ideal = receiverOf(s.fullLength, ber.BCJR, false), true
	default:
		options, err := s.variant(name)
		if err != nil {
			return c, err
		}
		c.make = receiverOf(Setup{Options: options}.own, ber.Viterbi, true)
	}
	return c, nil
}

// variant returns the user's options with another method or a named target.
func (s Setup) variant(name string) (design.Options, error) {
	base, length, hasLength := strings.Cut(name, ":")
	if !slices.Contains(Names()[len(ownNames):], base) {
		return design.Options{}, fmt.Errorf("%q is unknown; give any of %s", name, strings.Join(Names(), ", "))
	}
	own := s.Options
	o := design.Options{Signal: own.Signal, EqualizerLength: own.EqualizerLength, Delay: own.Delay, NoEnergyTerm: own.NoEnergyTerm}
	if taps, named := design.NamedTarget(base); named {
		o.Target, o.Criterion = taps, own.Criterion
	} else if o.Method = design.Method(base); o.Method == own.Method {
		o = own
	} else if o.Method != design.Lossless && o.Method != design.Matched {
		o.TargetLength, o.States = own.TargetLength, own.States
	}
	if hasLength {
		o.States = 0
		var err error
		if o.TargetLength, err = strconv.Atoi(length); err != nil || o.TargetLength < 1 {
			return o, fmt.Errorf("%q: give a target length after the colon, as in monic:5", name)
		}
	}
	return o, nil
}

func receiverOf(designFor func(channel.Channel) (*design.Design, error), detector func(*design.Design) (*ber.Receiver, error), predictable bool) func(channel.Channel) (entry, error) {
	return func(ch channel.Channel) (entry, error) {
		d, err := designFor(ch)
		if err != nil {
			return entry{}, err
		}
		e := entry{signal: d.Signal}
		if predictable {
			e.predict = func(ch channel.Channel) design.Prediction {
				// golden.FullLength may build a design that has no prediction.
				if sameNoise(ch, d.Channel) && d.Prediction.SER > 0 {
					return d.Prediction
				}
				return d.PredictAt(ch)
			}
		}
		e.receiver, err = detector(d)
		return e, err
	}
}

// sameNoise allows for the rounding of a noise variance that went through dB.
func sameNoise(a, b channel.Channel) bool { return math.Abs(a.NoiseVariance/b.NoiseVariance-1) < 1e-9 }

func (s Setup) own(ch channel.Channel) (*design.Design, error) {
	if s.Design != nil && sameNoise(ch, s.Design.Channel) {
		return s.Design, nil
	}
	return design.New(ch, s.Options)
}

func (s Setup) linear(ch channel.Channel) (*design.Design, error) {
	return design.Linear(ch, s.Options.Signal, s.Options.EqualizerLength)
}

// feedback gives the user's number of forward taps a feedback tap for each
// later symbol of the channel and of the noise's memory.
func (s Setup) feedback(ch channel.Channel) (*design.Design, error) {
	span := (len(ch.Taps)+max(len(ch.NoiseCorrelation)-1, 0)-1)/ch.SamplesPerSymbol() + 1
	return design.New(ch, design.Options{
		Signal: s.Options.Signal, Method: design.Monic,
		TargetLength: min(span, design.MaxTargetTaps), EqualizerLength: s.Options.EqualizerLength, SumOnly: true,
	})
}

func (s Setup) fullLength(ch channel.Channel) (*design.Design, error) {
	return golden.FullLength(ch, s.Options.Signal)
}

// finest stands in for the unquantized pattern metric, which is trained behind an ADC.
func (s Setup) finest() Setup {
	const negligibledB = 0.001
	q := s.Quant
	s.Quant = quant.Options{
		InputBits: quant.MaxBits, MaxLossdB: negligibledB, Metric: q.Metric,
		PatternLength: q.PatternLength, PredictorLength: q.PredictorLength, Training: q.Training,
	}
	if s.Detector != nil && s.Budget.Trained != nil && s.Budget.Trained.GaindB != 0 {
		s.Quant.PatternLength, s.Quant.PredictorLength = s.Detector.Patterns.Length, new(s.Detector.Patterns.Taps()-1)
	}
	s.Detector = nil
	return s
}

func (s Setup) fixedPoint(ch channel.Channel) (entry, error) {
	d, err := s.own(ch)
	if err != nil {
		return entry{}, err
	}
	detector, budget := s.Detector, s.Budget
	if d != s.Design {
		s.Quant.Training, s.Recorded = nil, false // a capture has only its own noise
	}
	if d != s.Design || detector == nil {
		if detector, budget, err = quant.Quantize(d, s.Quant); err != nil {
			return entry{}, err
		}
	}
	return entry{ber.Fixed(detector), d.Signal, func(ch channel.Channel) design.Prediction {
		if sameNoise(ch, d.Channel) && !s.Recorded {
			return design.Prediction{SER: budget.PredictedSER, Method: budget.PredictionMethod, Loose: budget.Loose}
		}
		return quant.Predict(detector, ch, s.Quant)
	}}, nil
}
