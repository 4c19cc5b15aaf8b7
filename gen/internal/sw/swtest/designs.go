// Package swtest supports the tests of the software back ends. It makes one
// script of calls on many detectors, for a driver program to run, and checks
// the replies against the reference. One compiler run then covers all of them.
// It also interprets a plan, so that a fault can be found before any compiler runs.
package swtest

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

// Design is a detector with the inputs to try it on.
type Design struct {
	Name     string
	Detector *quant.Detector
	Inputs   [][]int16
	// Frames are framed sets, with their outputs.
	Frames []golden.Set
}

// families are the limits from which Random draws in turn.
var families = []fixture.Limits{
	{},
	{MaxBits: 4, MaxBranches: 16, Hard: true},
	{MaxBits: 7, MaxDepth: 14},
	{MaxBits: 8, MaxTaps: 70, Hard: true},
	{MaxBits: 9, MaxBranches: 16, Soft: true},
	{MaxBits: 8, MaxBranches: 8, MaxDepth: quant.MaxDepth},
	{MaxBits: 6, MaxBranches: 256, MaxDepth: 24, Signals: []signal.Signal{signal.BPSK, signal.PAM4}, Hard: true},
	{MaxBits: 10, MaxBranches: 1024, MaxDepth: 12, Signals: []signal.Signal{signal.PAM3, signal.PSK8, signal.PAM8}},
}

// Random returns count seeded designs, or ten times as many under make
// test-long. Their inputs have codes out of range, and some end in a long
// silence or are shorter than the depth.
func Random(count int) []Design {
	return draw("random", count, func(t *rapid.T, i int) *quant.Detector { return fixture.Detector(t, families[i%len(families)]) })
}

func draw(name string, count int, detector func(t *rapid.T, i int) *quant.Detector) []Design {
	if testenv.Thorough() {
		count *= 10
	}
	designs := make([]Design, count)
	for i := range designs {
		designs[i] = rapid.Custom(func(t *rapid.T) Design {
			d := detector(t, i)
			silence := make([]int16, 1500*d.CodesPerSymbol())
			return Design{Name: fmt.Sprint(name, i), Detector: d, Inputs: [][]int16{
				fixture.WildInput(t, d, 2500),
				append(fixture.Input(t, d, 20), silence...),
				fixture.Input(t, d, rapid.IntRange(0, d.Depth+1).Draw(t, "short")),
			}}
		}).Example(i)
	}
	return designs
}

// Cases returns the designs of fixture.Cases. Cases of one detector share a design.
func Cases() []Design {
	var designs []Design
	known := map[string]int{}
	for _, c := range fixture.Cases() {
		key := fmt.Sprint(c.Detector.Integers)
		if _, ok := known[key]; !ok {
			known[key] = len(designs)
			designs = append(designs, Design{Name: c.Name, Detector: c.Detector})
		}
		designs[known[key]].Inputs = append(designs[known[key]].Inputs, c.Input)
	}
	return designs
}

// Plain returns a binary detector with the filter [1] and a real target.
func Plain(t testing.TB, depth, softBits int, target ...int64) *quant.Detector {
	t.Helper()
	n := quant.Integers{Signal: signal.BPSK, InputBits: 8, Taps: []quant.Int{{Re: 1}}, SampleBits: 8, Depth: depth, SoftBits: softBits}
	for _, tap := range target {
		n.Target = append(n.Target, quant.Int{Re: tap})
	}
	d, err := quant.New(n)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// Paper returns the paper's example: its channel at 10 dB, a max-snr target of
// three taps and an equalizer of 21.
func Paper(t testing.TB, o quant.Options) (*quant.Detector, channel.Channel) {
	t.Helper()
	ch, err := channel.Exponential(0.5, 9, 1)
	if err != nil {
		t.Fatal(err)
	}
	ch = ch.WithSNR(10)
	float, err := design.New(ch, design.Options{Signal: signal.BPSK, Method: design.MaxSNR, TargetLength: 3, EqualizerLength: 21})
	if err != nil {
		t.Fatal(err)
	}
	d, _, err := quant.Quantize(float, o)
	if err != nil {
		t.Fatal(err)
	}
	return d, ch
}
