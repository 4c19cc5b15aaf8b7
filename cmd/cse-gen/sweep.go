package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cse-gen/cse-gen/internal/app/sweep"
)

type sweepFlags struct {
	vary        []string
	front, plot string
	csv         bool
}

func newSweepCommand(a *app) *cobra.Command {
	var flags sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep SPEC --vary KEY=VALUES",
		Short: "Show the trade-off between loss and cost over any keys",
		Long: `sweep designs and quantizes the spec for every combination of the values, on
all cores. Loss is against the full-length Viterbi detector, quantization
included. Cost is the estimated adder and register bits at one symbol a clock.
A point on the Pareto front has no rival that is as good in both and better in
one. A point that fails does not end the sweep.

VALUES is a list (4,6,8), a range (2:6, or with a step 8:14:0.5), or both.`,
		Example: `  cse-gen sweep link.yaml --vary target.length=2:6
  cse-gen sweep link.yaml --vary detector.metric=euclidean,correlation --vary fixed_point.input_bits=4:8 --csv
  cse-gen sweep link.yaml --vary 'target.taps=pr4,epr4,[1,2,1]' --front ser --plot sweep.svg`,
		Args:              arguments("a spec"),
		ValidArgsFunction: completeSpec,
		RunE:              func(cmd *cobra.Command, args []string) error { return a.sweep(cmd, args[0], flags) },
	}
	cmd.Flags().StringArrayVar(&flags.vary, "vary", nil, "a key and its values, as `KEY=VALUES` (repeatable)")
	cmd.Flags().StringVar(&flags.front, "front", string(sweep.Loss), "the `MEASURE` that the Pareto front weighs against cost: loss or ser")
	cmd.Flags().BoolVar(&flags.csv, "csv", false, "print CSV")
	cmd.Flags().StringVar(&flags.plot, "plot", "", "also draw the points to `FILE`, as .svg or .png")
	completeFlag(cmd, "vary", completeKeys)
	completeFlag(cmd, "front", completeWords([]string{string(sweep.Loss), string(sweep.ErrorRate)}))
	return cmd
}

func (a *app) checkSweepFlags(cmd *cobra.Command, flags sweepFlags) error {
	switch front := sweep.Measure(flags.front); {
	case len(flags.vary) == 0:
		return usageError(cmd, "give a key to vary, as in --vary target.length=2:6")
	case front != sweep.Loss && front != sweep.ErrorRate:
		return usageError(cmd, "--front %q is unknown; give %s or %s", front, sweep.Loss, sweep.ErrorRate)
	}
	return a.checkResultFlags(cmd, flags.csv, flags.plot)
}

func (a *app) sweep(cmd *cobra.Command, path string, flags sweepFlags) error {
	if err := a.checkSweepFlags(cmd, flags); err != nil {
		return err
	}
	axes, err := sweep.ParseAxes(flags.vary)
	if err != nil {
		return err
	}
	result, stopped := sweep.Sweep{
		Path: path, Overrides: a.overrides(), Axes: axes, Front: sweep.Measure(flags.front),
		Progress: func(done, total int) { a.progress("%d of %d points", done, total) },
	}.Run(cmd.Context())
	a.endProgress()
	if len(result.Points) == 0 {
		return stopped
	}
	if !slices.ContainsFunc(result.Points, func(p sweep.Point) bool { return p.Err == nil }) {
		return fmt.Errorf("%w\nevery point of the sweep failed; that was the first", result.Points[0].Err)
	}
	a.warnOfPoints(result)
	switch {
	case a.json:
		err = a.printJSON(result)
	case flags.csv:
		err = result.WriteCSV(a.stdout)
	default:
		err = result.WriteTable(a.stdout)
		if slices.ContainsFunc(result.Points, func(p sweep.Point) bool { return p.Loose }) {
			a.note(looseNote)
		}
	}
	if err == nil && flags.plot != "" {
		err = writePlot(flags.plot, result.Chart())
	}
	return errors.Join(err, stopped)
}

// warnOfPoints prints each failure, and each warning at the first point that has it.
func (a *app) warnOfPoints(result sweep.Result) {
	shown := map[string]bool{}
	for _, p := range result.Points {
		if p.Err != nil {
			a.warn(result.Label(p) + " failed: " + p.Err.Error())
		}
		for _, warning := range p.Warnings {
			if !shown[warning] {
				shown[warning] = true
				a.warn(result.Label(p) + ": " + warning)
			}
		}
	}
}
