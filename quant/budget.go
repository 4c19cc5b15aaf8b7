package quant

import (
	"fmt"
	"math"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

// Budget states what each step of quantization costs, as the loss of SNR, in
// dB, that would bring as many errors. A negative line is a gain. Where
// interference and not noise limits the design, a loss is the fall of the Q
// factor, so that a dB stands for as many more errors as it does in noise.
type Budget struct {
	// ADC is the ADC's rounding and clipping. It is not part of Total.
	ADC float64
	// Target, Coefficients, Samples and Depth add up to Total. Samples covers
	// the rounding and the clamping of z.
	Target, Coefficients, Samples, Depth float64
	Total                                float64
	// Blocks is the cost of restarting the search for each block. It is part of Total too.
	Blocks float64
	// Limit is the MaxLossdB that applied.
	Limit float64
	// PredictedSER is the best figure for the integer detector, ADC included.
	// PredictionMethod and Loose say what they say of a design.Prediction.
	PredictedSER     float64
	PredictionMethod design.PredictionMethod
	Loose            bool
	// Trained is nil unless the metric is Pattern. Target is then the loss of its tables.
	Trained *Trained
	// Warnings are whole sentences for the user.
	Warnings []string
}

// notableADCLossdB is the ADC's loss that earns a warning.
const notableADCLossdB = 0.5

// budget quantizes one step at a time and charges each with what it adds.
func (s *search) budget(c *candidate, events []errevent.Event) Budget {
	sum := func(r errevent.Receiver) errevent.Sum { return s.link.View(r).Sum(events) }
	baseline, depth := sum(s.receiver), c.depthLossAt(c.depth)
	b := Budget{Limit: s.MaxLossdB, ADC: tenThousandths(s.ideal.View(s.receiver).Sum(events).LossdB(baseline.Log() + s.overload))}
	line := func(log float64) float64 {
		before := b.Total
		b.Total = tenThousandths(baseline.LossdB(log))
		return tenThousandths(b.Total - before)
	}
	b.Target = line(sum(c.layout.receiver).Log())
	b.Coefficients = line(sum(c.withTaps()).Log())
	b.Samples = line(sum(c.rounded()).Log() + c.clamp)
	b.Depth = line(sum(c.rounded()).Log() + c.clamp + depth)
	return b
}

// warnings returns what the user should know about the chosen candidate.
func (s *search) warnings(c *candidate, b Budget) []string {
	var all []string
	warn := func(format string, args ...any) { all = append(all, fmt.Sprintf(format, args...)) }
	if s.addedNoisedB > 0 {
		warn("The design's error rate is below %g, so word lengths and their losses are for %g dB more noise.", errevent.LeastRate, s.addedNoisedB)
	}
	if used := len(withoutZeroTail(c.target)); used <= s.ages() && s.TargetBits == 0 && !s.Loadable && s.Metric != Pattern {
		warn("The integer target ends in zeros, so target.length %d would do with fewer states.", used)
	}
	if b.ADC > notableADCLossdB {
		advice := "raise fixed_point.input_bits"
		if s.InputFullScale != 0 {
			advice += ", or let fixed_point.input_full_scale be auto"
		}
		warn("The ADC costs %.2f dB; %s.", b.ADC, advice)
	}
	if warning := s.clippedRunWarning(); warning != "" {
		all = append(all, warning)
	}
	if b.Total > b.Limit {
		warn("Quantization costs %.3f dB, and fixed_point.max_loss_db is %g; %s.", b.Total, b.Limit, s.remedy(b))
	}
	if b.Total <= b.Limit && b.ADC <= notableADCLossdB && s.unexplainedErrors(b) > notableErrorRatio {
		warn("In simulation the integer detector makes more than %d times the errors that its budget accounts for. Lower fixed_point.max_loss_db, or raise detector.depth and the word lengths.", notableErrorRatio)
	}
	return all
}

// notableErrorRatio is well beyond the statistics of two short simulations.
const notableErrorRatio = 2

// unexplainedErrors returns the detector's simulated error rate over the
// design's with the budget's losses, or 0 where either is not known well.
func (s *search) unexplainedErrors(b Budget) float64 {
	unquantized := s.design.Prediction
	if b.Trained != nil {
		unquantized = b.Trained.Prediction
	}
	if b.PredictionMethod != design.Simulation || b.Loose || unquantized.Method == "" || unquantized.Loose {
		return 0
	}
	if b.Trained != nil { // the slack is the rise for the whole budget
		return b.PredictedSER / unquantized.SER / math.Exp(s.slack*(b.ADC+b.Total)/b.Limit)
	}
	ideal := s.ideal.View(s.receiver).Sum(s.baseline.Events)
	logRise := ideal.LogAt(b.ADC) - ideal.Log() + s.baseline.LogAt(b.Total) - s.baseline.Log()
	return b.PredictedSER / unquantized.SER / math.Exp(logRise)
}

func tenThousandths(db float64) float64 { return math.Round(db*1e4)/1e4 + 0 }

// remedy names the given width that is most to blame.
func (s *search) remedy(b Budget) string {
	advice, worst := "no word length within the limits does better, so allow more loss", b.Limit/10
	blame := func(key string, given, most int, loss float64) {
		if given != 0 && given < most && loss > worst {
			advice, worst = fmt.Sprintf("raise %s from %d", key, given), loss
		}
	}
	// Narrow coefficients limit the gain, and a narrow z the target's scale, so
	// each answers for the lines that it holds back, unless their own width is given.
	blame("fixed_point.target_bits", s.TargetBits, MaxBits, math.Abs(b.Target))
	blame("fixed_point.coefficient_bits", s.CoefficientBits, MaxBits, b.Coefficients)
	blame("fixed_point.sample_bits", s.SampleBits, MaxBits, b.Samples)
	blame("detector.depth", s.Depth, MaxDepth, b.Depth)
	if worst == b.Limit/10 {
		blame("fixed_point.sample_bits", s.SampleBits, MaxBits, b.Target)
		blame("fixed_point.coefficient_bits", s.CoefficientBits, MaxBits, b.Target+b.Samples)
	}
	return advice
}
