// Package design finds a short target g and an equalizer f that make a
// channel's samples look like g∗x, and predicts the error rate of the Viterbi
// detector that searches the trellis of g. It works in floating point and
// knows no word length.
//
// With S samples a symbol, the equalizer's output and its aim are
//
//	z[n] = Σ f[k]·y[S·n + S − 1 − k]  ≈  Σ g[k]·x[n − Delay − k].
package design

import (
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
)

// Method names a way to choose the target and the equalizer.
type Method string

// The methods.
const (
	MinBER     Method = "min-ber"     // least predicted error rate
	MaxSNR     Method = "max-snr"     // greatest effective SNR of the dominant event
	Monic      Method = "monic"       // least squared error with g[0] = 1
	UnitEnergy Method = "unit-energy" // least squared error with ‖g‖ = 1
	UnitTap    Method = "unit-tap"    // least squared error with g[Tap] = 1
	Fixed      Method = "fixed"       // a given target
	Lossless   Method = "lossless"    // |G|² = α(|H|² + β), as long as the channel
	Matched    Method = "matched"     // the matched filter with the channel's autocorrelation
)

// Methods lists the methods, the default first.
func Methods() []Method {
	return []Method{MinBER, MaxSNR, Monic, UnitEnergy, UnitTap, Fixed, Lossless, Matched}
}

// Criterion says how the equalizer of a fixed target is solved.
type Criterion string

// The criteria.
const (
	MMSE        Criterion = "mmse"
	ZeroForcing Criterion = "zero-forcing"
)

// Limits on the lengths of a design.
const (
	MaxEqualizerTaps = 256
	MaxTargetTaps    = 64
	// MaxStates limits Options.States.
	MaxStates = 2048
)

// Options selects a design. Only Signal and EqualizerLength must be set.
type Options struct {
	Signal signal.Signal
	// Method is MinBER if empty, or Fixed if Target is given.
	Method Method
	// TargetLength is 3 if zero; for Fixed it is that of Target, and for
	// Lossless and Matched that of the channel. With States it is the shortest
	// that loses almost nothing against the longest.
	TargetLength int
	// States is the size of the trellis, or 0 for all that the target has. The other
	// symbols under the target then come from each state's survivor. Where no
	// partition gives that many states, the next smaller number is taken.
	States int
	// Classes, if set, are taken in place of the best partition of States. They
	// must be those of another design for the same Signal and States.
	Classes [][]int
	// TrimTarget shortens a designed target whose last taps come out as zero, as
	// on a channel that is shorter than the target.
	TrimTarget bool
	// Target holds the taps for Fixed.
	Target []complex128
	// Tap is the index of the tap that UnitTap holds at 1.
	Tap int
	// Beta is β for Lossless, in the units of |H|². Nil means σ².
	Beta *float64
	// EqualizerLength counts taps, which are spaced like the channel's.
	EqualizerLength int
	// Delay is in symbols. Nil picks the best.
	Delay *int
	// Criterion is MMSE if empty.
	Criterion Criterion
	// NoEnergyTerm leaves μ·|x|² out of the branch cost.
	NoEnergyTerm bool
	// SumOnly keeps Design.Prediction a Sum, even a loose one. That is quicker
	// and varies smoothly, which suits a search over many designs.
	SumOnly bool
}

// Design is an equalizer and a target for one channel, with what they achieve.
type Design struct {
	Channel channel.Channel
	Signal  signal.Signal
	Method  Method
	// Equalizer is f. It acts on the samples less Channel.Offset.
	Equalizer []complex128
	// Target is g. For Matched it is the channel's autocorrelation q from lag
	// 0, and Equalizer is the matched filter p.
	Target []complex128
	// Classes[k][a] is the class of symbol a at age k, where Options.States is a
	// number. Older symbols come from each state's survivor. Nil is the full
	// trellis of Target, and an empty list is one state.
	Classes [][]int
	Delay   int
	// Lambda is the noise variance of the target channel, in the scale of Target.
	Lambda float64
	// EnergyTerm is μ, in the scale of Target: a branch costs
	// |z − g∗x|² − μ·|x|².
	EnergyTerm float64
	// MSE is E|z − g∗x|². It is 0 for Matched.
	MSE float64
	// DominantEvent is the channel's closest error event, in units of the
	// least distance between two symbols.
	DominantEvent []complex128
	// Multiplicity counts the events found that are as close as DominantEvent.
	Multiplicity int
	// EffectiveSNRdB is that of DominantEvent in this detector, and LossdB how
	// far it falls short of the full-length Viterbi detector's.
	EffectiveSNRdB, LossdB float64
	// TotalLossdB is how much more SNR this design needs than the full-length
	// detector for the same error rate, by all events and with the bursts that
	// follow them. It is nil with Options.SumOnly, and in what the first release stored.
	TotalLossdB *float64
	// IIRLossdB is LossdB before the equalizer is cut. MaxSNR only.
	IIRLossdB  float64
	Prediction Prediction
	// Warnings are whole sentences for the user.
	Warnings []string
}

// HeadlineLossdB returns TotalLossdB, or LossdB where that is unknown.
func (d *Design) HeadlineLossdB() float64 {
	if d.TotalLossdB == nil {
		return d.LossdB
	}
	return *d.TotalLossdB
}

// Complex reports whether samples have two axes.
func (d *Design) Complex() bool { return d.Signal.Complex() || d.Channel.Complex() }
