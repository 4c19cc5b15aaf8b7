// Command bench runs generated detectors beside GNU Radio's gr-trellis on the
// same samples, one core each, and those with features that it lacks beside plain
// ones. It prints their speeds and error rates, and at the end the tables of
// docs/performance.md. It exits with 1 if the error rates disagree or a speed goal is missed.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"regexp"
	"slices"
)

type options struct {
	only   *regexp.Regexp
	rounds int
	keep   string
	python string
	// cc is the C compiler.
	cc string
}

func main() {
	o := options{only: regexp.MustCompile("")}
	flag.Func("only", "run the trials whose names match this regular expression", func(text string) (err error) {
		o.only, err = regexp.Compile(text)
		return err
	})
	flag.IntVar(&o.rounds, "rounds", 3, "rounds of measurement, of which the fastest counts")
	flag.StringVar(&o.keep, "keep", "", "build in this folder and keep it, for profiling")
	flag.StringVar(&o.python, "python", "/usr/bin/python3", "the Python that has GNU Radio")
	flag.StringVar(&o.cc, "cc", "cc", "the C compiler")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, o)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, o options) error {
	work := o.keep
	if work == "" {
		var err error
		if work, err = os.MkdirTemp("", "cse-gen-bench-"); err != nil {
			return err
		}
		defer os.RemoveAll(work)
	}
	var faults []error
	matched := false
	var tables summary
	defer tables.print(os.Stdout)
	for _, t := range trials {
		if !o.only.MatchString(t.name) {
			continue
		}
		matched = true
		results, err := t.run(ctx, work, o)
		if err != nil {
			return fmt.Errorf("%s: %w", t.name, err)
		}
		report(os.Stdout, t, results)
		tables.addTrial(t, results)
		faults = slices.Concat(faults, judge(t, results), judgeShares(t.name, results))
	}
	for _, c := range comparisons {
		if !o.only.MatchString(c.name) {
			continue
		}
		matched = true
		results, err := c.run(ctx, work, o)
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
		c.report(os.Stdout, results[0], results[1])
		tables.addComparison(c, results[0], results[1])
		faults = slices.Concat(faults, c.judge(results[0], results[1]), judgeShares(c.name, results[1]))
	}
	for _, t := range burstTrials {
		if !o.only.MatchString(t.name) {
			continue
		}
		matched = true
		results, err := t.run(ctx, work, o)
		if err != nil {
			return fmt.Errorf("%s: %w", t.name, err)
		}
		t.report(os.Stdout, results)
		tables.addBursts(t, results)
		faults = append(faults, t.judge(results)...)
	}
	if o.only.MatchString(toolTrial) {
		missed, err := runTool(ctx, work, o)
		return errors.Join(append(append(faults, missed...), err)...)
	}
	if !matched {
		return fmt.Errorf("no trial matches %q", o.only)
	}
	return errors.Join(faults...)
}
