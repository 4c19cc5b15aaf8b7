// Package ber measures error rates by seeded Monte Carlo simulation. It runs
// several receivers on the same symbols and noise, on all cores, with a result
// that does not depend on the number of cores.
package ber

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
)

// Options says when a simulation stops.
type Options struct {
	// Symbols is the most symbols to count. It must be given.
	Symbols int64
	// Errors, unless zero, ends the run once every receiver has made that many.
	Errors int64
	Seed   uint64
	// Progress, unless nil, is told the symbols so far and the fewest errors of
	// any receiver, on the goroutine that called Simulate.
	Progress func(symbols, fewestErrors int64)
	// Mistakes, unless nil, is given each receiver's wrong decisions in order, a
	// stretch at a time. It runs on that goroutine too, before Progress is told
	// where the stretch ends. A burst does not continue from one stretch to the next.
	Mistakes func(receiver int, wrong []Mistake)
}

// Mistake is a wrong decision.
type Mistake struct {
	// Position counts symbols from the first of the simulation.
	Position      int64
	Sent, Decided uint8
}

// Result is what one receiver achieved.
type Result struct {
	Symbols, Errors int64
	// SER is Errors over Symbols. Low and High bound it with 95% confidence and
	// allow for errors that come in bursts. High is above zero even where no
	// error was seen.
	SER, Low, High float64
	// BitErrors counts wrong label bits, and BER is their share. Both are 0 for
	// a signal without labels.
	BitErrors int64
	BER       float64
	// Soft is set where the receiver gives log-likelihood ratios. InformationRate
	// is then the bits a symbol that a decoder which trusts them can carry.
	Soft            bool
	InformationRate float64
}

// Simulate sends random symbols through a channel and returns a Result for each
// receiver. The channel may differ from the one that a receiver was made for,
// as a rule in its noise. It uses GOMAXPROCS cores.
func Simulate(ctx context.Context, ch channel.Channel, receivers []*Receiver, o Options) ([]Result, error) {
	if len(receivers) == 0 || o.Symbols < 1 || o.Errors < 0 {
		return nil, errors.New("a simulation needs a receiver, at least one symbol, and a count of errors that is not negative")
	}
	for _, r := range receivers {
		if r.signal != receivers[0].signal || r.rate != ch.SamplesPerSymbol() || ch.Complex() && !r.pairs {
			return nil, errors.New("the receivers must share one signal, and take the channel's kind and rate of samples")
		}
	}
	l, err := link.New(ch, receivers[0].signal)
	if err != nil {
		return nil, err
	}

	l = l.Fast()
	running, stop := context.WithCancel(ctx)
	var workers sync.WaitGroup
	defer workers.Wait()
	defer stop()
	done := make(chan frameTallies, runtime.GOMAXPROCS(0))
	var taken atomic.Int64
	frames := (o.Symbols-1)/frameSymbols + 1
	for range min(int64(runtime.GOMAXPROCS(0)), frames) {
		workers.Go(func() {
			w := newWorker(l, ch, receivers)
			w.listMistakes = o.Mistakes != nil
			for frame := taken.Add(1) - 1; frame < frames && running.Err() == nil; frame = taken.Add(1) - 1 {
				tallies, err := w.run(running, o.Seed, frame, int(min(frameSymbols, o.Symbols-frame*frameSymbols)))
				if err != nil {
					return
				}
				select {
				case done <- frameTallies{frame, tallies}:
				case <-running.Done():
				}
			}
		})
	}
	totals, err := collect(ctx, done, len(receivers), o)
	if err != nil {
		return nil, err
	}
	results := make([]Result, len(receivers))
	for i, r := range receivers {
		results[i] = totals[i].result(r)
	}
	return results, nil
}

type frameTallies struct {
	frame   int64
	tallies []tally
}

// collect adds up frames in the order of their numbers, whichever finishes
// first, so that the run always stops at the same one.
func collect(ctx context.Context, done <-chan frameTallies, receivers int, o Options) ([]tally, error) {
	totals := make([]tally, receivers)
	early := map[int64][]tally{}
	for frame := int64(0); ; frame++ {
		for early[frame] == nil {
			select {
			case f := <-done:
				early[f.frame] = f.tallies
			case <-ctx.Done():
				return nil, ctx.Err()
			}
		}
		fewest := o.Symbols
		for i, t := range early[frame] {
			totals[i].add(t)
			if o.Mistakes != nil {
				o.Mistakes(i, t.mistakes)
			}
			fewest = min(fewest, totals[i].Errors)
		}
		delete(early, frame)
		if o.Progress != nil {
			o.Progress(totals[0].Symbols, fewest)
		}
		if totals[0].Symbols == o.Symbols || fewest >= cmp.Or(o.Errors, o.Symbols) {
			return totals, nil
		}
	}
}
