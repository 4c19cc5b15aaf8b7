package quant

import (
	"cmp"
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

// Limits that keep every value of the reference exact in a float64.
const (
	minBits      = 2
	maxLevel     = 127
	maxShift     = 40
	maxMagnitude = 1 << 40 // of the bias and the energy term
	maxDelay     = 1 << 16
	maxLLRShift  = 40
	minSoftBits  = 3
	maxSoftBits  = 8
)

// New checks the integers and derives the branch table, ranges and widths.
func New(n Integers) (*Detector, error) {
	n.Taps, n.Target, n.Levels = slices.Clone(n.Taps), slices.Clone(n.Target), slices.Clone(n.Levels)
	n.Classes, n.Patterns, n.Head, n.Tail = cloneRows(n.Classes), n.Patterns.clone(), slices.Clone(n.Head), slices.Clone(n.Tail)
	if err := CheckTrellis(n.Signal, min(len(n.Target), 1)); err != nil {
		return nil, err
	}
	graph, err := n.newTrellis()
	if err != nil {
		return nil, err
	}
	if n.fillDefaults(); n.Metric == Pattern && n.Classes == nil {
		n.Classes = append([][]int{}, graph.Classes...)
	}
	err = cmp.Or(checkMetric(n.Metric), n.checkShape(), n.checkWords(), n.checkPatterns(), checkDepth(n.Depth, graph.Ages()), checkSoft(n.SoftBits, n.Signal))
	if err != nil {
		return nil, err
	}
	d := &Detector{Integers: n, Memory: len(n.Target) - 1, Latency: n.Delay + n.Depth, trellis: graph}
	if err := d.checkFeatures(); err != nil {
		return nil, err
	}
	d.tabulate()
	d.deriveRanges()
	return d, nil
}

func (n *Integers) fillDefaults() {
	n.Complex = n.Complex || n.Signal.Complex()
	n.Oversampling = cmp.Or(n.Oversampling, 1)
	n.InputStep = cmp.Or(n.InputStep, 1)
	n.TapScale = cmp.Or(n.TapScale, 1)
	n.TargetScale = cmp.Or(n.TargetScale, 1)
	n.Metric = cmp.Or(n.Metric, Euclidean)
	n.CoefficientBits = cmp.Or(n.CoefficientBits, max(widthOf(n.Taps), minBits))
	n.TargetBits = cmp.Or(n.TargetBits, max(widthOf(n.Target), minBits))
	if n.Levels == nil {
		n.Levels = levelSets(n.Signal)[0].points
	}
}

// CheckTrellis reports whether a target of that length is within MaxBranches.
// It lets a caller refuse before it spends time on a design.
func CheckTrellis(s signal.Signal, targetLength int) error {
	if s.Size() == 0 {
		return specerr.Errorf("signal", "%q is unknown; give one of %v", s, signal.All())
	}
	if targetLength < 1 {
		return specerr.Errorf("target.length", "a target needs at least one tap")
	}
	branches := 1
	for length := range targetLength {
		if branches *= s.Size(); branches > MaxBranches {
			return specerr.Errorf("target.length",
				"%d taps of %s need %d^%d states, and generated code is limited to %d branches; use at most %d taps, or give detector.states a number",
				targetLength, s, s.Size(), targetLength-1, MaxBranches, length)
		}
	}
	return nil
}

func (n *Integers) checkShape() error {
	offAxis := func(v Int) bool { return v.Im != 0 }
	const longest = design.MaxEqualizerTaps + 2*design.MaxTargetTaps
	switch {
	case n.Oversampling != 1 && n.Oversampling != 2:
		return specerr.Errorf("channel.oversampling", "%d is not offered; give 1 or 2", n.Oversampling)
	case len(n.Taps) == 0 || len(n.Taps) > longest:
		return specerr.Errorf("fixed.taps", "there are %d taps; give 1 to %d", len(n.Taps), longest)
	case len(n.Target) > design.MaxTargetTaps:
		return specerr.Errorf("target.length", "there are %d taps; give at most %d", len(n.Target), design.MaxTargetTaps)
	case n.Loadable && widthOf([]Int{n.Bias}) > 32:
		return specerr.Errorf("detector.coefficients", "the bias does not fit the 32 bits that can be loaded; give fewer fixed_point.coefficient_bits")
	case allZero(n.Taps):
		return specerr.Errorf("fixed.taps", "all taps are zero, so no sample would reach the trellis")
	case n.Metric == Euclidean && allZero(n.Target):
		return specerr.Errorf("fixed.target", "all taps are zero, so no sample would reach the trellis")
	case len(n.Levels) != n.Signal.Size() || allZero(n.Levels) || widthOf(n.Levels) > point(maxLevel).Bits():
		return specerr.Errorf("fixed.levels", "%s needs %d levels of at most ±%d", n.Signal, n.Signal.Size(), maxLevel)
	case !n.Complex && slices.ContainsFunc(slices.Concat(n.Taps, n.Target, n.Levels, []Int{n.Bias}), offAxis):
		return specerr.Errorf("fixed.taps", "a real detector cannot have complex taps, target, levels or bias")
	case n.Metric == Correlation && offAxis(n.Target[0]):
		return specerr.Errorf("fixed.target", "lag 0 of an autocorrelation must be real")
	case n.Delay < 0 || n.Delay > maxDelay:
		return specerr.Errorf("fixed.latency", "it must exceed the depth by 0 to %d, not %d", maxDelay, n.Delay)
	case !(n.InputStep > 0) || math.IsInf(n.InputStep, 0):
		return specerr.Errorf("fixed.input_step", "it must be finite and above zero")
	case math.IsInf(math.Ldexp(1, MaxBits)/n.TapScale, 0):
		return specerr.Errorf("fixed.tap_scale", "%g is too small to scale a tap", n.TapScale)
	case math.IsInf(math.Ldexp(1, MaxBits)/n.TargetScale, 0):
		return specerr.Errorf("fixed.target_scale", "%g is too small to scale a tap", n.TargetScale)
	}
	return nil
}

func allZero(values []Int) bool {
	return !slices.ContainsFunc(values, func(v Int) bool { return v != Int{} })
}

func (n *Integers) checkWords() error {
	within := func(key string, value, low, high int64) error {
		if value < low || value > high {
			return specerr.Errorf(key, "%d is outside %d to %d", value, low, high)
		}
		return nil
	}
	return cmp.Or(
		checkWidth("input_bits", n.InputBits, minBits),
		checkWidth("coefficient_bits", n.CoefficientBits, widthOf(n.Taps)),
		checkWidth("target_bits", n.TargetBits, widthOf(n.Target)),
		checkWidth("sample_bits", n.SampleBits, minBits),
		within("fixed.shift", int64(n.Shift), 0, maxShift),
		within("fixed.llr_shift", int64(n.LLRShift), 0, maxLLRShift),
		within("fixed.bias", n.Bias.Re, -maxMagnitude, maxMagnitude),
		within("fixed.bias", n.Bias.Im, -maxMagnitude, maxMagnitude),
		within("fixed.energy", n.Energy, -maxMagnitude, maxMagnitude),
	)
}

func checkWidth(key string, width, needed int) error {
	if needed > MaxBits {
		return specerr.Errorf("fixed_point."+key, "the values need %d bits, and the limit is %d", needed, MaxBits)
	}
	if needed = max(needed, minBits); width < needed || width > MaxBits {
		return specerr.Errorf("fixed_point."+key, "%d bits is not possible; give %d to %d", width, needed, MaxBits)
	}
	return nil
}

func checkMetric(m Metric) error {
	if m != Euclidean && m != Correlation && m != Pattern {
		return specerr.Errorf("detector.metric", "%q is unknown; give %s, %s or %s", m, Euclidean, Correlation, Pattern)
	}
	return nil
}

func checkDepth(depth, ages int) error {
	if least := max(ages, 1); depth < least || depth > MaxDepth {
		return specerr.Errorf("detector.depth", "%d is not possible where a state spans %d symbols; give %d to %d", depth, ages, least, MaxDepth)
	}
	return nil
}

func checkSoft(softBits int, s signal.Signal) error {
	switch {
	case softBits == 0:
		return nil
	case softBits < minSoftBits || softBits > maxSoftBits:
		return specerr.Errorf("detector.soft_bits", "%d is not offered; give %d to %d, or 0 for hard decisions", softBits, minSoftBits, maxSoftBits)
	case s.Bits() == 0:
		return specerr.Errorf("detector.soft_bits", "%s has no bit labels, so it has no log-likelihood ratios; give 0", s)
	}
	return nil
}
