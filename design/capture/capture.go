// Package capture estimates a channel from recorded samples and the symbols that
// were sent. Align finds the symbols among the samples, and Fit solves for the
// taps, the DC level and the noise by least squares.
package capture

import (
	"errors"

	"github.com/cse-gen/cse-gen/design/signal"
)

// ErrNoCorrelation is wrapped by the error for samples that do not hold the pattern.
var ErrNoCorrelation = errors.New("the samples do not correlate with the symbols")

// Samples is a recording that is clocked at the symbol rate, or at twice that.
type Samples struct {
	// Q is nil for real samples, and else as long as I.
	I, Q []float32
	// Oversampling is the samples in a symbol period: 1 or 2. Zero means 1.
	Oversampling int
}

// Pattern is what was sent. Set Signal and one of the other fields. The
// recording may hold it once, in part, or over and over.
type Pattern struct {
	Signal signal.Signal
	// Symbols are indices into the Signal's levels.
	Symbols []uint8
	// Bits are 0 or 1, and each group of them is the Gray label of a symbol.
	Bits []uint8
	// PRBS is the order of a standard sequence of bits: 7, 9, 11, 13, 15, 23 or 31.
	PRBS int
}

func (s Samples) perSymbol() int { return max(s.Oversampling, 1) }

// periods returns the number of whole symbol periods.
func (s Samples) periods() int { return len(s.I) / s.perSymbol() }

// At returns sample i.
func (s Samples) At(i int) complex128 {
	if s.Q == nil {
		return complex(float64(s.I[i]), 0)
	}
	return complex(float64(s.I[i]), float64(s.Q[i]))
}
