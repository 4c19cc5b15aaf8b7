package trellis

import (
	"math"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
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

// OfDesign returns the trellis that a design's detector searches. It has at
// least one step of memory, so that each state names its newest symbol.
func OfDesign(d *design.Design) (*Trellis, error) {
	if err := CheckDesign(d); err != nil {
		return nil, err
	}
	if longest := LongestTarget(d.Signal); len(d.Target) > longest {
		return nil, specerr.Errorf("target.length", "%d taps of %s need %d^%d states, and simulation is limited to %d; use at most %d taps",
			len(d.Target), d.Signal, d.Signal.Size(), len(d.Target)-1, MaxStates, longest)
	}
	target := d.Target
	if len(target) == 1 {
		target = []complex128{target[0], 0}
	}
	t := New(d.Signal.Levels(), target)
	t.Correlation, t.Energy = d.Method == design.Matched, d.EnergyTerm
	return t, nil
}

// Equalize runs a design's filter over samples, in the memory of buffer, and
// returns z from the first output that aims at symbol 0.
func Equalize(d *design.Design, samples planar.Sequence, buffer *planar.Sequence) planar.Sequence {
	var gain complex128
	for _, tap := range d.Equalizer {
		gain += tap
	}
	buffer.Fill(len(samples.I), d.Complex(), -gain*d.Channel.Offset)
	buffer.AddFiltered(samples, d.Equalizer)
	buffer.Decimate(d.Channel.SamplesPerSymbol())
	return buffer.Slice(min(d.Delay, len(buffer.I)), len(buffer.I))
}
