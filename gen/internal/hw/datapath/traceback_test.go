package datapath_test

import (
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
		core := build(t, d, datapath.Options{Lanes: 1})
		size, exchange := core.Count(), build(t, d, datapath.Options{Lanes: 1, NoMemory: true}).Count()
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
