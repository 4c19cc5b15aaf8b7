package source

import (
	"github.com/cse-gen/cse-gen/design/capture"
	"github.com/cse-gen/cse-gen/quant"
)

// trainingPart returns the symbols that the fit was offered, or the last of them,
// with their samples. It is nil for complex samples, which no metric is trained on.
func trainingPart(s capture.Samples, a *capture.Alignment, e capture.Estimate) *quant.Recording {
	if s.Complex() {
		return nil
	}
	// Tap 0 of symbol n falls in period n + lag.
	lag, rate := a.Start-e.Lead, e.Channel.SamplesPerSymbol()
	first, end := max(e.HeldOut-e.Trained, -lag), min(e.HeldOut, s.Len()/rate-lag)
	r := &quant.Recording{Symbols: a.Symbols[min(first, end):end]}
	r.Samples = make([]float64, len(r.Symbols)*rate)
	for i := range r.Samples {
		r.Samples[i] = real(s.At((first+lag)*rate + i))
	}
	return r
}
