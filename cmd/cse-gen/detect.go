package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/internal/app/detect"
	"github.com/cse-gen/cse-gen/internal/app/errcount"
	"github.com/cse-gen/cse-gen/internal/app/outdir"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/input/samples"
)

type detectFlags struct {
	// samples and symbols say how to read the two files.
	samples, symbols samples.Options
	against          string
	soft             bool
}

func newDetectCommand(a *app) *cobra.Command {
	var flags detectFlags
	cmd := &cobra.Command{
		Use:   "detect SPEC SAMPLES",
		Short: "Stream samples through the fixed-point detector",
		Long: `detect prints one symbol index a line, as many lines as it reads symbol
periods. SAMPLES is a file, or - for standard input, of any length. Its values
are in the channel's units; the detector turns them into codes. The decisions
are those of the generated code. A design.json in place of SPEC saves the time
of the design.`,
		Example: `  cse-gen detect link.yaml samples.csv
  cse-gen detect link/design.json rx.bin --format int8 --against prbs15
  gunzip -c rx.f32.gz | cse-gen detect link.yaml - --format float32 --soft`,
		Args:              arguments("a spec", "a file of samples"),
		ValidArgsFunction: completeSpec,
		RunE:              func(cmd *cobra.Command, args []string) error { return a.detect(cmd, args[0], args[1], flags) },
	}
	cmd.Flags().StringVar(&flags.samples.Format, "format", "", "the `FORMAT` of the samples: "+strings.Join(samples.Formats(), ", "))
	cmd.Flags().StringVar(&flags.samples.Column, "column", "", "the `COLUMN` of a table, by name or number; 2,3 names I and Q")
	cmd.Flags().StringVar(&flags.samples.Variable, "variable", "", "the `NAME` of an array in a .mat or .npz file, or of a sheet")
	cmd.Flags().IntVar(&flags.samples.HeaderBytes, "header-bytes", 0, "pass over the first `N` bytes of a raw file")
	cmd.Flags().BoolVar(&flags.soft, "soft", false, "follow each index with its integer log-likelihood ratios")
	cmd.Flags().StringVar(&flags.against, "against", "", "print the count of errors against `SYMBOLS`, a file or a pattern such as prbs15")
	cmd.Flags().StringVar(&flags.symbols.Variable, "symbols-variable", "", "the `NAME` of the array or the sheet for --against")
	cmd.Flags().StringVar(&flags.symbols.Column, "symbols-column", "", "the `COLUMN` for --against")
	completeFlag(cmd, "format", completeWords(samples.Formats()))
	return cmd
}

func (a *app) detect(cmd *cobra.Command, path, samplesPath string, flags detectFlags) error {
	switch {
	case slices.Contains([]string{".yaml", ".yml", ".json"}, filepath.Ext(samplesPath)):
		return usageError(cmd, "%s looks like a spec; give the spec first, then the samples", samplesPath)
	case flags.soft && flags.against != "":
		return usageError(cmd, "--against prints only a count, so it has no use for --soft")
	case flags.samples.HeaderBytes < 0:
		return usageError(cmd, "--header-bytes cannot be negative")
	case flags.symbols != samples.Options{} && flags.against == "":
		return usageError(cmd, "--symbols-variable and --symbols-column need --against")
	case a.json && flags.against == "":
		return usageError(cmd, "--json needs --against; decisions are printed one a line")
	}
	job, err := a.open(cmd, path, pipeline.Opened)
	if err != nil {
		return err
	}
	if flags.soft && job.Spec.Detector.SoftBits == 0 {
		return job.Spec.Locate(specerr.Errorf("detector.soft_bits", "it is 0, so there are no LLRs for --soft; give 3 to 8"))
	}
	in, name := a.stdin, "standard input"
	if samplesPath != "-" {
		data, err := samples.DataFile(samplesPath)
		if err != nil {
			return err
		}
		file, err := os.Open(data)
		if err != nil {
			return err
		}
		defer file.Close()
		in, name = file, samplesPath
	}
	if flags.against == "" {
		return a.stream(cmd, job, in, name, flags, detect.Printer(a.stdout, flags.soft))
	}

	options := asInSpec(flags.symbols, flags.against, job.Spec, job.Spec.Channel.Capture.Symbols, job.Spec.SymbolOptions())
	pattern, err := samples.ReadPattern(flags.against, job.Spec.Signal, options)
	if err != nil {
		return withFlag(err, "--symbols-")
	}
	counter := errcount.NewCounter(pattern.Pattern, job.Spec.Signal)
	count := func(decisions []uint8, _ []int8) error {
		counter.Add(decisions)
		return nil
	}
	if err := a.stream(cmd, job, in, name, flags, count); err != nil {
		return err
	}
	result, err := counter.Result()
	if job.Spec.Precoding && (err != nil || 4*result.Errors > result.Symbols) {
		a.note("With precoding the decisions are the data before the precoder, so --against must give that data, and not the symbols on the line.")
	}
	if err != nil {
		return fmt.Errorf("--against %s: %w", flags.against, err)
	}
	result.Notes = append(pattern.Notes, result.Notes...)
	lead := cmplxs.MaxAbsIdx(job.Channel.Taps) / job.Channel.SamplesPerSymbol()
	if late := counter.AmongLast(lead); late > 0 {
		result.Notes = append(result.Notes, fmt.Sprintf("The samples end before the strongest tap of the last %s. The count includes %s there, which more samples would likely mend.",
			numfmt.Count(lead, "decision"), numfmt.Count(late, "error")))
	}
	return a.printCount(result)
}

