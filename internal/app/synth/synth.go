// Package synth measures a Verilog module with Yosys: in the cells of an FPGA
// family or of a Liberty library. For an iCE40 HX8K, nextpnr-ice40 adds the clock.
package synth

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/cse-gen/cse-gen/internal/base/scratch"
)

// The device that is placed and routed.
const (
	Device      = "iCE40 HX8K"
	DeviceCells = 7680
	DeviceRAMs  = 32
)

// Report is the size and speed of a module.
type Report struct {
	// LogicCells each hold a look-up table, a carry and a flip-flop. It is 0
	// without nextpnr, which packs them.
	LogicCells int `json:"logic_cells,omitempty"`
	LUTs       int `json:"luts"`
	Carries    int `json:"carries"`
	FlipFlops  int `json:"flip_flops"`
	// LUTRAMs are memories and shift registers made of look-up tables that LUTs leaves out.
	LUTRAMs     int `json:"lut_rams,omitempty"`
	BlockRAMs   int `json:"block_rams,omitempty"`
	Multipliers int `json:"multipliers,omitempty"`
	// LogicDepth is the most look-up tables and carries in series between
	// registers. Only iCE40 has it.
	LogicDepth int `json:"logic_depth,omitempty"`
	// ClockMHz is the highest clock after routing. It is 0, and NotPlaced says
	// why, if the module was not placed.
	ClockMHz  float64 `json:"clock_mhz,omitempty"`
	NotPlaced string  `json:"not_placed,omitempty"`
	// Netlist is the module as iCE40 cells, in Verilog, if Options asks for it.
	Netlist []byte `json:"-"`
}

// Options steer a Run.
type Options struct {
	Family Family
	// CountOnly leaves out placing and routing.
	CountOnly bool
	// Seed starts the placer.
	Seed int32
	// Placements, if above 1, takes the median clock of that many seeds from Seed on.
	Placements int32
	Netlist    bool
	// Progress, if set, is told of each step as it begins.
	Progress func(step string)
}

// MissingToolError means that a program is not installed.
type MissingToolError struct{ Program string }

func (e *MissingToolError) Error() string {
	return fmt.Sprintf("%[1]s is not installed; on Debian, apt install %[1]s", e.Program)
}

// job is one run in its scratch folder.
type job struct {
	Options
	dir *scratch.Dir
	top string
}

func newJob(top string, source []byte, o Options) (job, error) {
	dir, err := scratch.New("synth")
	if err != nil {
		return job{}, err
	}
	j := job{o, dir, top}
	if err = j.write(sourceFile, source); err != nil {
		dir.Close()
	}
	return j, err
}

func (j job) write(name string, text []byte) error {
	return os.WriteFile(filepath.Join(j.dir.Path, name), text, 0o600)
}

// Run synthesizes the module top, and places it if it fits. A latch is an error.
func Run(ctx context.Context, top string, source []byte, o Options) (Report, error) {
	j, err := newJob(top, source, o)
	if err != nil {
		return Report{}, err
	}
	defer j.dir.Close()
	report, err := j.synthesize(ctx)
	if err != nil {
		return Report{}, err
	}
	if err := j.place(ctx, &report); err != nil {
		return Report{}, err
	}
	return report, nil
}

// shownLines is how much of a failed tool's output goes into the error.
const shownLines = 8

// run returns all that a program printed. If giveUp is set, it reads each line
// as it comes and may stop the program with an error.
func (j job) run(ctx context.Context, step string, giveUp func(line string) error, program string, args ...string) (string, error) {
	if _, err := exec.LookPath(program); err != nil {
		return "", &MissingToolError{program}
	}
	if j.Progress != nil {
		j.Progress(step)
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	output := &lineWriter{each: func(line string) {
		if giveUp == nil {
			return
		}
		if err := giveUp(line); err != nil {
			stop(err)
		}
	}}
	cmd := j.dir.Command(ctx, program, args...)
	cmd.Stdout, cmd.Stderr = output, output
	err := j.dir.Run(cmd)
	if ctx.Err() != nil {
		return "", context.Cause(ctx)
	}
	if err != nil {
		err = fmt.Errorf("%s failed: %w\n%s", program, err, strings.Join(output.lines[max(len(output.lines)-shownLines, 0):], "\n"))
	}
	return strings.Join(output.lines, "\n"), err
}

// lineWriter keeps whole lines, and shows each to a function.
type lineWriter struct {
	each    func(line string)
	lines   []string
	pending string
}

func (w *lineWriter) Write(p []byte) (int, error) {
	parts := strings.Split(w.pending+string(p), "\n")
	for _, line := range parts[:len(parts)-1] {
		line = strings.TrimSuffix(line, "\r")
		w.lines = append(w.lines, line)
		w.each(line)
	}
	w.pending = parts[len(parts)-1]
	return len(p), nil
}
