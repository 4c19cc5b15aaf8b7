package main

import (
	"context"
	"fmt"
	"math"

	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/app/synth"
	"github.com/cse-gen/cse-gen/quant"
)

// blockSubject is a design in overlapping blocks. It runs at wide symbols a
// clock without back-pressure, beside a serial core of the same integers.
type blockSubject struct {
	name, spec string
	// mostCells is the goal for each symbol.
	mostCells int
}

var blockSubjects = []blockSubject{
	{"correlation_blocks", paperChannel + "noise: {snr_db: 12}\ntarget: {length: 3}\ndetector: {metric: correlation, block_length: auto}", 750},
	{"pam4_feedback_blocks", pam4 + "target: {length: 6}\ndetector: {states: 2, block_length: auto}", 1100},
}

const (
	// longestPathRatio is the goal for the path in the cell library, over that of the serial core.
	longestPathRatio = 1.2
	// lossTolerancedB is how far the simulated loss of the blocks may lie from the budget's.
	lossTolerancedB = 0.02
	// simulatedSymbols gives each design some thousands of errors.
	simulatedSymbols = 2e7
)

type blockResult struct {
	detector             *quant.Detector
	sheet                verilog.Description
	cells                synth.Report
	wide, serial         synth.LibraryReport
	budgetdB, measureddB float64
}

func (s blockSubject) measure(ctx context.Context, library synth.Library) (r blockResult, err error) {
	job, err := quantized(ctx, s.name, s.spec)
	if err != nil {
		return r, err
	}
	endless := job.Detector.Integers
	endless.BlockLength, endless.BlockOverlap = 0, 0
	serialDetector, err := quant.New(endless)
	if err != nil {
		return r, err
	}
	r.detector, r.budgetdB = job.Detector, job.Budget.Blocks
	if r.measureddB, err = simulatedLoss(ctx, job, serialDetector); err != nil {
		return r, err
	}
	options := verilog.Options{SymbolsPerClock: wide, NoBackPressure: true}
	if r.sheet, err = verilog.Describe(job.Detector, options); err != nil {
		return r, err
	}
	wideCore, err := core(s.name, job.Detector, options)
	if err != nil {
		return r, err
	}
	serialCore, err := core(s.name, serialDetector, verilog.Options{NoBackPressure: true})
	if err != nil {
		return r, err
	}
	if r.cells, err = inICE40(ctx, s.name, wideCore); err != nil {
		return r, err
	}
	if r.serial, err = synth.RunLibrary(ctx, s.name, serialCore, library, synth.Options{}); err != nil {
		return r, err
	}
	r.wide, err = synth.RunLibrary(ctx, s.name, wideCore, library, synth.Options{})
	return r, err
}

// simulatedLoss sends the same noise through the detector with and without its
// blocks, and returns the dB between their Q factors.
func simulatedLoss(ctx context.Context, job *pipeline.Job, endless *quant.Detector) (float64, error) {
	counts, err := ber.Simulate(ctx, job.Channel, []*ber.Receiver{ber.Fixed(endless), ber.Fixed(job.Detector)},
		ber.Options{Symbols: simulatedSymbols, Errors: simulatedSymbols, Seed: 1})
	if err != nil {
		return 0, err
	}
	return 20 * math.Log10(math.Erfcinv(2*counts[0].SER)/math.Erfcinv(2*counts[1].SER)), nil
}

func printBlocks(all []blockResult) {
	if len(all) == 0 {
		return
	}
	fmt.Println("| Design | Block + overlap | Logic cells | Cells a symbol | Memory bits | Block RAMs | Latency | mm² a symbol | Serial mm² | Path, ns | Serial path, ns |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|")
	for i, r := range all {
		fmt.Printf("| %s | %d + %d | %d | %.0f | %d | %d | %d | %.3f | %.3f | %.2f | %.2f |\n", blockSubjects[i].name,
			r.detector.BlockLength, r.detector.BlockOverlap, r.cells.LogicCells, float64(r.cells.LogicCells)/wide, r.sheet.MemoryBits, r.cells.BlockRAMs,
			r.sheet.LatencyClocks, r.wide.Area/wide/1e6, r.serial.Area/1e6, r.wide.LongestPathNs, r.serial.LongestPathNs)
	}
	fmt.Println()
}

func (j *judge) blocks(all []blockResult) {
	for i, r := range all {
		s, ratio := blockSubjects[i], r.wide.LongestPathNs/r.serial.LongestPathNs
		j.goal(s.name, r.cells.LogicCells <= s.mostCells*wide, "%.0f logic cells a symbol, at most %d", float64(r.cells.LogicCells)/wide, s.mostCells)
		j.goal(s.name, ratio <= longestPathRatio, "the longest path is %.2f times the serial core's, at most %.1f", ratio, longestPathRatio)
		j.goal(s.name, math.Abs(r.measureddB-r.budgetdB) <= lossTolerancedB,
			"the blocks lose %.4f dB in simulation and %.4f dB in the budget, at most %.2f apart", r.measureddB, r.budgetdB, lossTolerancedB)
	}
}
