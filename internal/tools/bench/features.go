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
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/quant"
)

// comparison sets a detector with a feature that GNU Radio lacks beside a plain
// one of ours, on the same samples.
type comparison struct {
	// beside says what the plain detector is.
	name, beside   string
	channel        func() (channel.Channel, error)
	plain, feature recipe
	// goal is the least share of the plain detector's speed in the vector kernels.
	goal float64
}

type recipe struct {
	design design.Options
	fixed  quant.Options
	// known is the symbols in the head of a frame, and in its tail.
	known int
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

// framed returns the recipe with known symbols at both ends of a frame.
func (r recipe) framed() recipe {
	r.known = r.design.TargetLength - 1
	return r
}

// loadable returns the recipe with coefficients that can change at run time.
func (r recipe) loadable() recipe {
	r.fixed.Loadable = true
	return r
}

// patterned returns the recipe with the pattern metric of a disk drive.
func (r recipe) patterned() recipe {
	r.fixed = quant.Options{Metric: quant.Pattern, PatternLength: 5, PredictorLength: new(2)}
	return r
}

func (r recipe) detector(ch channel.Channel) (*quant.Detector, error) {
	float, err := design.New(ch, r.design)
	if err != nil {
		return nil, err
	}
	d, _, err := quant.Quantize(float, r.fixed)
	if err != nil || r.known == 0 {
		return d, err
	}
	n := d.Integers
	n.Head, n.Tail = make([]uint8, r.known), make([]uint8, r.known)
	return quant.New(n)
}

func jitteryDisk() (channel.Channel, error) {
	ch, err := channel.Recording(channel.Perpendicular, 1.5, 0, 1)
	ch.NoiseVariance, ch.Jitter.Sigma = 0.03*0.03, 0.15
	return ch, err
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
	{name: "feedback-4", beside: "8 states", channel: papersChannel, plain: binaryRecipe(4, 0), feature: binaryRecipe(8, 4), goal: 0.5},
	{name: "feedback-4-disk", beside: "8 states", channel: denseDisk, plain: binaryRecipe(4, 0), feature: binaryRecipe(8, 4), goal: 0.5},
	{name: "feedback-4-wide", beside: "8 states", channel: papersChannel, plain: binaryRecipe(4, 0).wide(), feature: binaryRecipe(8, 4).wide()},
	{name: "pattern-4", beside: "4 states", channel: jitteryDisk, plain: binaryRecipe(3, 0), feature: binaryRecipe(3, 0).patterned()},
	{name: "known-16", beside: "16 states", channel: papersChannel, plain: binaryRecipe(5, 0), feature: binaryRecipe(5, 0).framed()},
	{name: "loadable-16", beside: "16 states", channel: papersChannel, plain: binaryRecipe(5, 0), feature: binaryRecipe(5, 0).loadable()},
}

// run returns the results of the plain detector and of the other, each by code path.
func (c comparison) run(ctx context.Context, work string, o options) (results [2][]*result, err error) {
	ch, err := c.channel()
	if err != nil {
		return results, err
	}
	frame, err := received(ch, c.plain.design.Signal)
	if err != nil {
		return results, err
	}
	var fields [2][]contender
	for i, r := range []recipe{c.plain, c.feature} {
		d, err := r.detector(ch)
		if err != nil {
			return results, err
		}
		dir := filepath.Join(work, c.name, []string{"plain", "feature"}[i])
		if fields[i], err = generated(ctx, dir, o.cc, d, d.Codes(frame.I, frame.Q)); err != nil {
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
	fmt.Fprintf(table, "%s\tM/s\tin frames\tplain M/s\tratio\tgoal\terror rate\tplain error rate\t\n", c.name)
	for i, r := range feature {
		goal := "-"
		if c.goalFor(r.path) > 0 {
			goal = fmt.Sprint(c.goal)
		}
		fmt.Fprintf(table, "%s\t%.1f\t%.1f\t%.1f\t%.2f\t%s\t%.3e\t%.3e\t\n",
			r.path, r.bestRate(), r.rates[inFrames], plain[i].bestRate(), r.bestRate()/plain[i].bestRate(), goal, r.errorRate(), plain[i].errorRate())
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
