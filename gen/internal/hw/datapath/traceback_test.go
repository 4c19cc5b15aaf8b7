package datapath_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/quant"
)

func TestTracebackAgreesWithTheModel(t *testing.T) {
	var stored int
	fixture.Check(t, 25, func(t *rapid.T) {
		n := fixture.Detector(t, fixture.Limits{MaxBranches: 32, MaxTaps: 2, Features: fixture.Feedback | fixture.Pattern | fixture.Precoding}).Integers
		n.Depth, n.SoftBits, n.LLRShift, n.LLRScale = rapid.IntRange(40, 128).Draw(t, "depth"), 0, 0, 0
		d, err := quant.New(n)
		if err != nil {
			t.Fatal(err)
		}
		core := build(t, d, datapath.Options{Lanes: 1, SurvivorMemory: true})
		size, exchange := core.Count(), build(t, d, datapath.Options{Lanes: 1}).Count()
		if exchange.MemoryBits > 0 || size.MemoryBits > 0 && size.FlipFlops >= exchange.FlipFlops {
			t.Fatalf("%+v with memories, and %+v without", size, exchange)
		}
		stored += min(size.MemoryBits, 1)
		h := newHarness(core, rapid.Uint64().Draw(t, "stalls"))
		for range 2 {
			h.reset()
			if err := h.replay(d, fixture.Input(t, d, 3*d.Depth)); err != nil {
				t.Fatal(err)
			}
		}
	})
	if stored < 5 {
		t.Errorf("only %d cores had a memory", stored)
	}
}

// Survivors soon merge, and then any hop would do. These targets all but cancel
// several periodic sequences, whose paths stay apart while z is small.
// A rare large z changes the tables.
func TestEachHopCountsWhereSurvivorsStayApart(t *testing.T) {
	r, codes := rand.New(rand.NewPCG(1, 2)), make([]int16, 3000)
	for i := range codes {
		if codes[i] = int16(r.IntN(5) - 2); r.IntN(100) == 0 {
			codes[i] *= 15
		}
	}
	target := func(taps ...int64) (words []quant.Int) {
		for _, tap := range taps {
			words = append(words, quant.Int{Re: tap})
		}
		return words
	}
	for title, change := range map[string]func(*quant.Integers){
		"bpsk":     func(n *quant.Integers) { n.Target = target(32, 31, 32, 32) },
		"feedback": func(n *quant.Integers) { n.Target, n.Classes = target(32, 31, 32, 32), [][]int{{0, 1}, {0, 1}} },
	} {
		d := example(t, func(n *quant.Integers) {
			n.Taps, n.Shift, n.Depth = target(1), 0, 150
			change(n)
		})
		core := build(t, d, datapath.Options{Lanes: 1, SurvivorMemory: true})
		agrees := func() bool {
			h := newHarness(core, 1)
			h.reset()
			return h.replay(d, codes) == nil
		}
		if !agrees() || core.Count().MemoryBits == 0 {
			t.Fatalf("%s: the core differs from the model, or has no memory", title)
		}
		for id := range core.Nodes {
			if n := &core.Nodes[id]; strings.HasSuffix(n.Name, "_read_q") {
				if n.Initial++; agrees() {
					t.Errorf("%s: %s may be a beat off", title, n.Name)
				}
				n.Initial--
			}
		}
	}
}
