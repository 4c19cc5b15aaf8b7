package ber

import (
	"context"
	"errors"
	"math"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/golden/internal/rare"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
)

const (
	// leastTrials come before a run may end by its errors, so that rare and heavy
	// weights have had a chance to show.
	leastTrials = 1 << 14
	// A burst first gets room for firstBurst symbols. A run starts again with four
	// times as much while that is too little, as far as longestBurst.
	firstBurst, longestBurst = 32, 2048
)

// ErrUnsupported is wrapped by the error with which Deep declines to give a figure.
var ErrUnsupported = rare.ErrUnsupported

// Deep measures a receiver by importance sampling, down to rates far below those
// that Simulate can reach. It runs the very same receiver, on noise and symbols that
// are pushed towards its error events, and weighs each error by how much likelier
// that made it.
//
// Errors, in the options and in the result, is the effective sample size: as many
// independent errors would tell a plain simulation about as much. BitErrors is in
// proportion to it. Deep gives no information rate and lists no mistakes, and it
// refuses jitter, the pattern metric and blocks.
func Deep(ctx context.Context, ch channel.Channel, r *Receiver, o Options) (Result, error) {
	if err := check(ch, []*Receiver{r}, o); err != nil {
		return Result{}, err
	}
	if o.Mistakes != nil {
		return Result{}, errors.New("importance sampling has no stream of symbols in which to list mistakes")
	}
	model, err := r.model(ch.Offset)
	if err != nil {
		return Result{}, err
	}
	l, err := rare.NewLink(ch, model)
	if err != nil {
		return Result{}, err
	}
	for burst := firstBurst; ; burst *= 4 {
		total, symbols, err := sample(ctx, l.Space(burst), r, o)
		if err != nil {
			return Result{}, err
		}
		if total.Cut() && burst < longestBurst {
			continue
		}
		if err := total.Check(); err != nil {
			return Result{}, err
		}
		ser, bits := total.Rates()
		result := Result{Symbols: symbols, Errors: int64(total.Errors()), SER: ser}
		result.Low, result.High = total.Interval()
		if width := float64(r.signal.Bits()); width > 0 {
			result.BER, result.BitErrors = bits/width, int64(math.Round(float64(result.Errors)*bits/ser))
		}
		return result, nil
	}
}

// sample runs whole frames, and ends early if their bursts need more room.
func sample(ctx context.Context, layout rare.Layout, r *Receiver, o Options) (total rare.Tally, symbols int64, err error) {
	each := int64(layout.FrameSymbols())
	err = inOrder(ctx, max(o.Symbols/each, 1), func() func(context.Context, int64) rare.Tally {
		detect := r.start()
		sampler := layout.NewSampler(func(ctx context.Context, i, q []float64) []uint8 {
			decisions, _ := detect(ctx, planar.Sequence{I: i, Q: q})
			return decisions
		})
		return func(ctx context.Context, frame int64) rare.Tally { return sampler.Run(ctx, o.Seed, uint64(frame)) }
	}, func(t rare.Tally) bool {
		total.Add(t)
		if symbols += each; o.Progress != nil {
			o.Progress(symbols, int64(total.Errors()))
		}
		if total.Cut() {
			return total.Errors() >= rare.LeastErrors || total.Trials >= leastTrials/16
		}
		return o.Errors > 0 && total.Errors() >= float64(o.Errors) && total.Trials >= leastTrials && total.Check() == nil
	})
	return total, symbols, err
}