func (a *app) stream(cmd *cobra.Command, job *pipeline.Job, in io.Reader, name string, flags detectFlags, sink detect.Sink) error {
	if err := a.advance(cmd, job, pipeline.Quantized); err != nil {
		return err
	}
	if len(job.Corrections) > 0 && outdir.IsOneOf(name, []string{job.Spec.Path(job.Spec.Channel.Capture.Samples)}) {
		return fmt.Errorf("%s needs the corrections of a front end, which the detector does not make; write the corrected samples with `cse-gen lock SPEC -o locked.npy`, and give those", name)
	}
	if len(job.Corrections) > 0 {
		a.note("The design's capture needed the corrections of a front end, which the detector does not make. These samples must have them already; `cse-gen lock` writes such samples.")
	}
	options := asInSpec(flags.samples, name, job.Spec, job.Spec.Channel.Capture.Samples, job.Spec.SampleOptions())
	options.Format, options.Complex = strings.ToLower(options.Format), job.Detector.Complex
	report, err := job.Detect(cmd.Context(), detect.Input{Reader: in, Name: name, Options: options}, sink)
	if errors.Is(err, samples.ErrNeedsFormat) {
		return fmt.Errorf("%w; give --format", err)
	}
	for _, note := range report.Notes {
		a.note(note)
	}
	for _, warning := range report.Warnings {
		a.warn(warning)
	}
	return withFlag(err, "--")
}

// asInSpec fills in what the flags leave open, if path is the file that the spec names as own.
func asInSpec(flags samples.Options, path string, s *spec.Spec, own string, given samples.Options) samples.Options {
	if own != "" && outdir.IsOneOf(path, []string{s.Path(own)}) {
		flags.Format, flags.HeaderBytes = cmp.Or(flags.Format, given.Format), cmp.Or(flags.HeaderBytes, given.HeaderBytes)
		// The spec's column is one of the spec's array.
		if flags.Variable = cmp.Or(flags.Variable, given.Variable); flags.Variable == given.Variable {
			flags.Column = cmp.Or(flags.Column, given.Column)
		}
	}
	return flags
}

// withFlag names the flag that can mend an error of package samples.
func withFlag(err error, prefix string) error {
	switch {
	case errors.Is(err, samples.ErrColumn):
		return fmt.Errorf("%w, with %scolumn", err, prefix)
	case errors.Is(err, samples.ErrVariable):
		return fmt.Errorf("%w, with %svariable", err, prefix)
	case errors.Is(err, samples.ErrUnnamed):
		return fmt.Errorf("%svariable: %w", prefix, err)
	case errors.Is(err, samples.ErrHeaderBytes):
		return fmt.Errorf("--header-bytes: %w", err)
	}
	return err
}

func (a *app) printCount(result errcount.Result) error {
	if a.json {
		return a.printJSON(struct {
			Errors  int64    `json:"errors"`
			Symbols int64    `json:"symbols"`
			Start   int64    `json:"start"`
			Notes   []string `json:"notes,omitempty"`
		}{result.Errors, result.Symbols, result.Start, result.Notes})
	}
	for _, note := range result.Notes {
		a.note(note)
	}
	_, err := fmt.Fprintln(a.stdout, result)
	return err
}
