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
	fixture.Check(t, 3, func(t *rapid.T) {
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
	d := small(t, tiny, inBlocks(16, 2))
	options := []verilog.Options{{SymbolsPerClock: engineLanes}}
	if testenv.Thorough() {
		options = append(options, verilog.Options{SymbolsPerClock: 16, NoBackPressure: true, AsyncReset: true})
	}
	for _, o := range options {
		files := generate(t, d, nil, o)
		if output, err := prove(t, files); err != nil || !strings.Contains(output, "rules only") {
			t.Errorf("%+v: %v\n%s", o, err, output)
		}
		plant(t, files, coreFile, `valid <= \{valid\[(\d+):0\], s_axis_tvalid\}`, "valid <= {valid[$1:9], 1'b0, valid[7:0], s_axis_tvalid}")
		if output, err := prove(t, files); err == nil || !strings.Contains(output, "proof did fail") {
			t.Errorf("%+v: a lost beat gives %v\n%s", o, err, output)
		}
	}
}

func TestTooManySearchesAreRefusedAtOnce(t *testing.T) {
	d := small(t, soft, inBlocks(128, 16), func(n *quant.Integers) { n.Target, n.Depth = words(8, 3, 2, -1, 1, 2, 1, 1, -1, 1, 1), 100 })
	if _, err := verilog.Describe(d, verilog.Options{SymbolsPerClock: 128}); err == nil || !strings.HasPrefix(err.Error(), "verilog.symbols_per_clock") {
		t.Errorf("got %v", err)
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
		"4 states at 32, on engines":          {small(t, inBlocks(64, 6)), 32},
		"32 states at 2":                      {small(t, inBlocks(64, 12), func(n *quant.Integers) { n.Target, n.Depth = words(8, 3, 2, -1, 1, 2), 16 }), 2},
	} {
		t.Run(title, func(t *testing.T) {
			sets := fixture.Vectors(t, c.d, 5000) // every engine takes a second block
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
