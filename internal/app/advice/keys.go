package advice

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/quant"
)

// Every spec key that a warning names is in this file.

// setting is one line of a spec, and what it does to the options.
type setting struct {
	text  string
	apply func(*Options)
}

func set[T any](key string, value T, field func(*Options) *T) setting {
	return setting{fmt.Sprintf("%s: %v", key, value), func(o *Options) { *field(o) = value }}
}

func setAuto[T any](key string, field func(*Options) *T) setting {
	return setting{key + ": auto", func(o *Options) { *field(o) = *new(T) }}
}

// remedy is a change to the spec. It is empty where there is nothing to change.
type remedy []setting

func (m remedy) String() string {
	var lines []string
	for _, s := range m {
		lines = append(lines, s.text)
	}
	if last := len(lines) - 1; last > 0 {
		return strings.Join(lines[:last], ", ") + " and " + lines[last]
	}
	return strings.Join(lines, "")
}

// size is the length of the equalizer and of the target.
type size struct{ equalizer, target int }

func (s Subject) size() size { return size{s.Options.Design.EqualizerLength, len(s.Design.Target)} }

// resize asks for other lengths, at the best delay.
func (s Subject) resize(to size) remedy {
	var m remedy
	if to.target != s.size().target {
		m = append(s.freeTarget(), set("target.length", to.target, func(o *Options) *int { return &o.Design.TargetLength }))
	}
	if to.equalizer != s.size().equalizer {
		m = append(m, set("equalizer.length", to.equalizer, func(o *Options) *int { return &o.Design.EqualizerLength }))
	}
	if s.Options.Design.Delay != nil {
		m = append(m, setAuto("equalizer.delay", func(o *Options) **int { return &o.Design.Delay }))
	}
	return m
}

// setStates also frees the length, whose default depends on the states.
func setStates(states int) setting {
	return setting{fmt.Sprintf("detector.states: %d", states), func(o *Options) { o.Design.States, o.Design.TargetLength = states, 0 }}
}

// withStates asks for feedback, behind a target of the automatic length.
func (s Subject) withStates(states int) remedy {
	m := slices.Concat(remedy{setStates(states)}, s.freeTarget(), s.freeLength(), s.resize(s.size()))
	if s.Design.Method != design.Matched {
		m = append(m, s.euclidean()...)
	}
	return m
}

func (s Subject) freeLength() remedy {
	if !s.GivenLength {
		return nil
	}
	return remedy{setAuto("target.length", func(o *Options) *int { return &o.Design.TargetLength })}
}

// sizingHint names the key that would have made these choices.
const sizingHint = "Give target.max_loss_db to have the length and the states chosen."

// freeTarget leaves a method whose target gains little or nothing from more taps.
func (s Subject) freeTarget() remedy {
	if method := s.Design.Method; method == design.MinBER || method == design.Monic || method == design.MaxSNR {
		return nil
	}
	m := remedy{{"target.method: " + string(design.MinBER), func(o *Options) {
		d := &o.Design
		d.Method, d.Target, d.Tap, d.Beta, d.Criterion = design.MinBER, nil, 0, nil, ""
	}}}
	if s.Design.Method == design.Matched {
		m = append(m, s.euclidean()...)
	}
	return m
}

func (s Subject) euclidean() remedy {
	if s.Detector.Metric == quant.Euclidean {
		return nil
	}
	return remedy{set("detector.metric", quant.Euclidean, func(o *Options) *quant.Metric { return &o.Quant.Metric })}
}

// fineLossdB is a budget at which rounding hardly changes the design.
const fineLossdB = 0.01

// finerWords frees the word lengths that the spec gives, and tightens the budget.
func (s Subject) finerWords() remedy {
	var m remedy
	for _, word := range []struct {
		key   string
		field func(*Options) *int
	}{
		{"fixed_point.coefficient_bits", func(o *Options) *int { return &o.Quant.CoefficientBits }},
		{"fixed_point.target_bits", func(o *Options) *int { return &o.Quant.TargetBits }},
		{"fixed_point.sample_bits", func(o *Options) *int { return &o.Quant.SampleBits }},
		{"detector.depth", func(o *Options) *int { return &o.Quant.Depth }},
	} {
		if *word.field(&s.Options) != 0 {
			m = append(m, setAuto(word.key, word.field))
		}
	}
	if s.Options.Quant.MaxLossdB > fineLossdB {
		m = append(m, set("fixed_point.max_loss_db", fineLossdB, func(o *Options) *float64 { return &o.Quant.MaxLossdB }))
	}
	return m
}

// finerADC adds bits to the ADC, unless the samples come as codes.
func (s Subject) finerADC() remedy {
	if s.Options.Quant.Digitized || s.Detector.InputBits == quant.MaxBits {
		return nil
	}
	return remedy{set("fixed_point.input_bits", min(s.Detector.InputBits+4, quant.MaxBits), func(o *Options) *int { return &o.Quant.InputBits })}
}

// freeFullScale leaves a given full scale to the tool, unless the samples come as codes.
func (s Subject) freeFullScale() remedy {
	if s.Options.Quant.Digitized || !s.GivenFullScale {
		return nil
	}
	return remedy{setAuto("fixed_point.input_full_scale", func(o *Options) *float64 { return &o.Quant.InputFullScale })}
}

// widerADC raises the full scale to cover a level, if it does not already.
func (s Subject) widerADC(level float64) remedy {
	if s.Options.Quant.Digitized || level <= math.Ldexp(s.Detector.InputStep, s.Detector.InputBits-1) {
		return nil
	}
	return remedy{set("fixed_point.input_full_scale", twoDigits(1.1*level), func(o *Options) *float64 { return &o.Quant.InputFullScale })}
}

// deepest asks for the longest traceback.
func (s Subject) deepest() remedy {
	if s.Detector.Depth == quant.MaxDepth {
		return nil
	}
	return remedy{setDepth(quant.MaxDepth)}
}

func setDepth(depth int) setting {
	return set("detector.depth", depth, func(o *Options) *int { return &o.Quant.Depth })
}
