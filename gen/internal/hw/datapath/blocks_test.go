package datapath_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

const blockFeatures = fixture.Feedback | fixture.Pattern | fixture.Precoding | fixture.Loadable

// agreeInBlocks runs long enough for every engine to take a second block.
func agreeInBlocks(t *rapid.T, d *quant.Detector, lanes int) {
	core := build(t, d, datapath.Options{Lanes: lanes, RegisterDelays: rapid.IntRange(0, 3).Draw(t, "storage") == 3})
	h, beats := newHarness(core, rapid.Uint64().Draw(t, "stalls")), 6+2*core.Engines()*d.BlockLength/lanes
	for range 2 {
		if h.reset(); core.Loadable() {
			image, err := core.Image(d)
			if err != nil {
				t.Fatal(err)
			}
			h.load(t, image)
		}
		if err := h.replay(d, fixture.Input(t, d, lanes*beats)); err != nil {
			t.Fatal(err)
		}
	}
}

func TestEnginesAgreeWithTheModel(t *testing.T) {
	fixture.Check(t, 15, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{MaxBranches: 16, MaxDepth: 8, MaxTaps: 3, With: fixture.Blocks, Features: blockFeatures})
		agreeInBlocks(t, d, 1<<(rapid.Uint64().Draw(t, "lanes")%4))
	})
}

func TestUnrolledBlocksAgreeWithTheModel(t *testing.T) {
	fixture.Check(t, 10, func(t *rapid.T) {
		n := fixture.Detector(t, fixture.Limits{MaxBranches: 16, MaxDepth: 6, MaxTaps: 3, Features: blockFeatures}).Integers
		for n.BlockLength = 2; n.BlockLength < n.Depth; {
			n.BlockLength *= 2
		}
		n.BlockLength <<= rapid.IntRange(0, 2).Draw(t, "longer")
		n.BlockOverlap = rapid.IntRange(0, n.BlockLength-n.Depth).Draw(t, "overlap")
		d, err := quant.New(n)
		if err != nil {
			t.Fatal(err)
		}
		agreeInBlocks(t, d, n.BlockLength<<rapid.IntRange(0, 1).Draw(t, "blocks a beat"))
	})
}

// The schedule depends on where blocks lie in the beats, and not on the detector.
func TestEveryScheduleOfTheEngines(t *testing.T) {
	fixture.Check(t, 25, func(t *rapid.T) {
		n := quant.Integers{
			Signal: signal.BPSK, InputBits: 3, Taps: []quant.Int{{Re: 1}}, SampleBits: 3, Target: []quant.Int{{Re: 1}, {Re: 1}},
			Depth: rapid.IntRange(1, 12).Draw(t, "depth"), BlockOverlap: rapid.IntRange(0, 12).Draw(t, "overlap"),
		}
		n.BlockLength = n.Depth + n.BlockOverlap + rapid.IntRange(0, 20).Draw(t, "length")
		d, err := quant.New(n)
		if err != nil {
			t.Fatal(err)
		}
		widths := uint64(5)
		if testenv.Thorough() {
			widths = 8
		}
		agreeInBlocks(t, d, 1<<(rapid.Uint64().Draw(t, "lanes")%widths))
	})
}
