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
	var tables summary
	defer tables.print(os.Stdout)
	chosen := slices.DeleteFunc(rows(ctx, work, o, &tables), func(r row) bool { return !o.only.MatchString(r.name) })
	if len(chosen) == 0 {
		return fmt.Errorf("no trial matches %q", o.only)
	}
	var faults []error
	for _, r := range chosen {
		missed, err := r.measure()
		if err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
		faults = append(faults, missed...)
	}
	return errors.Join(faults...)
}

// A row prints its results, adds them to the tables, and returns the goals that it missed.
type row struct {
	name    string
	measure func() (missed []error, err error)
}

func rows(ctx context.Context, work string, o options, tables *summary) (all []row) {
	for _, t := range trials {
		all = append(all, row{t.name, func() ([]error, error) {
			results, err := t.run(ctx, work, o)
			if err != nil {
				return nil, err
			}
			report(os.Stdout, t, results)
			tables.addTrial(t, results)
			return append(judge(t, results), judgeShares(t.name, results)...), nil
		}})
	}
	for _, c := range comparisons {
		all = append(all, row{c.name, func() ([]error, error) {
			results, err := c.run(ctx, work, o)
			if err != nil {
				return nil, err
			}
			c.report(os.Stdout, results[0], results[1])
			tables.addComparison(c, results[0], results[1])
			return append(c.judge(results[0], results[1]), judgeShares(c.name, results[1])...), nil
		}})
	}
	for _, t := range burstTrials {
		all = append(all, row{t.name, func() ([]error, error) {
			results, err := t.run(ctx, work, o)
			if err != nil {
				return nil, err
			}
			t.report(os.Stdout, results)
			tables.addBursts(t, results)
			return t.judge(results), nil
		}})
	}
	return append(all, row{toolTrial, func() ([]error, error) { return runTool(ctx, work, o) }})
}
