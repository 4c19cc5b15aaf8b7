package ber

import (
	"context"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/internal/dsp/montecarlo"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
)

// frameSymbols is the symbols counted in one frame, the unit of work.
const frameSymbols = 1 << 14

// worker holds the buffers of one core.
type worker struct {
	link      *link.Link
	receivers []*Receiver
	detectors []detector
	guard     int
	frame     link.Frame
	options   Options
}

func newWorker(l *link.Link, ch channel.Channel, receivers []*Receiver, o Options) *worker {
	w := &worker{link: l, options: o, receivers: receivers, guard: len(ch.Taps) + montecarlo.GuardSymbols}
	for _, r := range receivers {
		w.detectors = append(w.detectors, r.start())
		w.guard = max(w.guard, r.before+montecarlo.SettleSymbols, r.after)
	}
	return w
}

// run simulates one frame and counts its first symbols for each receiver. The
// result is not valid if the context has ended.
func (w *worker) run(ctx context.Context, frame int64) []tally {
	symbols, list := int(min(frameSymbols, w.options.Symbols-frame*frameSymbols)), w.options.Mistakes != nil
	w.link.Send(&w.frame, frameSymbols+2*w.guard, w.options.Seed, uint64(frame))
	samples := planar.Sequence{I: w.frame.I, Q: w.frame.Q}
	tallies := make([]tally, len(w.receivers))
	for i, r := range w.receivers {
		before := r.before + montecarlo.SettleSymbols
		decisions, llrs := w.detectors[i](ctx, samples.Slice((w.guard-before)*r.rate, (w.guard+symbols+r.after)*r.rate))
		if ctx.Err() != nil {
			return nil
		}
		sent := w.frame.Symbols[w.guard:][:symbols]
		if r.precoding {
			sent = montecarlo.Unprecoded(w.frame.Symbols, r.signal.Size())[w.guard:][:symbols]
		}
		tallies[i].Compare(sent, decisions[before:])
		if r.signal.Bits() == 1 && !list {
			tallies[i].bitErrors = tallies[i].Errors
		} else {
			tallies[i].examine(r.signal, sent, decisions[before:], frame*frameSymbols, list)
		}
		if r.soft {
			tallies[i].addCrossEntropy(r.signal, sent, llrs[before*r.signal.Bits():])
		}
	}
	return tallies
}
