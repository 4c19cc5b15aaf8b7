package golden

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/golden/internal/stress"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/montecarlo"
	"github.com/cse-gen/cse-gen/quant"
)

// Options selects the vectors.
type Options struct {
	// Symbols is the length of the noisy set. Zero means 20,000.
	Symbols int
	Seed    uint64
	// Frames asks for the set of frames, which a Framed detector always gets.
	Frames bool
}

const (
	defaultSymbols   = 20_000
	maxSymbols       = 10_000_000
	noiselessSymbols = 1000
)

// source is what the inputs of the sets are made from.
type source struct {
	Options
	d    *quant.Detector
	link *link.Link
}

var recipes = []struct {
	name, purpose string
	stimuli       func(source) Set
}{
	{"noisy", "Random symbols through the channel, with its noise", func(s source) Set {
		return s.send(s.link, s.Symbols)
	}},
	{"noiseless", "Random symbols through the channel, without noise", func(s source) Set {
		return s.send(s.link.Noiseless(), min(s.Symbols, noiselessSymbols+s.d.Latency))
	}},
	{"full_scale", "The two extreme codes: held, alternating and at random", stressed(stress.FullScale)},
	{"zeros", "Code 0 throughout, where paths and their mirror images tie", stressed(stress.Zeros)},
	{"ties", "Exact ties on the surviving path and between the best states", stressed(stress.Ties)},
	{"peak_sum", "Both ends of the filter's sum, and sums on either side of a rounding step", stressed(stress.PeakSum)},
	{"peak_spread", "The widest differences between path metrics that a search finds", stressed(stress.PeakSpread)},
	{"starts", "Short frames whose first decisions depend on the survivors that a reset gives", source.starts},
	{"frames", "Frames from one symbol up, back to back, with priors where the detector takes them", source.frames},
	{"loads", "Frames after loads: near the design, at random, and at the limits of every word", source.loads},
}

func stressed(input func(*quant.Detector, *rand.Rand) []int16) func(source) Set {
	return func(s source) Set { return Set{Input: input(s.d, rand.New(rand.NewPCG(s.Seed, 0)))} }
}

// send returns random symbols, and the ADC's codes for them at the end of a link.
func (s source) send(l *link.Link, symbols int) Set {
	var frame link.Frame
	l.Send(&frame, symbols, s.Seed, 0)
	// A noiseless sample can lie exactly between two codes. The nudge keeps its
	// last bits, which differ between processors, from deciding.
	nudge := 1.234567e-7 * s.d.InputStep
	floats.AddConst(nudge, frame.I)
	floats.AddConst(nudge, frame.Q)
	if s.d.Precoding {
		frame.Symbols = montecarlo.Unprecoded(frame.Symbols, s.d.Symbols())
	}
	return Set{Input: s.d.Codes(frame.I, frame.Q), Sent: frame.Symbols}
}

// Vectors returns the sets that generated code must reproduce: the channel's
// samples with and without noise, then inputs aimed at overflow, rounding and
// the tie rules, then frames and loads where they apply. The noisy set comes first. Outputs come from Reference, and
// the result is the same on every processor.
func Vectors(d *quant.Detector, ch channel.Channel, o Options) ([]Set, error) {
	if o.Symbols = cmp.Or(o.Symbols, defaultSymbols); o.Symbols < 1 || o.Symbols > maxSymbols {
		return nil, specerr.Errorf("golden.symbols", "%d is not possible; give 1 to %d", o.Symbols, maxSymbols)
	}
	if ch.SamplesPerSymbol() != d.Oversampling || ch.Complex() && !d.Complex {
		return nil, specerr.Errorf("channel", "its samples do not fit the detector, which takes %d a symbol on %d axes", d.Oversampling, d.Axes())
	}
	l, err := link.New(ch, d.Signal)
	if err != nil {
		return nil, err
	}
	from := source{Options: o, d: d, link: l}
	sets := make([]Set, len(recipes))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, recipe := range recipes {
		group.Go(func() (err error) {
			if sets[i], err = Expect(d, recipe.stimuli(from)); err != nil {
				return fmt.Errorf("vector set %s: %w", recipe.name, err)
			}
			sets[i].Name = recipe.name
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	// A recipe that does not apply gives no input.
	return slices.DeleteFunc(sets, func(set Set) bool { return len(set.Input) == 0 }), nil
}

// Purpose says in one line what a set of Vectors holds. It returns "" for any
// other name.
func Purpose(name string) string {
	for _, recipe := range recipes {
		if recipe.name == name {
			return recipe.purpose
		}
	}
	return ""
}
