package design

import (
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const (
	// negligibleTap is the share of the target's energy below which a tap counts as zero.
	negligibleTap = 1e-6
	// negligibleLossdB is what a target without its zero taps may lose.
	negligibleLossdB = 0.005
)

// trimmed returns the design for a target without the zero taps at the end of
// d's, or d itself if there are none or they turn out to matter.
func (d *Design) trimmed(o Options) *Design {
	if d.Method == Fixed || d.Method == Lossless || d.Method == Matched {
		return d
	}
	length, floor := len(d.Target), negligibleTap*cvec.Energy(d.Target)
	for length > 1 && cvec.Power(d.Target[length-1]) < floor {
		length--
	}
	if length == len(d.Target) {
		return d
	}
	o.TargetLength, o.TrimTarget = length, false
	if short, err := New(d.Channel, o); err == nil && short.LossdB <= d.LossdB+negligibleLossdB {
		return short
	}
	return d
}
