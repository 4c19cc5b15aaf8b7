// Package serdes reduces a serial link, as its engineers state it, to the taps
// and the noise at the sampler. A link is a transmitter, a through path,
// aggressors, a receiver's filters and sources of noise. The chain follows that
// of IEEE 802.3's channel operating margin (COM), without its package model.
package serdes

import (
	"cmp"
	"math"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/response"
	"github.com/cse-gen/cse-gen/design/signal"
)

// Link is all that lies between the symbols and the sampler. Times are in
// symbols, and frequencies in cycles a symbol.
type Link struct {
	// Signal is real.
	Signal       signal.Signal
	Precoding    bool
	Oversampling int
	// Through is the through path's response to a rectangle of 1 V, and
	// Spectrum is its spectrum.
	Through    *response.Response
	Spectrum   *response.Spectrum
	Aggressors []Aggressor

	Tx Transmitter
	// NearEndAmplitude is that of Tx if zero.
	NearEndAmplitude float64
	Rx               Receiver

	// Density is one-sided, at the receiver's input, in V² over the symbol rate.
	Density float64
	// TxNoise is the power of the transmitter's noise over that of its symbols.
	TxNoise float64
	// Jitter is the rms error of the sampling time.
	Jitter float64
	// AtSampler gives a channel the noise that enters after the filters, if any.
	// It must be set.
	AtSampler func(channel.Channel) (channel.Channel, error)
}

// Aggressor is a path from another transmitter into the receiver.
type Aggressor struct {
	// Kind is FarEnd or NearEnd.
	Kind     Kind
	File     string
	Spectrum *response.Spectrum
}

// resolution is the points a symbol at which pulses are computed.
type resolution struct{ through, aggressor int }

// A search over CTLEs can do with less than the channel that is designed for.
var fine, coarse = resolution{128, 32}, resolution{32, 8}

// FrontEnd is a link behind one receiver, ready to be sampled at any phase.
type FrontEnd struct {
	response.Sampler
	link *Link
	rx   Receiver
	// steady is the noise that does not depend on the phase.
	steady noise
}

// FrontEnd returns the link behind its own receiver.
func (l *Link) FrontEnd() *FrontEnd { return l.behind(l.Rx, fine) }

func (l *Link) behind(rx Receiver, points resolution) *FrontEnd {
	f := &FrontEnd{link: l, rx: rx}
	f.Sampler = response.Sampler{Oversampling: l.Oversampling, WithNoise: f.withNoise}
	if l.Tx.flat() && rx.flat() {
		f.Pulse = l.Through.Scaled(l.Tx.gain(l.Signal.Levels()))
	} else {
		f.Pulse = l.pulse(l.Spectrum, l.Tx, rx, points.through)
	}
	f.steady = l.steadyNoise(rx, points.aggressor)
	return f
}

// pulse returns a path's response to a symbol of size 1, in volts at the sampler.
func (l *Link) pulse(path *response.Spectrum, tx Transmitter, rx Receiver, perSymbol int) *response.Response {
	gain, filter := complex(tx.gain(l.Signal.Levels()), 0), rx.filter()
	return path.Filtered(func(f float64) complex128 { return gain * tx.at(f) * filter(f) }, perSymbol)
}

// transmitter returns that of an aggressor. One at the near end sends to
// another receiver, which would set its FFE otherwise, so it has none.
func (l *Link) transmitter(a Aggressor) Transmitter {
	if a.Kind == NearEnd {
		return Transmitter{Amplitude: cmp.Or(l.NearEndAmplitude, l.Tx.Amplitude), RiseTime: l.Tx.RiseTime}
	}
	return l.Tx
}

// insertionLossdB returns that of the through path at half the symbol rate, or
// nil if the data ends below it or nothing passes there.
func (l *Link) insertionLossdB() *float64 {
	const nothing = 1e-10
	if gain := l.Spectrum.Gain(0.5); gain > nothing {
		return new(-20 * math.Log10(gain))
	}
	return nil
}

func (l *Link) rate() int { return max(l.Oversampling, 1) }
