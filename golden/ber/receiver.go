package ber

import (
	"context"
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden/internal/unquantized"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
	"github.com/cse-gen/cse-gen/internal/dsp/montecarlo"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
)

// Receiver is a way to decide symbols from samples. It can take part in any
// number of simulations, also at once.
type Receiver struct {
	signal      signal.Signal
	rate        int // samples a symbol
	pairs, soft bool
	// before and after are the symbol periods that a decision needs on either
	// side of its own.
	before, after int
	start         func() detector
	// precoding is set where the decisions are on the data before a precoder.
	precoding bool
	model     model
}

// detector decides symbols from the first of the samples on, as far as they
// allow, with LLRs in nats if it is soft. The results are valid until the next
// call, and not at all if the context has ended.
type detector func(ctx context.Context, samples planar.Sequence) (decisions []uint8, llrs []float64)

// hard makes a detector of a function that gives decisions only.
func hard(decide mlse.Decider) detector {
	return func(ctx context.Context, samples planar.Sequence) ([]uint8, []float64) {
		return decide(ctx, samples.I, samples.Q), nil
	}
}

func designReceiver(d *design.Design, classes [][]int, depth int, start func() detector) *Receiver {
	if d.Channel.Precoding {
		start = unprecoding(start, d.Signal.Size())
	}
	return &Receiver{
		signal: d.Signal, rate: d.Channel.SamplesPerSymbol(), pairs: d.Complex(),
		before: len(d.Equalizer), after: d.Delay + depth, start: start, model: designModel(d, classes, depth),
		precoding: d.Channel.Precoding,
	}
}

// unprecoding turns detectors of the line into hard ones of the data.
func unprecoding(start func() detector, size int) func() detector {
	return func() detector {
		detect := start()
		return func(ctx context.Context, samples planar.Sequence) ([]uint8, []float64) {
			line, _ := detect(ctx, samples)
			return montecarlo.Unprecoded(line, size), nil
		}
	}
}

// Viterbi returns the unquantized detector of a design, of up to 65,536 states,
// with its classes and their feedback. With golden.FullLength it is the
// full-length Viterbi detector, and with design.Linear the linear equalizer.
func Viterbi(d *design.Design) (*Receiver, error) {
	start, err := unquantized.Deciders(d)
	if err != nil {
		return nil, err
	}
	return designReceiver(d, d.Classes, mlse.FloatDepth, func() detector { return hard(start()) }), nil
}

// BCJR returns the receiver that works out each symbol's exact probabilities on
// a design's target channel, as golden.Posteriors does, and decides for the
// likeliest. It is soft where the signal has bit labels, and no precoding.
func BCJR(d *design.Design) (*Receiver, error) {
	bcjr, err := unquantized.NewBCJR(d)
	if err != nil {
		return nil, err
	}
	r := designReceiver(d, nil, mlse.FloatDepth, func() detector {
		var buffer planar.Sequence
		return func(ctx context.Context, samples planar.Sequence) (decisions []uint8, llrs []float64) {
			costs, err := bcjr.Run(ctx, unquantized.Equalizer(d).Run(samples, &buffer), nil)
			if err != nil {
				return nil, nil
			}
			for row := range slices.Chunk(costs, bcjr.Symbols) {
				decisions = append(decisions, uint8(slices.Index(row, 0)))
				llrs = appendLLRs(llrs, d.Signal, row)
			}
			return decisions, llrs
		}
	})
	r.soft = d.Signal.Bits() > 0 && !r.precoding
	return r, nil
}

// appendLLRs turns the cost of each symbol into an LLR for each label bit.
func appendLLRs(llrs []float64, s signal.Signal, costs []float64) []float64 {
	for bit := range s.Bits() {
		byBit := [2]float64{math.Inf(1), math.Inf(1)}
		for index, cost := range costs {
			value := s.Label(index) >> bit & 1
			byBit[value] = unquantized.SoftMin(byBit[value], cost)
		}
		llrs = append(llrs, byBit[1]-byBit[0])
	}
	return llrs
}

// DecisionFeedback returns the receiver that subtracts the target's later taps
// by its own past decisions, right or wrong, and slices what is left. With a
// monic design whose target covers the channel, it is the unbiased MMSE
// decision-feedback equalizer.
func DecisionFeedback(d *design.Design) (*Receiver, error) {
	if err := unquantized.CheckDesign(d); err != nil {
		return nil, err
	}
	if d.Method == design.Matched {
		return nil, specerr.Errorf("target.method", "decision feedback needs a causal target, which %s does not have", d.Method)
	}
	levels := d.Signal.Levels()
	slicer := mlse.NewTable(d.Signal, d.Target[:1], false, d.EnergyTerm)
	feedback := cvec.Scaled(-1, d.Target[1:])
	return designReceiver(d, [][]int{}, 0, func() detector {
		var buffer planar.Sequence
		var decisions []uint8
		return func(_ context.Context, samples planar.Sequence) ([]uint8, []float64) {
			z := unquantized.Equalizer(d).Run(samples, &buffer)
			decisions = planar.Resize(decisions, len(z.I))
			for n := range decisions {
				rest, least := z.At(n), math.Inf(1)
				for k, tap := range feedback[:min(len(feedback), n)] {
					rest += tap * levels[decisions[n-1-k]]
				}
				for index := range levels {
					if cost := slicer.Cost(index, rest); cost < least {
						decisions[n], least = uint8(index), cost
					}
				}
			}
			return decisions, nil
		}
	}), nil
}
