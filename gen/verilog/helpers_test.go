package verilog_test

import (
	"context"
	"os/exec"
	"regexp"
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/golden/replay"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

const (
	name      = "uut"
	coreFile  = "verilog/uut.v"
	benchFile = "verilog/uut_tb.v"
)

func words(values ...int64) []quant.Int {
	out := make([]quant.Int, len(values))
	for k, v := range values {
		out[k].Re = v
	}
	return out
}

// small returns a 4-state detector, after any changes to its integers.
func small(t testing.TB, changes ...func(*quant.Integers)) *quant.Detector {
	t.Helper()
	n := quant.Integers{
		Signal: signal.BPSK, InputBits: 6, Taps: words(1, 37, -3, -2, -6), Shift: 5, SampleBits: 6,
		Target: words(4, 2, 1), Levels: words(-2, 2), Delay: 1, Depth: 7,
	}
	for _, change := range changes {
		change(&n)
	}
	d, err := quant.New(n)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func soft(n *quant.Integers) { n.SoftBits, n.LLRShift, n.LLRScale = 5, 2, 0.5 }

func generate(t fixture.T, d *quant.Detector, sets []golden.Set, o verilog.Options) gen.Files {
	t.Helper()
	files, err := verilog.Generate(name, d, golden.Names(sets), o)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return files
}

func runTool(dir, program string, args ...string) (string, error) {
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	return string(output), err
}

// tool runs a program in dir and fails the test unless it succeeds.
func tool(t fixture.T, dir, program string, args ...string) string {
	t.Helper()
	output, err := runTool(dir, program, args...)
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, output)
	}
	return output
}

func lint(t fixture.T, dir string, args ...string) {
	t.Helper()
	tool(t, dir, "verilator", append([]string{"--lint-only", "-Wall", "--default-language", "1364-2001"}, args...)...)
}

// simulate replays the sets. The bench adds gaps, stalls and resets in mid-stream.
func simulate(t fixture.T, files ...gen.Files) (dir string, err error) {
	t.Helper()
	dir = fixture.Write(t, files...)
	_, err = replay.Verilog(context.Background(), dir, name)
	return dir, err
}

// verify simulates and lints a core.
func verify(t fixture.T, files gen.Files, d *quant.Detector, sets []golden.Set) {
	t.Helper()
	dir, err := simulate(t, files, golden.Files(d, sets))
	if err != nil {
		t.Fatalf("%v", err)
	}
	lint(t, dir, coreFile)
	if testenv.Thorough() {
		tool(t, dir, "verilator", "--lint-only", "--timing", "--top-module", name+"_tb", benchFile, coreFile)
	}
}

// quick returns the first cases, and all of them in make test-long.
func quick[T any](count int, cases ...T) []T {
	if testenv.Thorough() {
		return cases
	}
	return cases[:count]
}

func needSimulators(t *testing.T) {
	t.Helper()
	testenv.Tool(t, "iverilog")
	testenv.Tool(t, "verilator")
}

// plant replaces every match of a pattern in one of the files.
func plant(t testing.TB, files gen.Files, file, pattern, replacement string) {
	t.Helper()
	match := regexp.MustCompile(pattern)
	if !match.Match(files[file]) {
		t.Fatalf("%s has no match for %s", file, pattern)
	}
	files[file] = match.ReplaceAll(files[file], []byte(replacement))
}
