package source

import (
	"cmp"
	"math"

	"github.com/cse-gen/cse-gen/internal/app/lock"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

// setRate gives a capture its nominal rate, from the spec and from the sample rate that its file states.
func (r *Resolved) setRate(c *lock.Capture, ch spec.Channel, ofFile float64) error {
	const sampleRateKey, symbolRateKey = "channel.capture.sample_rate", "channel.symbol_rate"
	given := ch.Capture.SampleRate
	switch sampleRate := cmp.Or(given, ofFile); {
	case ch.SamplesPerSymbol > 0:
		c.PerSymbol, c.RateKey = ch.SamplesPerSymbol, "channel.samples_per_symbol"
	case ch.SymbolRate > 0 && sampleRate > 0:
		c.PerSymbol, c.RateKey, c.SymbolRate = sampleRate/ch.SymbolRate, symbolRateKey, ch.SymbolRate
		if given == 0 {
			r.note("The file states %s samples a second.", numfmt.Digits(ofFile, 7))
		} else if ofFile > 0 && math.Abs(given/ofFile-1) > 1e-4 {
			r.warn("The spec's sample rate of %s was used, but the file states %s.", numfmt.Digits(given, 7), numfmt.Digits(ofFile, 7))
		}
	case ch.SymbolRate > 0:
		return specerr.Errorf(symbolRateKey, "the capture's file states no sample rate; give %s too, or samples_per_symbol in place of both", sampleRateKey)
	case given > 0:
		return specerr.Errorf(sampleRateKey, "it needs %s; give that too, or channel.samples_per_symbol in place of both", symbolRateKey)
	}
	return nil
}
