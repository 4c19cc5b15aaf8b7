package spec

import (
	"slices"

	"github.com/cse-gen/cse-gen/quant"
)

var forPatterns = condition{on: "detector.metric", values: []string{string(quant.Pattern)}}

// checkPatterns refuses what the spec alone shows that the pattern metric cannot do.
func (s *Spec) checkPatterns() error {
	if s.Detector.Metric != quant.Pattern {
		return nil
	}
	longest := quant.LongestPattern(s.Signal.Size())
	switch level := slices.IndexFunc([]string{"noise.snr_db", "noise.sigma"}, s.Given); {
	case s.Signal.Complex():
		return s.errorf("detector.metric", "pattern is for real signals, and %s is complex; give euclidean", s.Signal)
	case s.Detector.PatternLength > longest:
		return s.errorf("detector.pattern_length", "%d symbols of %s make more than %d patterns; give at most %d", s.Detector.PatternLength, s.Signal, quant.MaxBranches, longest)
	case s.Verilog.Coefficients == LoadableCoefficients:
		return s.errorf("detector.metric", "the tables of the pattern metric cannot be loaded; give euclidean, or fixed coefficients")
	case s.Channel.Capture.Samples != "" && level >= 0:
		return s.errorf("detector.metric", "pattern learns its noise from the capture; remove noise.snr_db and noise.sigma, or give euclidean")
	}
	return nil
}
