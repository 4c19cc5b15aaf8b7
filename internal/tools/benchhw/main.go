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

	"golang.org/x/sync/errgroup"

	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/app/synth"
)

const paperChannel = `
channel: {model: exponential, decay: 0.5, length: 9}
fixed_point: {input_bits: 6}
`

// subject is a 4-state design. Its goals for one symbol a clock are 0 where it has none.
type subject struct {
	name, spec string
	mostCells  int
	leastMHz   float64
}

var subjects = []subject{
	{"correlation", "noise: {snr_db: 12}\ntarget: {length: 3}\ndetector: {metric: correlation}", 1000, 100},
	{"euclidean", "noise: {snr_db: 12}\ntarget: {length: 3}", 1600, 80},
	{"pam4", "noise: {snr_db: 20}\ntarget: {length: 2}\nsignal: pam4", 0, 0},
}

// The symbols a clock that are compared.
const serial, medium, wide = 1, 8, 32

// placements is how many seeds a core that fits the device is placed with. The
// clock differs by up to 15% between seeds, so their median is given.
const placements = 5

func main() {
	quick := flag.Bool("quick", false, "measure one symbol a clock only")
	flag.Parse()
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
	job, err := pipeline.New(s.name+".yaml", []byte(paperChannel+s.spec))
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
