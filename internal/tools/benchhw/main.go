// Command benchhw synthesizes the cores that docs/performance.md gives figures for,
// and exits 1 if one misses its goal. `make bench-hw` runs it.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/app/synth"
	"github.com/cse-gen/cse-gen/quant"
)

const paperChannel = `
channel: {model: exponential, decay: 0.5, length: 9}
fixed_point: {input_bits: 6}
`

const readChannel = `
channel: {model: perpendicular, density: 2}
fixed_point: {input_bits: 6}
`

// subject is a design. Its goals for one symbol a clock are 0 where it has none.
type subject struct {
	name, spec string
	mostCells  int
	leastMHz   float64
	// thirdOf names a subject that is to have at least three times the cells.
	thirdOf string
	// serialOnly leaves out the look-ahead.
	serialOnly bool
}

const pam4 = paperChannel + "signal: pam4\nnoise: {snr_db: 20}\n"

var subjects = []subject{
	{name: "correlation", spec: paperChannel + "noise: {snr_db: 12}\ntarget: {length: 3}\ndetector: {metric: correlation}", mostCells: 1000, leastMHz: 100},
	{name: "euclidean", spec: paperChannel + "noise: {snr_db: 12}\ntarget: {length: 3}", mostCells: 1600, leastMHz: 80},
	{name: "pam4", spec: pam4 + "target: {length: 2}"},
	{name: "pam4_16_states", spec: pam4 + "target: {length: 3}", serialOnly: true},
	{name: "pam4_feedback", spec: pam4 + "target: {length: 6}\ndetector: {states: 2}", leastMHz: 50, thirdOf: "pam4_16_states", serialOnly: true},
	{name: "pam4_dfe", spec: pam4 + "target: {length: 6}\ndetector: {states: 1}", serialOnly: true},
	{name: "pattern", spec: readChannel + "noise: {sigma: 0.03, jitter: 0.13}\ntarget: {length: 3}\ndetector: {metric: pattern, states: 4, pattern_length: 5, predictor_length: 2}", serialOnly: true},
}

// The symbols a clock that are compared.
const serial, medium, wide = 1, 8, 32

// placements is how many seeds a core that fits the device is placed with. The
// clock differs by up to 15% between seeds, so their median is given.
const placements = 5

func main() {
	quick := flag.Bool("quick", false, "measure one symbol a clock only")
	only := flag.String("only", "", "measure only the designs with these `names`, separated by commas")
	liberty := flag.String("liberty", "/usr/share/qflow/tech/osu018/osu018_stdcells.lib", "the cell library, whose areas are in µm²")
	flag.Parse()
	lanes := []int{serial, medium, wide}
	if *quick {
		lanes, blockSubjects = lanes[:1], nil
	}
	if *only != "" {
		names := strings.Split(*only, ",")
		subjects = slices.DeleteFunc(subjects, func(s subject) bool { return !slices.Contains(names, s.name) })
		blockSubjects = slices.DeleteFunc(blockSubjects, func(s blockSubject) bool { return !slices.Contains(names, s.name) })
		if len(subjects)+len(blockSubjects) != len(names) {
			fmt.Fprintf(os.Stderr, "-only %s: each name must be that of a design, once\n", *only)
			os.Exit(2)
		}
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	reports, blocks, err := measureAll(ctx, lanes, *liberty)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}
	printTable(lanes, reports)
	printBlocks(blocks)
	var j judge
	j.cores(reports)
	j.blocks(blocks)
	if j.missed {
		os.Exit(1)
	}
}

// results holds one subject's reports by symbols a clock.
type results map[int]*synth.Report

