// Package frontend does to a recording what a receiver does ahead of its
// detector: it recovers the symbol clock and the carrier, and balances I and Q.
//
// A closed eye with little excess bandwidth has next to no spectral line at the
// symbol rate. So the channel is fitted to the symbols on a short window, and a
// loop follows how that fit moves in time and phase. The path of the loop is
// then smoothed over the whole recording, and the channel is fitted again.
//
// Inside the package a run of samples or symbols is a []float64 in which I and
// Q alternate if there are two axes. Time is counted in symbols.
package frontend

import (
	"errors"
	"math"

	"github.com/cse-gen/cse-gen/design/signal"
)

// MinPerSymbol is the least samples a symbol from which a clock can be recovered.
const MinPerSymbol = 1.15

// ErrLost is returned where the symbols cannot be followed from their anchor.
var ErrLost = errors.New("the symbols cannot be followed")

// Samples is a recording.
type Samples interface {
	Len() int
	Complex() bool
	At(i int) complex128
}

// Input is a recording with its nominal rate.
type Input struct {
	samples   Samples
	signal    signal.Signal
	perSymbol float64
	// sinc is nil at one sample a symbol, where the clock is taken as locked.
	sinc *sinc
	mean complex128
}

// NewInput returns a recording of about so many samples a symbol. At exactly
// one, only the carrier and the balance of I and Q are recovered.
func NewInput(s Samples, sig signal.Signal, perSymbol float64) *Input {
	in := &Input{samples: s, signal: sig, perSymbol: perSymbol}
	if perSymbol != 1 {
		in.sinc = newSinc(perSymbol)
	}
	if s.Complex() {
		count := min(s.Len(), 1<<20)
		for i := range count {
			in.mean += s.At((s.Len()-count)/2 + i)
		}
		in.mean /= complex(float64(count), 0)
	}
	return in
}

// Periods returns the nominal number of symbol periods.
func (in *Input) Periods() int { return int(float64(in.samples.Len()) / in.perSymbol) }

// Guess is a steady clock and carrier for one part of a recording.
type Guess struct {
	// Centre is the nominal period in the middle of that part, which is Length symbols long.
	Centre, Length int
	// Stretch is the share by which a symbol is longer than its nominal length.
	Stretch float64
	// Carrier is in cycles a symbol, as seen after any mirroring.
	Carrier  float64
	Mirrored bool
}

// First returns the first symbol of the guess's part.
func (g Guess) First() int { return g.Centre - g.Length/2 }

// Window returns the samples of a guess's part at two to a symbol, or at one if
// the recording has only one.
func (in *Input) Window(g Guess) (y []complex128, perSymbol int) {
	c := in.chain(g)
	return unpack(c.render(g.First(), g.First()+g.Length), c.axes), c.lanes
}

func (in *Input) chain(g Guess) chain {
	c := chain{in: in.samples, sinc: in.sinc, axes: axesOf(in.samples.Complex()), lanes: 1, offset: in.mean}
	if in.sinc != nil {
		c.lanes = 2
	}
	centre := float64(g.Centre)
	c.clock = line(centre, centre*in.perSymbol, in.perSymbol*(1+g.Stretch))
	if g.Mirrored {
		c.mirror()
	}
	if c.axes == 2 {
		c.carrier = line(centre, 0, 2*math.Pi*g.Carrier)
	}
	return c
}

// Options say what a recording is locked for.
type Options struct {
	// Oversampling is the samples a symbol to put out: 1 or 2.
	Oversampling int
	// Train is the share of the symbols, from the first, that filters are fitted to.
	Train float64
}

// Sent holds symbol indices. Symbols[0] is that of period First of a Guess's clock.
type Sent struct {
	First   int
	Symbols []uint8
}

// Locked is a recording on the symbol clock and the carrier.
type Locked struct {
	// Samples are the input itself if there are no Corrections.
	Samples     Samples
	Corrections Corrections
	// The clock and the carrier were measured over Followed periods of Samples, from First on.
	First, Followed int
	// Decided is set by Decide, and has the symbols of those periods.
	Decided []uint8
	// Margin is half the distance between levels over the rms error of the
	// equalizer that decided them.
	Margin float64
}

// Corrections are what was done to a recording. Each is nil if it was not needed.
type Corrections struct {
	Clock   *Clock   `json:"clock,omitempty"`
	Carrier *Carrier `json:"carrier,omitempty"`
	// Exchanged is set where the samples were conjugated.
	Exchanged bool `json:"iq_exchanged,omitempty"`
	// Early was undone before the carrier was taken off, and Late after.
	Early *Imbalance `json:"iq_before_carrier,omitempty"`
	Late  *Imbalance `json:"iq,omitempty"`
}

// None reports whether the samples are as they were.
func (c Corrections) None() bool { return c == Corrections{} }

// Clock describes the symbol clock that the samples were put on.
type Clock struct {
	// PerSymbol is the mean samples a symbol, and PPM its distance from the nominal number.
	PerSymbol float64 `json:"samples_per_symbol"`
	PPM       float64 `json:"ppm"`
	// Wander is in symbols, peak to peak about that mean rate.
	Wander float64 `json:"wander"`
	// Cutoff is where the low-pass filter is 6 dB down, as a share of the symbol rate.
	Cutoff float64 `json:"cutoff"`
	// Phase is the sampling instant, in symbols after the pulse's peak.
	Phase float64 `json:"phase"`
}

// Carrier describes the carrier that was taken off.
type Carrier struct {
	// Offset is in cycles a symbol, and Drift in degrees, peak to peak about it.
	Offset float64 `json:"offset"`
	Drift  float64 `json:"drift_degrees"`
}

// Imbalance says how Q differed from I.
type Imbalance struct {
	// Skew is the symbols by which Q was late.
	Skew   float64 `json:"skew"`
	GaindB float64 `json:"gain_db"`
	// Quadrature is the degrees by which the axes were off a right angle.
	Quadrature float64 `json:"quadrature_degrees"`
}
