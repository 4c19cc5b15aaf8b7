package design

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const defaultTargetLength = 3

var namedTargets = []struct {
	name string
	taps []complex128
}{
	{"pr1", []complex128{1, 1}},
	{"pr2", []complex128{1, 2, 1}},
	{"pr4", []complex128{1, 0, -1}},
	{"epr4", []complex128{1, 1, -1, -1}},
	{"e2pr4", []complex128{1, 2, 0, -2, -1}},
	{"dicode", []complex128{1, -1}},
}

// TargetNames lists the partial-response targets that NamedTarget knows.
func TargetNames() []string {
	var names []string
	for _, t := range namedTargets {
		names = append(names, t.name)
	}
	return names
}

// NamedTarget returns the taps of a partial-response target.
func NamedTarget(name string) ([]complex128, bool) {
	i := slices.Index(TargetNames(), name)
	if i < 0 {
		return nil, false
	}
	return slices.Clone(namedTargets[i].taps), true
}

// resolve fills in the defaults and checks the result.
func (o *Options) resolve(ch channel.Channel) error {
	if o.Method == "" && o.Target != nil {
		o.Method = Fixed
	}
	o.Method, o.Criterion = cmp.Or(o.Method, MinBER), cmp.Or(o.Criterion, MMSE)
	switch {
	case o.Signal.Size() == 0:
		return specerr.Errorf("signal", "%q is unknown; give one of %v", o.Signal, signal.All())
	case !slices.Contains(Methods(), o.Method):
		return specerr.Errorf("target.method", "%q is unknown; give one of %v", o.Method, Methods())
	case o.EqualizerLength < 1 || o.EqualizerLength > MaxEqualizerTaps:
		return specerr.Errorf("equalizer.length", "%d is not possible; give 1 to %d", o.EqualizerLength, MaxEqualizerTaps)
	case o.States < 0 || o.States > MaxStates:
		return specerr.Errorf("detector.states", "%d is not possible; give 1 to %d, or all", o.States, MaxStates)
	case o.States != 0 && o.Method == Matched:
		return specerr.Errorf("detector.states", "the method matched needs the correlation metric, which feedback would bias; give all, or the method lossless")
	case o.Criterion != MMSE && o.Criterion != ZeroForcing:
		return specerr.Errorf("equalizer.criterion", "%q is unknown; give %s or %s", o.Criterion, MMSE, ZeroForcing)
	case o.Criterion == ZeroForcing && o.Method != Fixed:
		return specerr.Errorf("equalizer.criterion", "zero-forcing needs a fixed target; give target.taps")
	case o.Target != nil && o.Method != Fixed:
		return specerr.Errorf("target.taps", "%s designs its own target; remove the taps or the method", o.Method)
	case o.Tap != 0 && o.Method != UnitTap:
		return specerr.Errorf("target.tap", "it applies only to the method unit-tap")
	case o.Beta != nil && o.Method != Lossless:
		return specerr.Errorf("target.beta", "it applies only to the method lossless")
	case o.Beta != nil && (math.IsNaN(*o.Beta) || math.IsInf(*o.Beta, 0)):
		return specerr.Errorf("target.beta", "it must be a finite number; the method matched is the limit of a large one")
	}
	if err := o.resolveLength(ch); err != nil {
		return err
	}
	if length := cmp.Or(o.TargetLength, MaxTargetTaps); o.Tap < 0 || o.Tap >= length {
		return specerr.Errorf("target.tap", "%d is not a tap of the target; give 0 to %d", o.Tap, length-1)
	}
	return nil
}

func (o *Options) resolveLength(ch channel.Channel) error {
	switch o.Method {
	case Fixed:
		if err := o.checkTarget(ch); err != nil {
			return err
		}
		o.TargetLength = len(o.Target)
	case Lossless, Matched:
		needed := channelLength(ch)
		if needed > MaxTargetTaps {
			return specerr.Errorf("target.method", "%s needs a target as long as the channel, %d taps, and the limit is %d; use min-ber", o.Method, needed, MaxTargetTaps)
		}
		if o.TargetLength = cmp.Or(o.TargetLength, needed); o.TargetLength < needed {
			return specerr.Errorf("target.length", "%s needs a target as long as the channel, %d taps; remove the length, or use min-ber", o.Method, needed)
		}
	}
	if o.TargetLength == 0 && o.States != 0 {
		return nil // chooseTrellis sets it
	}
	if o.TargetLength = cmp.Or(o.TargetLength, defaultTargetLength); o.TargetLength < 1 || o.TargetLength > MaxTargetTaps {
		return specerr.Errorf("target.length", "%d is not possible; give 1 to %d", o.TargetLength, MaxTargetTaps)
	}
	return nil
}

// channelLength returns the symbol periods from the first to the last tap that is not zero.
func channelLength(ch channel.Channel) int {
	taps := ch.Taps[slices.IndexFunc(ch.Taps, func(h complex128) bool { return h != 0 }):]
	for taps[len(taps)-1] == 0 {
		taps = taps[:len(taps)-1]
	}
	return (len(taps)-1)/ch.SamplesPerSymbol() + 1
}

func (o *Options) checkTarget(ch channel.Channel) error {
	energy := cvec.Energy(o.Target)
	switch {
	case len(o.Target) == 0 || len(o.Target) > MaxTargetTaps:
		return specerr.Errorf("target.taps", "a fixed target needs 1 to %d taps, or a name out of %v", MaxTargetTaps, TargetNames())
	case slices.ContainsFunc(o.Target, cmplx.IsNaN) || !(energy > 1e-30 && energy < 1e30):
		return specerr.Errorf("target.taps", "the taps must be finite, not all zero, and between 1e-15 and 1e15 in size")
	case o.TargetLength != 0 && o.TargetLength != len(o.Target):
		return specerr.Errorf("target.length", "it is %d, but target.taps has %d; remove the length", o.TargetLength, len(o.Target))
	case !o.Signal.Complex() && !ch.Complex() && slices.ContainsFunc(o.Target, func(g complex128) bool { return imag(g) != 0 }):
		return specerr.Errorf("target.taps", "the target is complex, but the channel and the signal are real; give real taps")
	}
	return nil
}
