package main

import (
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cse-gen/cse-gen/internal/app/berstudy"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/fec"
)

type berFlags struct {
	snr, plot       string
	compare         []string
	errors, symbols float64
	seed            uint64
	redesign, csv   bool
	deep            bool
	fec             string
	interleave      int
}

func newBerCommand(a *app) *cobra.Command {
	var flags berFlags
	cmd := &cobra.Command{
		Use:   "ber SPEC",
		Short: "Simulate error rates and set them beside the prediction",
		Long: `ber sends seeded random symbols through the channel and runs each receiver on
the same noise. It uses all cores, and the result does not depend on their
number. Intervals allow for bursts. Ctrl-C keeps the points that are finished.

Receivers for --compare:
  fixed       the fixed-point detector, bit for bit as generated
  float       the same design before quantization
  monic, ...  another method or a named target, unquantized; monic:5 has 5 taps
  linear      a linear equalizer of the same length, and a slicer
  dfe         a decision-feedback equalizer with as many forward taps
  full        the Viterbi detector on the whole channel, up to 65,536 states
  bcjr        exact probabilities on the design's target
  full-bcjr   exact probabilities on the whole channel

The last two, and fixed with detector.soft_bits, also get an information rate.

--deep pushes the noise towards each receiver's error events, and weighs the
errors that it then makes. It reaches rates such as 1e-15 in seconds. Its count
of errors is the effective sample size, and it stops at a point where the trials
support no figure.

--fec adds the lengths of the bursts of errors, and the share of the codewords of
a Reed-Solomon code that fail. That is counted where enough of them do, and else
worked out from the bursts. It raises the default of --errors to 100000.`,
		Example: `  cse-gen ber link.yaml --snr 6:14:2
  cse-gen ber link.yaml --snr 8:12 --compare fixed,monic,dfe,full --plot ber.svg
  cse-gen ber link.yaml --snr 16:20 --deep
  cse-gen ber link.yaml --snr 16:18 --fec kp4 --interleave 4
  cse-gen ber link.yaml --snr 8 --set detector.soft_bits=6 --compare fixed,full-bcjr`,
		Args:              arguments("a spec"),
		ValidArgsFunction: completeSpec,
		RunE:              func(cmd *cobra.Command, args []string) error { return a.ber(cmd, args[0], flags) },
	}
	set := cmd.Flags()
	set.StringVar(&flags.snr, "snr", "", "the SNRs in `DB`: a list (6,8), a range (6:14:2), or both (default: the spec's)")
	set.StringSliceVar(&flags.compare, "compare", []string{berstudy.FixedPoint}, "the `RECEIVERS` to run, separated by commas")
	set.Float64Var(&flags.errors, "errors", 1000, "end a point once every receiver has made `N` errors; 0 for no such limit")
	set.Float64Var(&flags.symbols, "symbols", 1e8, "end a point after `N` symbols")
	set.Uint64Var(&flags.seed, "seed", 0, "`N` chooses the symbols and the noise (default: golden.seed)")
	set.BoolVar(&flags.redesign, "redesign", false, "design anew at each SNR, instead of keeping the spec's design as hardware would")
	set.BoolVar(&flags.deep, "deep", false, "sample by importance, for rates that plain simulation cannot reach")
	set.StringVar(&flags.fec, "fec", "", "also give bursts, and the codeword error ratio of `CODE`: kp4, kr4 or n,k,bits")
	set.IntVar(&flags.interleave, "interleave", 1, "deal the code's symbols to `N` codewords in turn")
	set.BoolVar(&flags.csv, "csv", false, "print CSV")
	set.StringVar(&flags.plot, "plot", "", "also draw the curves to `FILE`, as .svg or .png")
	completeFlag(cmd, "compare", completeWords(berstudy.Names()))
	completeFlag(cmd, "fec", completeWords(fec.Names()))
	return cmd
}

