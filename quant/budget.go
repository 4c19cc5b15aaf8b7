package quant

import (
	"fmt"
	"math"

	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

// Budget states what each step of quantization costs, as the loss of SNR, in
// dB, that would bring as many errors. A negative line is a gain.
type Budget struct {
	// ADC is the converter's rounding and clipping. It is not part of Total.
	ADC float64
	// Target, Coefficients, Samples and Depth add up to Total. Samples covers
	// the rounding and the clamping of z.
	Target, Coefficients, Samples, Depth float64
	Total                                float64
	// Limit is the MaxLossdB that applied.
	Limit float64
	// PredictedSER is that of the integer detector, converter included.
	PredictedSER float64
	// Warnings are whole sentences for the user.
	Warnings []string
}

// notableADCLossdB is the converter's loss that earns a warning.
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
	b.PredictedSER = significant(s.link.Alphabet.Rate(s.link.View(c.rounded()).Forecast().Log+s.overload+c.clamp+depth), 4)

	if s.addedNoisedB > 0 {
		b.Warnings = append(b.Warnings, fmt.Sprintf(
			"The design's error rate is below %g, so word lengths, their losses and the fixed-point error rate are for %g dB more noise.", leastRate, s.addedNoisedB))
	}
	if used := len(withoutZeroTail(c.target)); used < len(c.target) && s.TargetBits == 0 {
		b.Warnings = append(b.Warnings, fmt.Sprintf("The integer target ends in zeros, so target.length %d would do with fewer states.", used))
	}
	if b.ADC > notableADCLossdB {
		advice := "raise fixed_point.input_bits"
		if s.InputFullScale != 0 {
			advice += ", or let fixed_point.input_full_scale be auto"
		}
		b.Warnings = append(b.Warnings, fmt.Sprintf("The converter costs %.2f dB; %s.", b.ADC, advice))
	}
	if b.Total > b.Limit {
		b.Warnings = append(b.Warnings, fmt.Sprintf("Quantization costs %.3f dB, and fixed_point.max_loss_db is %g; %s.", b.Total, b.Limit, s.remedy(b)))
	}
	return b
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
