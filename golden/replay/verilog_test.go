package replay_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/golden/replay"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

// verilogFolder writes a core with two sets, in a folder with an awkward name.
func verilogFolder(t *testing.T, spoil func(sets []golden.Set)) string {
	t.Helper()
	d := fixture.Overflow(1).Detector
	sets := fixture.Vectors(t, d, 100)[:2]
	files, err := verilog.Generate("core", d, golden.Names(sets), verilog.Options{})
	if err != nil {
		t.Fatal(err)
	}
	spoil(sets)
	dir := filepath.Join(t.TempDir(), `a "b" $c`)
	if err := os.CopyFS(dir, os.DirFS(fixture.Write(t, files, golden.Files(d, sets)))); err != nil {
		t.Fatal(err)
	}
	return dir
}

// hide takes programs off PATH, and leaves everything else on it.
func hide(t *testing.T, programs ...string) {
	t.Helper()
	bin := t.TempDir()
	for _, dir := range filepath.SplitList(os.Getenv("PATH")) {
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			if !slices.Contains(programs, entry.Name()) {
				_ = os.Symlink(filepath.Join(dir, entry.Name()), filepath.Join(bin, entry.Name())) // the first of a name wins
			}
		}
	}
	t.Setenv("PATH", bin)
}

func TestVerilogNamesTheFirstDifference(t *testing.T) {
	for tool, program := range map[string]string{"Icarus Verilog": "iverilog", "Verilator": "verilator"} {
		t.Run(tool, func(t *testing.T) {
			if testenv.Tool(t, program); program == "verilator" {
				hide(t, "iverilog")
				t.Setenv("CXX", "false")
				t.Setenv("MAKEFLAGS", "-- CXX=false LINK=false")
				t.Setenv("CXXFLAGS", "-mcpu=cortex-m4")
			}
			useAwkwardTemporaryFolder(t)
			// Sets are reported in order, so this also shows that the first one passes.
			dir := verilogFolder(t, func(sets []golden.Set) { sets[1].Decisions[40] = 9 })
			_, err := replay.Verilog(t.Context(), dir, "core")
			m, ok := errors.AsType[*replay.MismatchError](err)
			if !ok || m.Set != "noiseless" || m.Signal != "decisions" || m.Index != 40 || m.Want != "9" {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestVerilogSaysWhatRan(t *testing.T) {
	testenv.Tool(t, "iverilog")
	dir := verilogFolder(t, func([]golden.Set) {})
	if result, err := replay.Verilog(t.Context(), dir, "core"); err != nil || result.Tool != "Icarus Verilog" {
		t.Errorf("got %+v, %v", result, err)
	}

	if err := os.Remove(filepath.Join(dir, "golden", "noisy", "input.hex")); err != nil {
		t.Fatal(err)
	}
	if _, err := replay.Verilog(t.Context(), dir, "core"); err == nil || !strings.Contains(err.Error(), "golden/noisy/input.hex") {
		t.Errorf("without a file: %v", err)
	}

	mute := "module core_tb; task run_set(input [63:0] name); ; endtask initial\n run_set(\"noisy\"); endmodule\n"
	if err := os.WriteFile(filepath.Join(dir, "verilog", "core_tb.v"), []byte(mute), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := replay.Verilog(t.Context(), dir, "core"); err == nil || !strings.Contains(err.Error(), "without a verdict") {
		t.Errorf("with a bench that checks nothing: %v", err)
	}

	t.Setenv("PATH", t.TempDir())
	_, err := replay.Verilog(t.Context(), dir, "core")
	if _, ok := errors.AsType[*replay.MissingToolError](err); !ok {
		t.Errorf("without a simulator: %v", err)
	}
}
