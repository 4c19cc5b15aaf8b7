package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/outdir"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
)

type generateFlags struct {
	folderFlags
	depfile string
}

func newGenerateCommand(a *app) *cobra.Command {
	var flags generateFlags
	cmd := &cobra.Command{
		Use:   "cse-gen SPEC",
		Short: "Generate a verified fixed-point sequence detector for a channel",
		Long: `cse-gen designs a channel-shortening equalizer and a short target for the
channel in SPEC, chooses word lengths, and generates a Viterbi detector in Go,
C and Verilog, with coefficient files, golden vectors and a report. It runs
the generated code on the vectors before it writes anything.

Given a design.json in place of SPEC, it generates the same files from the
stored integers, with no new design.

Exit status: 0 done, 1 a check or a verification failed, 2 bad input or usage.`,
		Example: `  cse-gen init > link.yaml
  cse-gen link.yaml
  cse-gen link.yaml -o build/link --set target.length=4 --require go,verilog,c
  cse-gen link/design.json`,
		Args:              rootArguments,
		ValidArgsFunction: completeSpec,
		RunE:              func(cmd *cobra.Command, args []string) error { return a.generate(cmd, args[0], &flags) },
	}
	flags.register(cmd)
	cmd.Flags().StringVar(&flags.depfile, "depfile", "", "write a Make rule that lists the spec and its data files to `FILE`")
	return cmd
}

// rootArguments tells a misspelt command from a spec.
func rootArguments(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return usageError(cmd, "give a spec; `cse-gen init` prints one to start from")
	}
	if _, err := os.Stat(args[0]); err != nil {
		if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
			return usageError(cmd, "%q is neither a file nor a command; did you mean %s?", args[0], near[0])
		}
		if len(args) > 1 {
			return usageError(cmd, "%q is neither a file nor a command", args[0])
		}
	}
	return arguments("a spec")(cmd, args)
}

func (a *app) generate(cmd *cobra.Command, path string, flags *generateFlags) error {
	job, dir, err := flags.open(a, cmd, path)
	if err != nil {
		return err
	}
	if err := outdir.CheckWritable(dir); err != nil {
		return err
	}
	if err := a.advance(cmd, job, pipeline.Generated); err != nil {
		return err
	}
	var rule *outdir.Depfile
	if flags.depfile != "" {
		if rule, err = outdir.NewDepfile(flags.depfile, dir, job.Files, job.Inputs); err != nil {
			return fmt.Errorf("--depfile: %w", err)
		}
	}
	verdicts, err := flags.verify(a, cmd, job, job.Files)
	if err != nil {
		return err
	}
	if failure := pipeline.Failure(verdicts); failure != nil {
		if err := a.printSummary(job, verdicts, dir, nil); err != nil {
			return err
		}
		return failed(fmt.Errorf("%w\nnothing was written to %s", failure, dir))
	}

	protected := job.Inputs
	if job.Stored && outdir.IsOneOf(filepath.Join(dir, manifest.FileName), protected) {
		protected = nil // generating in place
	}
	changes, err := a.write(cmd, job, dir, protected)
	if err != nil {
		return err
	}
	if rule != nil {
		if err := rule.Write(); err != nil {
			return fmt.Errorf("--depfile: %w", err)
		}
	}
	return a.printSummary(job, verdicts, dir, &changes)
}
