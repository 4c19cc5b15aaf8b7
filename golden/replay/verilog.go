package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

const (
	verilogBackend = "Verilog"
	verilogInstall = "Icarus Verilog (iverilog) or Verilator"
)

// Verilog simulates verilog/<name>_tb.v. It prefers Icarus Verilog, which starts
// at once and sees X values, and takes Verilator 5 or later where that is
// clearly faster or is the only one that works.
func Verilog(ctx context.Context, dir, name string) (Result, error) {
	b, err := readBench(dir, name)
	if err != nil {
		return Result{}, err
	}
	inIcarus := func(limit time.Duration) toolchain {
		return icarus.toolchain(func(ctx context.Context, w workspace) error { return b.inIcarus(ctx, w, limit) })
	}
	inVerilator := verilator.toolchain(b.inVerilator)
	if inVerilator.installed() && b.coreBytes() < largeCoreBytes {
		result, err := firstThatWorks(ctx, verilogInstall, inIcarus(icarusLimit(b.coreBytes())), inVerilator)
		if !errors.Is(err, errTooSlow) {
			return result, err
		}
	}
	return firstThatWorks(ctx, verilogInstall, inVerilator, inIcarus(noLimit))
}

// bench is a core and its test bench in an output folder.
type bench struct {
	dir, name string
	files     sources
	sets      []vectorSet
}

// vectorSet is a set that the bench replays.
type vectorSet struct {
	name string
	// size is that of its decisions file, which grows evenly with the symbols.
	size int64
}

// benchSet also finds the sets in the benches of earlier releases.
var benchSet = regexp.MustCompile(`(?m)^\s*(?:list|run)_set\("([^"]+)"`)

func readBench(dir, name string) (*bench, error) {
	files, err := readSources(verilogBackend, filepath.Join(dir, "verilog"), name+"_tb.v", name+".v")
	if err != nil {
		return nil, err
	}
	b := &bench{dir: dir, name: name, files: files}
	for _, m := range benchSet.FindAllSubmatch(files[name+"_tb.v"], -1) {
		set := vectorSet{name: string(m[1])}
		// The bench itself names a file that is missing.
		if info, err := os.Stat(filepath.Join(dir, "golden", set.name, "decisions.hex")); err == nil {
			set.size = info.Size()
		}
		b.sets = append(b.sets, set)
	}
	if len(b.sets) == 0 {
		return nil, fmt.Errorf("%s: verilog/%s_tb.v replays no vector set", verilogBackend, name)
	}
	return b, nil
}

var statedCells = regexp.MustCompile(`about (\d{1,7}) one-bit logic cells`)

// coreBytes returns the size of the core's source with every instance written
// out, which is what a simulator compiles: 16 bytes for each cell that its header states.
func (b *bench) coreBytes() int {
	text, cells := b.files[b.name+".v"], 0
	if m := statedCells.FindSubmatch(text); m != nil {
		cells, _ = strconv.Atoi(string(m[1])) // a few digits
	}
	return max(len(text), 16*cells)
}

func (b *bench) inVerilator(ctx context.Context, w workspace) error {
	if estimate := verilatorTime(b.coreBytes()); estimate > noticeAbove {
		notify(ctx, "Verilator needs %s of processor time to compile this core; --no-verify skips it.", roughly(estimate))
	}
	command, err := verilator.build(ctx, w, b.name+"_tb", b.files)
	if err != nil {
		return err
	}
	return b.simulateAll(ctx, w, command, b.sets)
}

// errTooSlow ends a simulation that another simulator would finish sooner.
var errTooSlow = errors.New("too slow in Icarus Verilog")

// inIcarus times two short sets first, and gives up if all would exceed limit.
func (b *bench) inIcarus(ctx context.Context, w workspace, limit time.Duration) error {
	const advice = "a working Verilator 5, a lower golden.symbols or --no-verify would shorten that."
	if b.coreBytes() >= largeCoreBytes {
		notify(ctx, "Icarus Verilog may need many minutes for a core of this size; %s", advice)
	}
	command, err := icarus.build(ctx, w, b.name+"_tb", b.files)
	if err != nil {
		return err
	}
	remaining := slices.Clone(b.sets)
	var timings []timing
	for _, set := range pilotSets(b.sets) {
		// A set that fails stays, so that faults are reported in the bench's order.
		if cpu, err := b.simulate(ctx, w, command, set); err == nil {
			timings = append(timings, timing{set.size, cpu})
			remaining = slices.DeleteFunc(remaining, func(other vectorSet) bool { return other == set })
		}
	}
	if len(timings) == 2 {
		switch estimate := extrapolate(timings[0], timings[1], remaining); {
		case estimate > limit:
			return errTooSlow
		case estimate > noticeAbove:
			notify(ctx, "Icarus Verilog needs %s for this core; %s", roughly(estimate), advice)
		}
	}
	return b.simulateAll(ctx, w, command, remaining)
}

// simulateAll runs each set in a process of its own, and reports the first set that fails.
func (b *bench) simulateAll(ctx context.Context, w workspace, command []string, sets []vectorSet) error {
	faults := make([]error, len(sets))
	var running errgroup.Group
	running.SetLimit(runtime.GOMAXPROCS(0))
	for i, set := range sets {
		running.Go(func() error {
			_, faults[i] = b.simulate(ctx, w, command, set)
			return nil
		})
	}
	_ = running.Wait() // the faults are kept in order
	return cmp.Or(faults...)
}

var benchFailure = regexp.MustCompile(`FAIL (.*)`)

func (b *bench) simulate(ctx context.Context, w workspace, command []string, set vectorSet) (cpu time.Duration, err error) {
	ran, err := w.run(ctx, invocation{args: slices.Concat(command, []string{"+set=" + set.name}), dir: b.dir})
	if m := benchFailure.FindStringSubmatch(ran.output); m != nil && !mismatchLine.MatchString(ran.output) {
		return 0, fmt.Errorf("%s: %s", verilogBackend, m[1])
	}
	if err == nil && !strings.Contains(ran.output, "PASS "+b.name) {
		return 0, fmt.Errorf("%s: set %s: the test bench ended without a verdict\n%s", verilogBackend, set.name, strings.TrimSpace(ran.output))
	}
	return ran.cpu, err
}
