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
	flag.Parse()
	if *only != "" {
		names := strings.Split(*only, ",")
		if subjects = slices.DeleteFunc(subjects, func(s subject) bool { return !slices.Contains(names, s.name) }); len(subjects) != len(names) {
			fmt.Fprintf(os.Stderr, "-only %s: each name must be that of a design, once\n", *only)
			os.Exit(2)
		}
	}
	lanes := []int{serial, medium, wide}
	if *quick {
		lanes = lanes[:1]
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	reports, err := measureAll(ctx, lanes)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}
	printTable(lanes, reports)
	if !judge(reports) {
		os.Exit(1)
	}
}

// results holds one subject's reports by symbols a clock.
type results map[int]*synth.Report

func measureAll(ctx context.Context, lanes []int) ([]results, error) {
	all := make([]results, len(subjects))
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
				if *report, err = measure(ctx, s, perClock); err != nil {
					return fmt.Errorf("%s at %d a clock: %w", s.name, perClock, err)
				}
				fmt.Fprintf(os.Stderr, "%s at %d a clock: %d cells, depth %d\n", s.name, perClock, report.LogicCells, report.LogicDepth)
				return nil
			})
		}
	}
	return all, group.Wait()
}

func measure(ctx context.Context, s subject, perClock int) (synth.Report, error) {
	job, err := pipeline.New(s.name+".yaml", []byte(s.spec))
	if err != nil {
		return synth.Report{}, err
	}
	if err := job.Run(ctx, pipeline.Quantized); err != nil {
		return synth.Report{}, err
	}
	files, err := verilog.Generate(s.name, job.Detector, nil, verilog.Options{SymbolsPerClock: perClock})
	if err != nil {
		return synth.Report{}, err
	}
	var report synth.Report
	var clocks []float64
	for seed := int32(1); seed <= placements; seed++ {
		if report, err = synth.Run(ctx, s.name, files["verilog/"+s.name+".v"], synth.Options{Seed: seed}); err != nil {
			return report, err
		}
		if report.LogicCells == 0 {
			return report, fmt.Errorf("no count of logic cells: %s", report.NotPlaced)
		}
		if clocks = append(clocks, report.ClockMHz); report.ClockMHz == 0 {
			break
		}
	}
	slices.Sort(clocks)
	report.ClockMHz = clocks[len(clocks)/2]
	return report, nil
}

func printTable(lanes []int, all []results) {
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

// judge prints each goal and reports whether all are met.
func judge(all []results) bool {
	allMet := true
	for i, s := range subjects {
		goal := func(met bool, format string, args ...any) {
			verdict := "met"
			if !met {
				verdict, allMet = "MISSED", false
			}
			fmt.Printf("%-7s%s: %s\n", verdict, s.name, fmt.Sprintf(format, args...))
		}
		r := all[i]
		if s.mostCells > 0 {
			goal(r[serial].LogicCells <= s.mostCells, "%d logic cells, at most %d", r[serial].LogicCells, s.mostCells)
		}
		if other := slices.IndexFunc(subjects, func(o subject) bool { return o.name == s.thirdOf }); other >= 0 {
			cells, full := r[serial].LogicCells, all[other][serial].LogicCells
			goal(3*cells <= full, "%.0f%% of the logic cells of %s, at most a third", 100*float64(cells)/float64(full), s.thirdOf)
		}
		if s.leastMHz > 0 {
			goal(r[serial].ClockMHz >= s.leastMHz, "%.1f MHz, at least %.0f", r[serial].ClockMHz, s.leastMHz)
		}
		if r[wide] != nil {
			depth := float64(r[wide].LogicDepth) / float64(r[serial].LogicDepth)
			growth := float64(r[wide].LogicCells*medium)/float64(r[medium].LogicCells*wide) - 1
			goal(depth <= 2, "logic depth at %d a clock is %.2f times that at %d, at most 2", wide, depth, serial)
			goal(growth <= 1.0/3, "cells a symbol grow by %.0f%% from %d to %d a clock, at most a third", 100*growth, medium, wide)
		}
	}
	return allMet
}