func measureAll(ctx context.Context, lanes []int, liberty string) ([]results, []blockResult, error) {
	library, err := synth.ReadLibrary(liberty)
	if err != nil && len(blockSubjects) > 0 {
		return nil, nil, fmt.Errorf("%w; on Debian, apt install qflow-tech-osu018", err)
	}
	all, blocks := make([]results, len(subjects)), make([]blockResult, len(blockSubjects))
	for i := range all {
		all[i] = results{}
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, perClock := range lanes {
		for i, s := range subjects {
			if s.serialOnly && perClock != serial {
				continue
			}
			report := &synth.Report{}
			all[i][perClock] = report
			group.Go(func() (err error) {
				if *report, err = s.measure(ctx, perClock); err != nil {
					return fmt.Errorf("%s at %d a clock: %w", s.name, perClock, err)
				}
				fmt.Fprintf(os.Stderr, "%s at %d a clock: %d cells, depth %d\n", s.name, perClock, report.LogicCells, report.LogicDepth)
				return nil
			})
		}
	}
	for i, s := range blockSubjects {
		group.Go(func() (err error) {
			if blocks[i], err = s.measure(ctx, library); err != nil {
				return fmt.Errorf("%s: %w", s.name, err)
			}
			fmt.Fprintf(os.Stderr, "%s: %d cells\n", s.name, blocks[i].cells.LogicCells)
			return nil
		})
	}
	return all, blocks, group.Wait()
}

func quantized(ctx context.Context, name, spec string) (*pipeline.Job, error) {
	job, err := pipeline.New(name+".yaml", []byte(spec))
	if err != nil {
		return nil, err
	}
	return job, job.Run(ctx, pipeline.Quantized)
}

func core(name string, d *quant.Detector, o verilog.Options) ([]byte, error) {
	files, err := verilog.Generate(name, d, nil, o)
	return files["verilog/"+name+".v"], err
}

func inICE40(ctx context.Context, name string, source []byte) (synth.Report, error) {
	report, err := synth.Run(ctx, name, source, synth.Options{Seed: 1, Placements: placements})
	if err == nil && report.LogicCells == 0 {
		err = fmt.Errorf("no count of logic cells: %s", report.NotPlaced)
	}
	return report, err
}

func (s subject) measure(ctx context.Context, perClock int) (synth.Report, error) {
	job, err := quantized(ctx, s.name, s.spec)
	if err != nil {
		return synth.Report{}, err
	}
	source, err := core(s.name, job.Detector, verilog.Options{SymbolsPerClock: perClock})
	if err != nil {
		return synth.Report{}, err
	}
	return inICE40(ctx, s.name, source)
}

func printTable(lanes []int, all []results) {
	if len(all) == 0 {
		return
	}
	fmt.Println("| Design | Symbols a clock | Logic cells | Cells a symbol | Flip-flops | Logic depth | MHz |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|")
	for i, s := range subjects {
		for _, perClock := range lanes {
			r, clock := all[i][perClock], "not placed"
			if r == nil {
				continue
			}
			if r.ClockMHz > 0 {
				clock = fmt.Sprintf("%.0f", r.ClockMHz)
			}
			fmt.Printf("| %s | %d | %d | %d | %d | %d | %s |\n", s.name, perClock, r.LogicCells, r.LogicCells/perClock, r.FlipFlops, r.LogicDepth, clock)
		}
	}
	fmt.Println()
}

// judge prints each goal, and notes whether one is missed.
type judge struct{ missed bool }

func (j *judge) goal(subject string, met bool, format string, args ...any) {
	verdict := "met"
	if !met {
		verdict, j.missed = "MISSED", true
	}
	fmt.Printf("%-7s%s: %s\n", verdict, subject, fmt.Sprintf(format, args...))
}

func (j *judge) cores(all []results) {
	for i, s := range subjects {
		r := all[i]
		if s.mostCells > 0 {
			j.goal(s.name, r[serial].LogicCells <= s.mostCells, "%d logic cells, at most %d", r[serial].LogicCells, s.mostCells)
		}
		if other := slices.IndexFunc(subjects, func(o subject) bool { return o.name == s.thirdOf }); other >= 0 {
			cells, full := r[serial].LogicCells, all[other][serial].LogicCells
			j.goal(s.name, 3*cells <= full, "%.0f%% of the logic cells of %s, at most a third", 100*float64(cells)/float64(full), s.thirdOf)
		}
		if s.leastMHz > 0 {
			j.goal(s.name, r[serial].ClockMHz >= s.leastMHz, "%.1f MHz, at least %.0f", r[serial].ClockMHz, s.leastMHz)
		}
		if r[wide] != nil {
			depth := float64(r[wide].LogicDepth) / float64(r[serial].LogicDepth)
			growth := float64(r[wide].LogicCells*medium)/float64(r[medium].LogicCells*wide) - 1
			j.goal(s.name, depth <= 2, "logic depth at %d a clock is %.2f times that at %d, at most 2", wide, depth, serial)
			j.goal(s.name, growth <= 1.0/3, "cells a symbol grow by %.0f%% from %d to %d a clock, at most a third", 100*growth, medium, wide)
		}
	}
}
