package verilog_test

import (
	"errors"
	"strings"
	"testing"

	"pgregory.net/rapid"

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
	fixture.Check(t, 6, func(t *rapid.T) {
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
