package verilog_test

import (
	"context"
	"os/exec"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/golden/replay"
	"github.com/cse-gen/cse-gen/internal/testenv"
	"github.com/cse-gen/cse-gen/internal/trial"
	"github.com/cse-gen/cse-gen/quant"
)

const name = "uut"

func generate(t trial.T, d *quant.Detector, sets []golden.Set, o verilog.Options) gen.Files {
	t.Helper()
	files, err := verilog.Generate(name, d, golden.Names(sets), o)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return files
}

// tool runs a program in dir and fails the test unless it succeeds.
func tool(t trial.T, dir, program string, args ...string) string {
	t.Helper()
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, output)
	}
	return string(output)
}

// verify lints the core and replays the sets. The bench adds gaps, stalls and resets.
func verify(t trial.T, files gen.Files, d *quant.Detector, sets []golden.Set) {
	t.Helper()
	dir := trial.Write(t, files, golden.Files(d, sets))
	if _, err := replay.Verilog(context.Background(), dir, name); err != nil {
		t.Fatalf("%v", err)
	}
	tool(t, dir, "verilator", "--lint-only", "-Wall", "--default-language", "1364-2001", "verilog/"+name+".v")
}

func needSimulators(t *testing.T) {
	t.Helper()
	testenv.Tool(t, "iverilog")
	testenv.Tool(t, "verilator")
}

// drawLanes draws a parallelism that keeps the core small enough to simulate quickly.
func drawLanes(t *rapid.T, d *quant.Detector) int {
	work := len(d.Weights) * (d.States() + d.Depth*d.Ratios())
	offered := slices.DeleteFunc([]int{2, 4, 8, 16, 32, 64}, func(lanes int) bool { return lanes > 2 && lanes*work > 2048 })
	return offered[rapid.Uint64().Draw(t, "lanes")%uint64(len(offered))]
}

func TestOneSymbolAClockAgreesWithTheReference(t *testing.T) {
	needSimulators(t)
	trial.Check(t, 30, func(t *rapid.T) {
		d := trial.Detector(t, trial.Limits{MaxDepth: 16})
		sets := trial.Sets(t, d, 200)
		verify(t, generate(t, d, sets, verilog.Options{}), d, sets)
	})
}

func TestLookAheadAgreesWithTheReference(t *testing.T) {
	needSimulators(t)
	trial.Check(t, 20, func(t *rapid.T) {
		d := trial.Detector(t, trial.Limits{MaxBranches: 16, MaxDepth: 12, MaxTaps: 5})
		lanes := drawLanes(t, d)
		sets := trial.Sets(t, d, 200+10*lanes)
		verify(t, generate(t, d, sets, verilog.Options{SymbolsPerClock: lanes}), d, sets)
	})
}

// drawSibling draws other coefficients for the same word lengths.
func drawSibling(t *rapid.T, d *quant.Detector, taps int) *quant.Detector {
	draw := func(count, bits int) []quant.Int {
		span := quant.Signed(bits)
		value := rapid.OneOf(rapid.Int64Range(span.Min, span.Max), rapid.SampledFrom([]int64{span.Min, span.Max}))
		words := make([]quant.Int, count)
		for k := range words {
			if words[k].Re = value.Draw(t, "re"); d.Complex {
				words[k].Im = value.Draw(t, "im")
			}
		}
		words[0].Re |= 1
		return words
	}
	n := d.Integers
	n.Taps, n.Target = draw(taps, d.CoefficientBits), draw(len(d.Target), d.TargetBits)
	n.Bias, n.Energy = draw(1, d.CoefficientBits+d.InputBits-1)[0], 0
	n.Shift = rapid.IntRange(0, d.CoefficientBits+d.InputBits-1).Draw(t, "shift")
	if n.Metric == quant.Correlation {
		n.Target[0].Im = 0
	}
	sibling, err := quant.New(n)
	if err != nil {
		t.Fatal(err)
	}
	return sibling
}

func TestReloadedCoreAgreesWithTheReference(t *testing.T) {
	needSimulators(t)
	trial.Check(t, 12, func(t *rapid.T) {
		d := trial.Detector(t, trial.Limits{MaxBranches: 16, MaxDepth: 10, MaxTaps: 4})
		o := verilog.Options{Loadable: true, Taps: len(d.Taps) + rapid.IntRange(0, 2).Draw(t, "room")}
		if rapid.Bool().Draw(t, "parallel") {
			o.SymbolsPerClock = min(drawLanes(t, d), 4)
		}
		sets := trial.Sets(t, d, 100)
		designed := generate(t, d, sets, o)
		verify(t, designed, d, sets)

		next := drawSibling(t, d, o.Taps)
		sets = trial.Sets(t, next, 150)
		reloaded, err := verilog.Reload(name, d, next, golden.Names(sets), o)
		if err != nil {
			t.Fatal(err)
		}
		if core := "verilog/" + name + ".v"; !slices.Equal(reloaded[core], designed[core]) {
			t.Fatal("the image needs another core")
		}
		verify(t, reloaded, next, sets)
	})
}
