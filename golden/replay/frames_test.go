package replay_test

import (
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

// edit is a regular expression and what replaces it in a file.
type edit struct{ file, right, wrong string }

// The first fault of each design runs always, and the others under make test-long.
func TestVectorsCatchFaultsInFramesLoadsAndBlocks(t *testing.T) {
	const goFile, goArithmetic, cFile = "detector.go", "arithmetic.go", "c/link.c"
	type fault struct {
		name, set string
		goEdit, c edit
	}
	for _, c := range []struct {
		change func(*quant.Integers)
		faults []fault
	}{
		{func(n *quant.Integers) { n.Head, n.Tail, n.Priors = []uint8{0, 1, 1}, []uint8{1, 0}, true }, []fault{
			{"the prior stays in its LLR", "frames", edit{goArithmetic, `\(prior\[0\]\)`, "(prior[0]/2)"}, edit{cFile, `\)prior\[0\]`, ")(prior[0] / 2)"}},
			{"a wrong tail", "frames", edit{goFile, `uint8\{1, 0\}`, "uint8{1, 1}"}, edit{cFile, `= \{1, 0\}`, "= {1, 1}"}},
			{"a wrong head", "frames", edit{goFile, `\{0, 1, 1\}`, "{0, 1, 0}"}, edit{cFile, `\{0, 1, 1\}`, "{0, 1, 0}"}},
			{"a penalty that paths can pay", "frames", edit{goFile, `forbidden = \d+`, "$0 / 64"}, edit{cFile, `forbidden = \d+`, "$0 / 64"}},
			{"priors of the wrong sign", "frames", edit{goFile, `priorUnit = `, "$0-"}, edit{cFile, `priorUnit = `, "$0-"}},
		}},
		{func(n *quant.Integers) { n.Loadable, n.Signal, n.Target = true, signal.PAM4, n.Target[:2] }, []fault{
			{"the energy is not loaded", "loads", edit{goFile, `metric\(c.Energy\)`, "0"}, edit{cFile, `\)c->energy;`, ")0;"}},
			{"the bias is not loaded", "loads", edit{goArithmetic, `bias\[0\]`, "0"}, edit{cFile, `bias\[0\]`, "(bias[0] * 0)"}},
			{"the shift is not loaded", "loads", edit{goFile, `accumulator\(c.Shift\)`, "6"}, edit{cFile, `= c->shift;`, "= 6;"}},
		}},
		{func(n *quant.Integers) { n.BlockLength, n.BlockOverlap = 16, 2 }, []fault{
			{"no restart", "noisy", edit{goFile, `(-blockOverlap\s+)d.resetSearch\(\)`, "$1"}, edit{cFile, `d->trellis.metrics\[s\] = 0;`, ""}},
			{"a flush from one search", "", edit{goFile, `d.restarts.drainNext.*`, ""}, edit{cFile, `    link_drain_next\(.*`, ""}},
		}},
		{func(*quant.Integers) {}, []fault{
			{"a frame that ends early", "noisy_as_frame", edit{goFile, `d.detect\(edge, silence.*`, ""}, edit{cFile, `.*edgeLLR, silence.*`, ""}},
		}},
	} {
		n := quant.Integers{
			Signal: signal.BPSK, InputBits: 8, Taps: []quant.Int{{Re: -5}, {Re: 61}, {Re: 9}}, Shift: 6, SampleBits: 7,
			Target: []quant.Int{{Re: 16}, {Re: 14}, {Re: 5}}, Delay: 1, Depth: 12, SoftBits: 8, LLRShift: 3,
		}
		c.change(&n)
		d, err := quant.New(n)
		if err != nil {
			t.Fatal(err)
		}
		sets := fixture.Vectors(t, d, 300)
		for name, l := range languages {
			testenv.Tool(t, l.tool)
			b, faults := softwareBench{l, t, d, sets}, c.faults
			if !testenv.Thorough() {
				faults = faults[:1]
			} else if _, err := b.run(b.files(d)); err != nil {
				t.Errorf("%s without a fault: %v", name, err)
			}
			for _, f := range faults {
				e := map[string]edit{"go": f.goEdit, "c": f.c}[name]
				if m := b.mismatch(name+": "+f.name, b.edited(e.file, e.right, e.wrong)); f.set != "" && m.Set != f.set {
					t.Errorf("%s: %s shows first in the set %s", name, f.name, m.Set)
				}
			}
		}
	}
}
