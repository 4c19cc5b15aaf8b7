package replay

import (
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
)

// simulator compiles the Verilog files in a workspace, and returns the command
// that runs the module top.
type simulator struct {
	name, program string
	compile       func(ctx context.Context, w workspace, top string, files []string) ([]string, error)
}

var (
	icarus    = simulator{"Icarus Verilog", "iverilog", compileIcarus}
	verilator = simulator{"Verilator", "verilator", compileVerilator}
)

// verilogProbe has a delay, since the test bench needs a simulator that takes them.
const verilogProbe = `module probe;
  initial begin
    #1 $display("` + probeGreeting + `");
    $finish;
  end
endmodule
`

func (s simulator) toolchain(replay func(context.Context, workspace) error) toolchain {
	return toolchain{
		backend: verilogBackend, name: s.name, program: s.program,
		replay: func(ctx context.Context, w workspace) (Result, error) {
			if err := replay(ctx, w); err != nil {
				return Result{}, err
			}
			return Result{Tool: s.name}, nil
		},
		probe: func(ctx context.Context, w workspace) (outcome, error) {
			command, err := s.build(ctx, w, "probe", sources{"probe.v": []byte(verilogProbe)})
			if err != nil {
				return outcome{}, err
			}
			return w.run(ctx, invocation{args: command})
		},
	}
}

func (s simulator) build(ctx context.Context, w workspace, top string, files sources) ([]string, error) {
	if err := w.write(".", files); err != nil {
		return nil, err
	}
	names := slices.Sorted(maps.Keys(files))
	slices.Reverse(names) // <name>_tb.v before <name>.v
	return s.compile(ctx, w, top, names)
}

func compileIcarus(ctx context.Context, w workspace, top string, files []string) ([]string, error) {
	const program = "bench.vvp"
	_, err := w.run(ctx, invocation{args: append([]string{"iverilog", "-g2001", "-s", top, "-o", program}, files...)})
	return []string{"vvp", "-n", w.path(program)}, err
}

var oldVerilator = regexp.MustCompile(`Verilator [0-4]\.\d+`)

func compileVerilator(ctx context.Context, w workspace, top string, files []string) ([]string, error) {
	// Compiling takes longer than running, hence -O0 and few C++ files, since each
	// reads the same large headers. Verilator's makefile refuses a CURDIR with a
	// space, though it uses only relative paths. Each release brings new warnings,
	// which say nothing about the outputs.
	args := []string{
		"verilator", "--binary", "-j", "0", "-Wno-fatal", "-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0 CURDIR=.",
		"--output-split", "200000", "--output-split-cfuncs", "20000", "--top-module", top, "--Mdir", "obj", "-o", "bench",
	}
	_, err := w.run(ctx, invocation{args: append(args, files...)})
	if err != nil {
		version, _ := w.run(ctx, invocation{args: []string{"verilator", "--version"}}) // without one, err stands
		if old := oldVerilator.FindString(version.output); old != "" {
			err = &MissingToolError{Cause: fmt.Sprintf("%s cannot run a test bench with delays; install Verilator 5 or later, or Icarus Verilog", old)}
		}
	}
	return []string{w.path("obj/bench")}, err
}