// study checks the flags and returns the part of the study that they decide.
func (f *berFlags) study(cmd *cobra.Command) (study berstudy.Study, err error) {
	const mostSymbols = 1e15
	count := func(v float64) bool { return v >= 0 && v <= mostSymbols && v == math.Trunc(v) }
	switch {
	case !count(f.symbols) || f.symbols == 0:
		return study, usageError(cmd, "--symbols %g is not possible; give a whole number from 1 to %g", f.symbols, mostSymbols)
	case !count(f.errors):
		return study, usageError(cmd, "--errors %g is not possible; give a whole number, or 0 for no limit", f.errors)
	case len(f.compare) == 0:
		return study, usageError(cmd, "--compare needs a receiver, such as fixed")
	}
	for i, name := range f.compare {
		f.compare[i] = strings.ToLower(strings.TrimSpace(name))
		if _, err := (berstudy.Setup{}).Contender(f.compare[i]); err != nil {
			return study, usageError(cmd, "--compare: %w", err)
		}
		if slices.Contains(f.compare[:i], f.compare[i]) {
			return study, usageError(cmd, "--compare names %s twice", f.compare[i])
		}
	}
	study = berstudy.Study{Redesign: f.redesign, Deep: f.deep, Errors: int64(f.errors), Symbols: int64(f.symbols), Seed: f.seed}
	if cmd.Flags().Changed("snr") {
		if study.SNRs, err = berstudy.ParseSNRs(f.snr); err != nil {
			return study, usageError(cmd, "--snr: %w", err)
		}
	}
	if study.Code, err = f.code(cmd); study.Code != nil && !cmd.Flags().Changed("errors") {
		study.Errors = errorsForCode
	}
	return study, err
}

// errorsForCode fill some 10,000 codewords where one in a hundred fails.
const errorsForCode = 100_000

// code returns nil without --fec.
func (f *berFlags) code(cmd *cobra.Command) (*fec.Code, error) {
	given := cmd.Flags().Changed
	switch {
	case !given("fec") && given("interleave"):
		return nil, usageError(cmd, "--interleave needs a code; give --fec too")
	case !given("fec"):
		return nil, nil
	case f.deep:
		return nil, usageError(cmd, "--fec needs a stream of errors, which --deep does not make; give one of the two")
	case f.interleave < 1 || f.interleave > fec.MaxInterleave:
		return nil, usageError(cmd, "--interleave %d is not possible; give 1 to %d", f.interleave, fec.MaxInterleave)
	}
	code, err := fec.Parse(f.fec)
	if err != nil {
		return nil, usageError(cmd, "--fec: %w", err)
	}
	code.Interleave = f.interleave
	return &code, nil
}

// joinSpec adds what the spec decides to a study.
func joinSpec(study *berstudy.Study, job *pipeline.Job, names []string) error {
	if s := job.Spec.Signal; study.Code != nil && s.Bits() == 0 {
		return job.Spec.Locate(specerr.Errorf("signal", "%s has no bit labels, so it carries no code symbols; leave out --fec", s))
	}
	study.Channel = job.Channel
	if study.SNRs == nil {
		study.SNRs = []float64{numfmt.Round(job.Channel.SNRdB(), 6)}
	}
	setup := berstudy.Setup{
		Options: pipeline.DesignOptions(job.Spec), Quant: job.QuantOptions(),
		Design: job.Design, Detector: job.Detector, Budget: job.Budget, Recorded: job.TrainedOnCapture(),
	}
	for _, name := range names {
		contender, err := setup.Contender(name)
		if err != nil {
			return err
		}
		study.Contenders = append(study.Contenders, contender)
	}
	return nil
}

// berResult is the JSON that ber prints.
type berResult struct {
	Name        string           `json:"name"`
	Seed        uint64           `json:"seed"`
	Redesign    bool             `json:"redesign"`
	Deep        bool             `json:"deep,omitempty"`
	Code        *fec.Code        `json:"fec,omitempty"`
	Interrupted bool             `json:"interrupted"`
	Points      []berstudy.Point `json:"points"`
}

