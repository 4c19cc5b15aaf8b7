package verilog_test

import (
	"errors"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/golden/replay"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

func inBlocks(length, overlap int) func(*quant.Integers) {
	return func(n *quant.Integers) { n.BlockLength, n.BlockOverlap = length, overlap }
}

func TestBlocksAgreeWithTheReference(t *testing.T) {
	needSimulators(t)
	fixture.Check(t, 4, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{
			MaxBranches: 16, MaxDepth: 6, MaxTaps: 3, With: fixture.Blocks, Features: fixture.Feedback | fixture.Pattern | fixture.Precoding | fixture.Loadable,
		})
		lanes := 1 << (rapid.Uint64().Draw(t, "lanes") % 3)
		if rapid.Bool().Draw(t, "unrolled") {
			n := d.Integers
			lanes, n.BlockLength, n.BlockOverlap = 8, 8, min(n.BlockOverlap, 8-n.Depth)
			var err error
			if d, err = quant.New(n); err != nil {
				t.Fatal(err)
			}
		}
		sets := fixture.Sets(t, d, 200)
		verify(t, generate(t, d, sets, anyInterface(t, verilog.Options{SymbolsPerClock: lanes})), d, sets)
	})
}

// Blocks of 8 are unrolled at 8 symbols a clock, and take engines at 2.
const unrolledLanes, engineLanes = 8, 2

func shortBlocks(n *quant.Integers) { n.Depth, n.BlockLength, n.BlockOverlap = 3, 8, 2 }

func TestVectorsCatchFaultsInBlocks(t *testing.T) {
	testenv.Tool(t, "iverilog")
	d := small(t, shortBlocks)
	sets := fixture.Vectors(t, d, 200)
	edited := func(lanes int, pattern, replacement string) gen.Files {
		files := generate(t, d, sets, verilog.Options{SymbolsPerClock: lanes})
		plant(t, files, coreFile, pattern, replacement)
		return files
	}
	otherOverlap := small(t, shortBlocks, func(n *quant.Integers) { n.BlockOverlap-- })
	for fault, files := range map[string]gen.Files{
		"an overlap too short":       generate(t, otherOverlap, sets, verilog.Options{SymbolsPerClock: unrolledLanes}),
		"a search that skips a beat": edited(unrolledLanes, `(waiting_metric1_q <=) \w+_q;`, "$1 waiting_metric0_q;"),
		"an engine never cleared":    edited(engineLanes, `clears(\d+)_q <= clears;`, "clears${1}_q <= 1'b0;"),
		"an engine that never waits": edited(engineLanes, `wire steps = .*;`, "wire steps = !clears;"),
	} {
		t.Run(fault, func(t *testing.T) {
			_, err := simulate(t, files, golden.Files(d, sets))
			if m, ok := errors.AsType[*replay.MismatchError](err); !ok || m.Signal != "decisions" {
				t.Errorf("got %v, want a mismatch in the decisions", err)
			}
		})
	}
}

func TestProofOfBlocks(t *testing.T) {
	for _, lanes := range []int{engineLanes, unrolledLanes} {
		files := generate(t, small(t, tiny, shortBlocks), nil, verilog.Options{SymbolsPerClock: lanes})
		if output, err := prove(t, files); err != nil || !strings.Contains(output, "rules only") {
			t.Errorf("at %d a clock: %v\n%s", lanes, err, output)
		}
	}
}

func TestLargeCoresInBlocks(t *testing.T) {
	testenv.Long(t)
	testenv.Tool(t, "verilator")
	for title, c := range map[string]struct {
		d     *quant.Detector
		lanes int
	}{
		"pam4 with feedback at 128, unrolled": {small(t, fedBack, inBlocks(32, 7)), 128},
		"4 states at 128, on engines":         {small(t, inBlocks(256, 6)), 128},
		"64 states at 4":                      {small(t, inBlocks(64, 12), func(n *quant.Integers) { n.Target, n.Depth = words(8, 3, 2, -1, 1, 2, 1), 16 }), 4},
	} {
		t.Run(title, func(t *testing.T) {
			// Every engine takes a second block.
			sets := fixture.Vectors(t, c.d, 2*c.lanes*c.d.BlockLength)
			files := generate(t, c.d, sets, verilog.Options{SymbolsPerClock: c.lanes, NoBackPressure: true})
			dir := fixture.Write(t, files, golden.Files(c.d, sets))
			result, err := replay.Verilog(t.Context(), dir, name)
			if err != nil || c.lanes == 128 && !strings.Contains(result.Tool, "Verilator") {
				t.Fatalf("%v, %v", result, err)
			}
			lint(t, dir, coreFile)
		})
	}
}
