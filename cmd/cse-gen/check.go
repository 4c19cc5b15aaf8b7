package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cse-gen/cse-gen/internal/app/outdir"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
)

func newCheckCommand(a *app) *cobra.Command {
	var flags folderFlags
	cmd := &cobra.Command{
		Use:   "check SPEC",
		Short: "Check that an output folder is what the spec gives",
		Long: `check generates the files in memory and names each one in the output folder
that is changed, missing or left over. It then runs the stored code on the
stored vectors. It writes nothing, and ignores only the tool's version and the
last digits of the floats in design.json.`,
		Example: `  cse-gen check link.yaml
  cse-gen check link.yaml -o rtl/link --require go,verilog,c
  cse-gen check link/design.json`,
		Args:              arguments("a spec"),
		ValidArgsFunction: completeSpec,
		RunE:              func(cmd *cobra.Command, args []string) error { return a.check(cmd, args[0], &flags) },
	}
	flags.register(cmd)
	return cmd
}

type checkResult struct {
	Folder       string              `json:"folder"`
	OK           bool                `json:"ok"`
	Files        int                 `json:"files"`
	Differences  []outdir.Difference `json:"differences"`
	Verification []pipeline.Verdict  `json:"verification"`
	// Mend is the command that brings the folder up to date.
	Mend string `json:"mend,omitempty"`
}

func (a *app) check(cmd *cobra.Command, path string, flags *folderFlags) error {
	job, dir, err := flags.open(a, cmd, path)
	if err != nil {
		return err
	}
	if err := a.advance(cmd, job, pipeline.Generated); err != nil {
		return err
	}
	differences, stored, err := outdir.Compare(dir, job.Files)
	if err != nil {
		return err
	}
	verdicts, err := flags.verify(a, cmd, job, stored)
	if err != nil {
		return err
	}
	result := checkResult{Folder: dir, Files: len(job.Files), Differences: append([]outdir.Difference{}, differences...), Verification: verdicts}
	problem := pipeline.Failure(verdicts)
	if len(differences) > 0 {
		result.Mend = a.mendCommand(path, flags.output)
		advice := "run"
		if slices.ContainsFunc(differences, func(d outdir.Difference) bool { return d.Foreign }) {
			advice = "remove the files marked (*) and run"
		}
		problem = errors.Join(problem, fmt.Errorf("%s is out of date; to mend it, %s:\n  %s", dir, advice, result.Mend))
	}
	result.OK = problem == nil
	if err := a.printCheck(result); err != nil || result.OK {
		return err
	}
	return failed(problem)
}

func (a *app) printCheck(result checkResult) error {
	if a.json {
		return a.printJSON(result)
	}
	if a.quiet && result.OK {
		return nil
	}
	out := sheet{to: a.stdout}
	for _, d := range result.Differences {
		text := filepath.Join(result.Folder, d.Path)
		if d.Detail != "" {
			text += ": " + d.Detail
		}
		if d.Foreign {
			text += " (*)"
		}
		out.row(string(d.Kind), red, text)
	}
	if len(result.Differences) == 0 {
		out.row("up to date", green, fmt.Sprintf("%d files in %s", result.Files, result.Folder))
	}
	out.verdicts(result.Verification)
	return out.flush()
}

func (a *app) mendCommand(path, output string) string {
	words := []string{"cse-gen", shellWord(path)}
	if output != "" {
		words = append(words, "-o", shellWord(output))
	}
	for _, assignment := range a.sets {
		words = append(words, "--set", shellWord(assignment))
	}
	return strings.Join(words, " ")
}

var bareWord = regexp.MustCompile(`^[\w./=,:+@-]+$`)

// shellWord quotes text for a POSIX shell.
func shellWord(text string) string {
	if bareWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
