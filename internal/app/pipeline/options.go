package pipeline

import (
	"cmp"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/quant"
)

// DesignOptions returns what the spec asks of the design.
func DesignOptions(s *spec.Spec) design.Options {
	return design.Options{
		Signal:          s.Signal,
		Method:          s.Target.Method,
		TargetLength:    s.Target.Length,
		States:          s.Detector.States,
		Target:          s.Target.Taps,
		Tap:             s.Target.Tap,
		Beta:            s.Target.Beta,
		EqualizerLength: s.Equalizer.Length,
		Delay:           s.Equalizer.Delay,
		Criterion:       s.Equalizer.Criterion,
		NoEnergyTerm:    !s.Detector.EnergyCorrection,
	}
}

// QuantOptions returns what the spec, and an integer capture, ask of quantization.
func (j *Job) QuantOptions() quant.Options {
	words, detector := j.Spec.FixedPoint, j.Spec.Detector
	return quant.Options{
		InputBits:       words.InputBits,
		InputFullScale:  cmp.Or(words.InputFullScale, j.Source.FullScale),
		Digitized:       j.Source.Digitized,
		CoefficientBits: words.CoefficientBits,
		TargetBits:      words.TargetBits,
		SampleBits:      words.SampleBits,
		MaxLossdB:       words.MaxLossdB,
		Metric:          detector.Metric,
		Depth:           detector.Depth,
		SoftBits:        detector.SoftBits,
		Loadable:        detector.Coefficients == spec.LoadableCoefficients,
		LevelsOf:        j.levelsOf,
		BlockLength:     detector.BlockLength,
		BlockOverlap:    detector.BlockOverlap,
		PatternLength:   detector.PatternLength,
		PredictorLength: detector.PredictorLength,
		Training:        j.Source.Training,
	}
}

// VerilogOptions returns what the spec asks of the hardware core. A loadable
// core keeps room for the taps that rounded to zero in this design.
func VerilogOptions(s *spec.Spec) verilog.Options {
	return verilog.Options{
		Taps:            s.Equalizer.Length + matchedDelay(s)*s.Channel.Oversampling,
		SymbolsPerClock: s.Verilog.SymbolsPerClock,
		Loadable:        s.Verilog.Coefficients == spec.LoadableCoefficients,
		Bus:             map[spec.Bus]verilog.Bus{spec.APBBus: verilog.APB, spec.AXILiteBus: verilog.AXILite}[s.Verilog.Bus],
		Framing:         s.Verilog.Framing,
		SymbolRate:      s.Channel.SymbolRate,
		NoBackPressure:  s.Verilog.Handshake == spec.ValidHandshake,
		SurvivorMemory:  s.Verilog.Survivors == spec.AutoStorage,
		RegisterDelays:  s.Verilog.Delays == spec.RegisterStorage,
		AsyncReset:      s.Verilog.Reset == spec.AsyncLowReset,
	}
}

// matchedDelay returns the symbols that the filter matched to the target adds to the equalizer.
func matchedDelay(s *spec.Spec) int {
	if s.Detector.Metric == quant.Correlation && s.Target.Method != design.Matched {
		return s.Target.Length - 1
	}
	return 0
}