func (a *app) ber(cmd *cobra.Command, path string, flags berFlags) error {
	study, err := flags.study(cmd)
	if err != nil {
		return err
	}
	if err := a.checkResultFlags(cmd, flags.csv, flags.plot); err != nil {
		return err
	}
	goal := pipeline.Designed
	if slices.Contains(flags.compare, berstudy.FixedPoint) {
		goal = pipeline.Quantized
	}
	job, err := a.open(cmd, path, goal)
	if err != nil {
		return err
	}
	if !cmd.Flags().Changed("seed") {
		study.Seed = job.Spec.Golden.Seed
	}
	if err := joinSpec(&study, job, flags.compare); err != nil {
		return err
	}
	a.explainSNRs(cmd, job)
	if job.Detector != nil && job.Detector.Framed() {
		a.note("ber sends one endless stream, so frame.head, frame.tail and detector.priors take no part. Its rates are those far from the ends of a frame, without priors.")
	}
	if job.TrainedOnCapture() && !study.Redesign {
		a.warn("ber simulates the fitted linear channel, which lacks what the pattern metric has learned from the capture. Judge this detector by the held-out count, or by cse-gen detect.")
	}
	a.follow(&study, job.Spec.Signal.Bits(), flags.csv)

	points, stopped := study.Run(cmd.Context())
	a.endProgress()
	stopped = job.Spec.Locate(stopped)
	if len(points) == 0 {
		return stopped
	}
	if a.json {
		err = a.printJSON(berResult{job.Spec.Name, study.Seed, study.Redesign, study.Deep, study.Code, stopped != nil, points})
	} else if !flags.csv {
		if study.Code != nil {
			err = berstudy.WriteCodeTables(a.stdout, *study.Code, points)
		}
		if slices.ContainsFunc(points, func(p berstudy.Point) bool { return p.Loose }) {
			a.note(looseNote)
		}
		if slices.ContainsFunc(points, func(p berstudy.Point) bool { return p.Loose && p.Errors == 0 }) {
			a.note("Where no error was counted either, give more --symbols, or try --deep.")
		}
		if slices.ContainsFunc(points, func(p berstudy.Point) bool { return p.FEC != nil && p.FEC.Loose }) {
			a.note(looseCodeNote)
		}
		if slices.ContainsFunc(points, func(p berstudy.Point) bool { return p.FEC != nil && p.FEC.Model == nil && p.FEC.Failed == 0 }) {
			a.note("Where errors are too few to show their bursts, the CER is only a bound. Give a lower --snr, or more --symbols and --errors.")
		}
	}
	if err == nil && flags.plot != "" {
		err = writePlot(flags.plot, berstudy.Chart(job.Spec.Name, points))
	}
	return errors.Join(err, stopped)
}

// follow shows a study's progress, and prints each row of a table or of CSV as
// soon as it is known.
func (a *app) follow(study *berstudy.Study, bitsPerSymbol int, csv bool) {
	var shown time.Time
	study.Progress = func(snr float64, symbols, fewestErrors int64) {
		if time.Since(shown) > 100*time.Millisecond {
			a.progress("%.4g dB: %d errors in %d symbols", snr, fewestErrors, symbols)
			shown = time.Now()
		}
	}
	if a.json {
		return
	}
	write := berstudy.TableWriter(a.stdout, bitsPerSymbol)
	if csv {
		write = berstudy.CSVWriter(a.stdout)
	}
	study.Finished = func(points []berstudy.Point) error {
		a.endProgress()
		return write(points)
	}
}

const looseNote = "~ marks a loose prediction: the sum over error events may be far off there, and a short simulation could not settle it."

const looseCodeNote = "~ marks a loose CER: bursts too rare to have been seen may decide it, so go by the interval. More --symbols narrow that."
