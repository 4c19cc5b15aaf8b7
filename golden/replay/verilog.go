package replay

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
)

const verilogBackend = "Verilog"

// simulator compiles a test bench into scratch and returns the command that runs it.
type simulator struct {
	name     string
	programs []string
	compile  func(ctx context.Context, scratch, top string, sources []string) ([]string, error)
}

var (
	icarus    = simulator{"Icarus Verilog", []string{"iverilog", "vvp"}, compileIcarus}
	verilator = simulator{"Verilator", []string{"verilator", "make"}, compileVerilator}
)

// Verilog simulates verilog/<name>_tb.v in Icarus Verilog or, without that, in
// Verilator 5 or later.
func Verilog(ctx context.Context, dir, name string) (Result, error) {
	for _, s := range []simulator{icarus, verilator} {
		if s.installed() {
			return s.simulate(ctx, dir, name)
		}
	}
	return Result{}, &MissingToolError{Install: "Icarus Verilog (iverilog) or Verilator"}
}

func (s simulator) installed() bool {
	for _, program := range s.programs {
		if _, err := exec.LookPath(program); err != nil {
			return false
		}
	}
	return true
}

var benchSet = regexp.MustCompile(`(?m)^\s*run_set\("([^"]+)"`)

// simulate runs each set in a process of its own, and reports the first set that fails.
func (s simulator) simulate(ctx context.Context, dir, name string) (Result, error) {
	scratch, err := os.MkdirTemp("", "cse-gen-verilog")
	if err != nil {
		return Result{}, err
	}
	defer os.RemoveAll(scratch)

	// The tools get copies under plain names, since they mangle unusual paths.
	var sets [][][]byte
	sources := []string{name + "_tb.v", name + ".v"}
	for _, source := range sources {
		text, err := os.ReadFile(filepath.Join(dir, "verilog", source))
		if err == nil {
			err = os.WriteFile(filepath.Join(scratch, source), text, 0o600)
		}
		if err != nil {
			return Result{}, fmt.Errorf("%s: %w", verilogBackend, err)
		}
		if source == sources[0] {
			sets = benchSet.FindAllSubmatch(text, -1)
		}
	}
	if len(sets) == 0 {
		return Result{}, fmt.Errorf("%s: verilog/%s replays no vector set", verilogBackend, sources[0])
	}
	command, err := s.compile(ctx, scratch, name+"_tb", sources)
	if err != nil {
		return Result{}, err
	}

	faults := make([]error, len(sets))
	var running errgroup.Group
	running.SetLimit(runtime.GOMAXPROCS(0))
	for i, set := range sets {
		running.Go(func() error {
			faults[i] = simulateSet(ctx, dir, name, string(set[1]), command)
			return nil
		})
	}
	_ = running.Wait() // the faults are kept in order
	for _, fault := range faults {
		if fault != nil {
			return Result{}, fault
		}
	}
	return Result{Tool: s.name}, nil
}

var benchFailure = regexp.MustCompile(`FAIL (.*)`)

func simulateSet(ctx context.Context, dir, name, set string, command []string) error {
	args := slices.Concat(command[1:], []string{"+set=" + set})
	output, err := run(ctx, verilogBackend, dir, nil, command[0], args...)
	if m := benchFailure.FindStringSubmatch(output); m != nil && !mismatchLine.MatchString(output) {
		return fmt.Errorf("%s: %s", verilogBackend, m[1])
	}
	if err == nil && !strings.Contains(output, "PASS "+name) {
		return fmt.Errorf("%s: set %s: the test bench ended without a verdict\n%s", verilogBackend, set, strings.TrimSpace(output))
	}
	return err
}

func compileIcarus(ctx context.Context, scratch, top string, sources []string) ([]string, error) {
	program := filepath.Join(scratch, "bench.vvp")
	_, err := run(ctx, verilogBackend, scratch, nil, "iverilog", append([]string{"-g2001", "-s", top, "-o", program}, sources...)...)
	return []string{"vvp", "-n", program}, err
}

func compileVerilator(ctx context.Context, scratch, top string, sources []string) ([]string, error) {
	// The vectors are short, so compiling takes longer than running.
	args := []string{"--binary", "-j", "0", "-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0", "--top-module", top, "--Mdir", "obj", "-o", "bench"}
	_, err := run(ctx, verilogBackend, scratch, nil, "verilator", append(args, sources...)...)
	return []string{filepath.Join(scratch, "obj", "bench")}, err
}
