package lock

import (
	"github.com/cse-gen/cse-gen/design/capture"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/frontend"
)

// decidable reports whether an equalizer can decide the symbols in the middle of the capture.
func (c Capture) decidable() bool {
	if c.PerSymbol != 1 && c.PerSymbol < frontend.MinPerSymbol || c.periods() < frontend.MinBlindSymbols {
		return false
	}
	length := min(int(4*window*c.PerSymbol), c.Samples.Len())
	middle := &stretch{values: make([]complex128, length), step: 1, complex: c.Samples.Complex()}
	for i := range middle.values {
		middle.values[i] = c.Samples.At((c.Samples.Len()-length)/2 + i)
	}
	c.Samples = capture.Samples{Store: middle, Oversampling: 1}
	_, err := c.input().Decide(c.options())
	return err == nil
}

// fastest returns the fewest samples a symbol, of the stated number and its whole
// fractions, at which the symbols can be decided. Every second or third symbol of
// an open eye passes for data too. The reverse does not hold: a symbol that is
// decided twice is found out.
func (c Capture) fastest() float64 {
	for _, factor := range []float64{2, 3} {
		if faster := c.at(c.PerSymbol / factor); faster.decidable() {
			return faster.fastest()
		}
	}
	return c.PerSymbol
}

// decidableSignal returns another signal as which the symbols can be decided.
func (c Capture) decidableSignal() (signal.Signal, bool) {
	stated := c.Pattern.Signal
	for _, c.Pattern.Signal = range signal.All() {
		if s := c.Pattern.Signal; s != stated && (c.Samples.Complex() || !s.Complex()) && c.decidable() {
			return s, true
		}
	}
	return stated, false
}
