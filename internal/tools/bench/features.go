package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"text/tabwriter"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/quant"
)

// comparison sets a detector with a feature that GNU Radio lacks beside a plain
// one of ours, on the same samples.
type comparison struct {
	name           string
	channel        func() (channel.Channel, error)
	plain, feature recipe
	// goal is the least share of the plain detector's speed in the vector kernels.
	goal float64
}

type recipe struct {
	design design.Options
	fixed  quant.Options
}

func binaryRecipe(targetLength, states int) recipe {
	return recipe{
		design: design.Options{Signal: signal.BPSK, TargetLength: targetLength, States: states, EqualizerLength: equalizerTaps},
		fixed:  quant.Options{Metric: quant.Euclidean},
	}
}

// wide returns the recipe with samples whose squared errors need 32-bit lanes.
func (r recipe) wide() recipe {
	r.fixed.SampleBits = 9
	return r
}

func papersChannel() (channel.Channel, error) {
	ch, err := channel.Exponential(0.5, 9, 1)
	return ch.WithSNR(10), err
}

func denseDisk() (channel.Channel, error) {
	ch, err := channel.Recording(channel.Lorentzian, 2.5, 0, 1)
	return ch.WithSNR(10.5), err
}

var comparisons = []comparison{
	{name: "feedback-4", channel: papersChannel, plain: binaryRecipe(4, 0), feature: binaryRecipe(8, 4), goal: 0.5},
	{name: "feedback-4-disk", channel: denseDisk, plain: binaryRecipe(4, 0), feature: binaryRecipe(8, 4), goal: 0.5},
	{name: "feedback-4-wide", channel: papersChannel, plain: binaryRecipe(4, 0).wide(), feature: binaryRecipe(8, 4).wide()},
}

// run returns the results of the plain detector and of the other, each by code path.
func (c comparison) run(ctx context.Context, work string, o options) (results [2][]*result, err error) {
	ch, err := c.channel()
	if err != nil {
		return results, err
	}
	l, err := link.New(ch, c.plain.design.Signal)
	if err != nil {
		return results, err
	}
	var frame link.Frame
	l.Send(&frame, symbols, 1, 0)
	var fields [2][]contender
	for i, r := range []recipe{c.plain, c.feature} {
		float, err := design.New(ch, r.design)
		if err != nil {
			return results, err
		}
		d, _, err := quant.Quantize(float, r.fixed)
		if err != nil {
			return results, err
		}
		dir := filepath.Join(work, c.name, []string{"plain", "feature"}[i])
		if fields[i], err = generated(ctx, dir, d, d.Codes(frame.I, frame.Q)); err != nil {
			return results, err
		}
	}
	for range max(o.rounds, 1) {
		for i, field := range fields {
			for _, each := range field {
				if results[i], err = each.measure(ctx, results[i], frame.Symbols); err != nil {
					return results, err
				}
			}
		}
	}
	if len(results[0]) != len(results[1]) {
		return results, errors.New("only one of the two detectors has vector kernels")
	}
	return results, nil
}

// report prints million symbols a second on the longest buffer.
func (c comparison) report(w io.Writer, plain, feature []*result) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(table, "%s\tM/s\tplain M/s\tratio\tgoal\terror rate\tplain error rate\t\n", c.name)
	for i, r := range feature {
		goal := "-"
		if c.goalFor(r.path) > 0 {
			goal = fmt.Sprint(c.goal)
		}
		fmt.Fprintf(table, "%s\t%.1f\t%.1f\t%.2f\t%s\t%.3e\t%.3e\t\n",
			r.path, r.bestRate(), plain[i].bestRate(), r.bestRate()/plain[i].bestRate(), goal, r.errorRate(), plain[i].errorRate())
	}
	fmt.Fprintln(table)
	table.Flush()
}

func (c comparison) goalFor(path string) float64 {
	if path == "avx512" || path == "avx2" {
		return c.goal
	}
	return 0
}

// judge holds each code path to its goal, and to no more errors than the plain detector makes.
func (c comparison) judge(plain, feature []*result) []error {
	var faults []error
	for i, r := range feature {
		if !(r.errorRate() <= plain[i].errorRate()*(1+rateTolerance)) {
			faults = append(faults, fmt.Errorf("%s, %s: the error rate is %.3e, and the plain detector's is %.3e", c.name, r.path, r.errorRate(), plain[i].errorRate()))
		}
		if ratio, goal := r.bestRate()/plain[i].bestRate(), c.goalFor(r.path); !(ratio >= goal) {
			faults = append(faults, fmt.Errorf("%s, %s: %.2f of the plain detector's speed is below the goal of %g", c.name, r.path, ratio, goal))
		}
	}
	return faults
}
