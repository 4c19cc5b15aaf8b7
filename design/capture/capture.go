// Package capture estimates a channel from recorded samples and the symbols that
// were sent. Align finds the symbols among the samples, and Fit solves for the
// taps, the DC level and the noise by least squares.
package capture

import (
	"errors"
	"fmt"

	"github.com/cse-gen/cse-gen/design/signal"
)

// ErrNoCorrelation is wrapped by the error for samples that do not hold the pattern.
var ErrNoCorrelation = errors.New("the samples do not correlate with the symbols")

// ErrMirrored is wrapped by the error for samples whose conjugate holds the
// pattern. It wraps ErrNoCorrelation.
var ErrMirrored = fmt.Errorf("%w, but they do with I and Q exchanged", ErrNoCorrelation)

// Samples is a recording that is clocked at the symbol rate, or at twice that.
type Samples struct {
	// Q is nil for real samples, and else as long as I.
	I, Q []float32
	// Oversampling is the samples in a symbol period: 1 or 2. Zero means 1.
	Oversampling int
	// Store, if it is set, takes the place of I and Q.
	Store Store
}

// Store holds samples in a form of its own, such as the ADC codes of a
// recording that is too long to keep as floats. Its values must be finite.
type Store interface {
	Len() int
	Complex() bool
	At(i int) complex128
}

// Pattern is what was sent. Set Signal and one of the other fields. The
// recording may hold it once, in part, or over and over.
type Pattern struct {
	Signal signal.Signal
	// Symbols are indices into the Signal's levels, or other labels for them
	// from 0 up. Align finds the labelling from the samples.
	Symbols []uint8
	// Bits are 0 or 1, and each group of them is the label of a symbol.
	Bits []uint8
	// PRBS is the order of a standard sequence of bits: 7, 9, 11, 13, 15, 23 or 31.
	PRBS int
	// Precoding says that the pattern may be the data of a precoder in any state, as
	// channel.Channel describes it. Align finds out from the samples whether it is.
	Precoding bool
}

func (s Samples) perSymbol() int { return max(s.Oversampling, 1) }

// periods returns the number of whole symbol periods.
func (s Samples) periods() int { return s.Len() / s.perSymbol() }

// Len returns the number of samples.
func (s Samples) Len() int {
	if s.Store != nil {
		return s.Store.Len()
	}
	return len(s.I)
}

// Complex reports whether the samples have a Q axis.
func (s Samples) Complex() bool {
	if s.Store != nil {
		return s.Store.Complex()
	}
	return s.Q != nil
}

// At returns sample i.
func (s Samples) At(i int) complex128 {
	switch {
	case s.Store != nil:
		return s.Store.At(i)
	case s.Q == nil:
		return complex(float64(s.I[i]), 0)
	}
	return complex(float64(s.I[i]), float64(s.Q[i]))
}
