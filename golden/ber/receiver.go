package ber

import (
	"context"
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden/internal/trellis"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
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
}

// detector decides symbols from the first of the samples on, as far as they
// allow, with ratios in nats if it is soft. The results are valid until the next
// call, and not at all if the context has ended.
type detector func(ctx context.Context, samples planar.Sequence) (decisions []uint8, ratios []float64)

// floatDepth is the decision delay of the unquantized receivers.
const floatDepth = 255

func designReceiver(d *design.Design, depth int, start func() detector) *Receiver {
	return &Receiver{
		signal: d.Signal, rate: d.Channel.SamplesPerSymbol(), pairs: d.Complex(),
		before: len(d.Equalizer), after: d.Delay + depth, start: start,
	}
}

// Viterbi returns the unquantized detector of a design, of up to 65,536 states.
// With golden.FullLength it is the full-length Viterbi detector, and with
// design.Linear the linear equalizer.
func Viterbi(d *design.Design) (*Receiver, error) {
	t, err := trellis.OfDesign(d)
	if err != nil {
		return nil, err
	}
	return designReceiver(d, floatDepth, func() detector {
		var buffer planar.Sequence
		s := newSearch(t.Symbols, t.States, floatDepth)
		return func(ctx context.Context, samples planar.Sequence) ([]uint8, []float64) {
			s.loadScaled(t, trellis.Equalize(d, samples, &buffer))
			return s.run(ctx), nil
		}
	}), nil
}

// BCJR returns the receiver that works out each symbol's exact probabilities on
// a design's target channel, as golden.Posteriors does, and decides for the
// likeliest. It is soft where the signal has bit labels.
func BCJR(d *design.Design) (*Receiver, error) {
	bcjr, err := trellis.NewBCJR(d)
	if err != nil {
		return nil, err
	}
	r := designReceiver(d, floatDepth, func() detector {
		var buffer planar.Sequence
		return func(ctx context.Context, samples planar.Sequence) (decisions []uint8, ratios []float64) {
			costs, err := bcjr.Run(ctx, trellis.Equalize(d, samples, &buffer), nil)
			if err != nil {
				return nil, nil
			}
			for row := range slices.Chunk(costs, bcjr.Symbols) {
				decisions = append(decisions, uint8(slices.Index(row, 0)))
				ratios = appendRatios(ratios, d.Signal, row)
			}
			return decisions, ratios
		}
	})
	r.soft = d.Signal.Bits() > 0
	return r, nil
}

// appendRatios turns the cost of each symbol into a ratio for each label bit.
func appendRatios(ratios []float64, s signal.Signal, costs []float64) []float64 {
	for bit := range s.Bits() {
		byBit := [2]float64{math.Inf(1), math.Inf(1)}
		for index, cost := range costs {
			value := s.Label(index) >> bit & 1
			byBit[value] = trellis.SoftMin(byBit[value], cost)
		}
		ratios = append(ratios, byBit[1]-byBit[0])
	}
	return ratios
}

// DecisionFeedback returns the receiver that subtracts the target's later taps
// by its own past decisions, right or wrong, and slices what is left. With a
// monic design whose target covers the channel, it is the unbiased MMSE
// decision-feedback equalizer.
func DecisionFeedback(d *design.Design) (*Receiver, error) {
	if err := trellis.CheckDesign(d); err != nil {
		return nil, err
	}
	if d.Method == design.Matched {
		return nil, specerr.Errorf("target.method", "decision feedback needs a causal target, which %s does not have", d.Method)
	}
	levels := d.Signal.Levels()
	slicer := trellis.New(levels, d.Target[:1])
	slicer.Energy = d.EnergyTerm
	feedback := cvec.Scaled(-1, d.Target[1:])
	return designReceiver(d, 0, func() detector {
		var buffer planar.Sequence
		var decisions []uint8
		return func(_ context.Context, samples planar.Sequence) ([]uint8, []float64) {
			z := trellis.Equalize(d, samples, &buffer)
			decisions = planar.Resize(decisions, len(z.I))
			for n := range decisions {
				rest, least := z.At(n), math.Inf(1)
				for k, tap := range feedback[:min(len(feedback), n)] {
					rest += tap * levels[decisions[n-1-k]]
				}
				for index := range levels {
					if fit, energy := slicer.Terms(index, rest); fit-energy < least {
						decisions[n], least = uint8(index), fit-energy
					}
				}
			}
			return decisions, nil
		}
	}), nil
}
