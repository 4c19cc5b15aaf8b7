package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"text/tabwriter"
)

// rateTolerance is how far an error rate may lie from GNU Radio's. Both see the
// same noise, but ours rounds its samples and decides after a finite depth, and
// the 0.05 dB that this may cost is worth about 5%.
const rateTolerance = 0.1

func (r *result) errorRate() float64 { return float64(r.errors) / float64(r.judged) }

func (r *result) bestRate() float64 { return r.rates[buffers[len(buffers)-1]] }

// report prints million symbols a second, and the ratio on the longest buffer.
func report(w io.Writer, t trial, results []*result) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(table, "%s\tmetric\t", t.name)
	for _, buffer := range buffers {
		fmt.Fprintf(table, "M/s at %d\t", buffer)
	}
	fmt.Fprintln(table, "in frames\tratio\tgoal\terror rate\t")
	for i, r := range results {
		fmt.Fprintf(table, "%s\t%s\t", r.path, cmp.Or(r.metric, "-"))
		for _, buffer := range append(slices.Clone(buffers), inFrames) {
			if rate, ok := r.rates[buffer]; ok {
				fmt.Fprintf(table, "%.1f", rate)
			}
			fmt.Fprint(table, "\t")
		}
		goal := "-"
		if i > 0 {
			goal = fmt.Sprint(t.goalFor(r.path, r.metric))
		}
		fmt.Fprintf(table, "%.1f\t%s\t%.3e\t\n", r.bestRate()/results[0].bestRate(), goal, r.errorRate())
	}
	fmt.Fprintln(table)
	table.Flush()
}

// judge compares each result with the first, which is GNU Radio's.
func judge(t trial, results []*result) []error {
	var faults []error
	for _, r := range results[1:] {
		who := fmt.Sprintf("%s, %s, %s", t.name, r.metric, r.path)
		faults = append(faults, judgeAgainst(results[0], r, who, t.goalFor(r.path, r.metric))...)
	}
	return faults
}

// judgeAgainst holds a result to GNU Radio's error rate, and to a multiple of its speed.
func judgeAgainst(rival, r *result, who string, goal float64) (faults []error) {
	if gap := math.Abs(r.errorRate()/rival.errorRate() - 1); !(gap <= rateTolerance) {
		faults = append(faults, fmt.Errorf("%s: the error rate is %.3e, and GNU Radio's is %.3e", who, r.errorRate(), rival.errorRate()))
	}
	if ratio := r.bestRate() / rival.bestRate(); !(ratio >= goal) {
		faults = append(faults, fmt.Errorf("%s: %.1f times GNU Radio's speed is below the goal of %g", who, ratio, goal))
	}
	return faults
}
