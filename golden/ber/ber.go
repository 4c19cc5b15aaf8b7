// Package ber measures error rates by seeded Monte Carlo simulation. It runs
// several receivers on the same symbols and noise, on all cores, with a result
// that does not depend on the number of cores.
package ber

import (
	"cmp"
	"context"
	"errors"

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
	if err := check(ch, receivers, o); err != nil {
		return nil, err
	}
	l, err := link.New(ch, receivers[0].signal)
	if err != nil {
		return nil, err
	}
	l = l.Fast()
	totals := make([]tally, len(receivers))
	if err := inOrder(ctx, (o.Symbols-1)/frameSymbols+1, func() func(context.Context, int64) []tally {
		return newWorker(l, ch, receivers, o).run
	}, func(tallies []tally) bool {
		fewest := o.Symbols
		for i, t := range tallies {
			totals[i].add(t)
			if fewest = min(fewest, totals[i].Errors); o.Mistakes != nil {
				o.Mistakes(i, t.mistakes)
			}
		}
		if o.Progress != nil {
			o.Progress(totals[0].Symbols, fewest)
		}
		return fewest >= cmp.Or(o.Errors, o.Symbols)
	}); err != nil {
		return nil, err
	}
	results := make([]Result, len(receivers))
	for i, r := range receivers {
		results[i] = totals[i].result(r)
	}
	return results, nil
}

func check(ch channel.Channel, receivers []*Receiver, o Options) error {
	if len(receivers) == 0 || o.Symbols < 1 || o.Errors < 0 {
		return errors.New("a simulation needs a receiver, at least one symbol, and a count of errors that is not negative")
	}
	for _, r := range receivers {
		if r.signal != receivers[0].signal || r.rate != ch.SamplesPerSymbol() || ch.Complex() && !r.pairs {
			return errors.New("the receivers must share one signal, and take the channel's kind and rate of samples")
		}
	}
	return nil
}
