// Package unquantized runs a floating-point design: its equalizer, its trellis
// and the BCJR algorithm on it.
package unquantized

import (
	"math"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

// MaxStates is the largest trellis that is simulated.
const MaxStates = 1 << 16

// LongestTarget returns the most taps whose trellis is within MaxStates.
func LongestTarget(s signal.Signal) int {
	return 1 + int(math.Log(MaxStates+0.5)/math.Log(float64(s.Size())))
}

// CheckDesign reports why a design cannot be run, whatever its number of states.
func CheckDesign(d *design.Design) error {
	switch {
	case d.Signal.Size() == 0:
		return specerr.Errorf("signal", "%q is unknown; give one of %v", d.Signal, signal.All())
	case len(d.Equalizer) == 0 || len(d.Target) == 0:
		return specerr.Errorf("equalizer.length", "the design needs at least one equalizer tap and one target tap")
	case d.Delay < 0:
		return specerr.Errorf("equalizer.delay", "%d is negative", d.Delay)
	}
	return nil
}

// Deciders returns a source of a design's detector, at mlse.FloatDepth.
func Deciders(d *design.Design) (func() mlse.Decider, error) {
	if d.Classes == nil || d.Method == design.Matched {
		t, err := Table(d)
		return func() mlse.Decider { return mlse.NewFloatDecider(Equalizer(d), t) }, err
	}
	if err := CheckDesign(d); err != nil {
		return nil, err
	}
	t, err := trellis.New(d.Signal, d.Classes)
	if err != nil {
		return nil, specerr.Errorf("detector.states", "%v", err)
	}
	if t.States > design.MaxStates {
		return nil, specerr.Errorf("detector.states", "the classes give %d states, and simulation with feedback is limited to %d", t.States, design.MaxStates)
	}
	target := mlse.FloatTarget(d.Signal, d.Target, d.EnergyTerm)
	return func() mlse.Decider { return mlse.NewFeedbackDecider(Equalizer(d), t, mlse.FloatDepth, target) }, nil
}

// Table returns the full trellis of a design's target, with its costs.
func Table(d *design.Design) (*mlse.Table, error) {
	if err := CheckDesign(d); err != nil {
		return nil, err
	}
	if longest := LongestTarget(d.Signal); len(d.Target) > longest {
		return nil, specerr.Errorf("target.length", "%d taps of %s need %d^%d states, and simulation is limited to %d; use at most %d taps",
			len(d.Target), d.Signal, d.Signal.Size(), len(d.Target)-1, MaxStates, longest)
	}
	return mlse.NewTable(d.Signal, d.Target, d.Method == design.Matched, d.EnergyTerm), nil
}

// Equalizer returns a design's filter.
func Equalizer(d *design.Design) mlse.Equalizer {
	return mlse.Equalizer{Taps: d.Equalizer, Rate: d.Channel.SamplesPerSymbol(), Delay: d.Delay, Offset: d.Channel.Offset, Complex: d.Complex()}
}
