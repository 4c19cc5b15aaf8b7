package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/outdir"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/app/provenance"
)

func newCheckCommand(a *app) *cobra.Command {
	var flags folderFlags
	cmd := &cobra.Command{
		Use:   "check SPEC|FOLDER",
		Short: "Check that an output folder is what the spec gives",
		Long: `check generates the files in memory and names each one in the output folder
that is changed, missing or left over. It then runs the stored code on the
stored vectors. It writes nothing, and ignores only the tool's version and the
last digits of the floats in design.json. Given a folder, it checks that against
its own design.json.

If another release wrote the folder, check also says whether the integers and
the outputs are the same, and only the text differs.`,
		Example: `  cse-gen check link.yaml
  cse-gen check link.yaml -o rtl/link --require go,verilog,c
  cse-gen check link`,
		Args:              arguments("a spec or an output folder"),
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
	// OtherRelease is set for a folder that differs, and that another release wrote.
	OtherRelease *provenance.Report `json:"other_release,omitempty"`
	// Mend is the command that brings the folder up to date.
	Mend string `json:"mend,omitempty"`
}

func (a *app) check(cmd *cobra.Command, path string, flags *folderFlags) error {
	if inside, ok := manifestIn(path); ok {
		if !cmd.Flags().Changed("output") {
			flags.output = filepath.Clean(path)
		}
		path = inside
	}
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
		result.OtherRelease, err = provenance.Compare(cmd.Context(), job, provenance.Folder{Stored: stored, Differences: differences, Verdicts: verdicts})
		if err != nil {
			return err
		}
		result.Mend = a.mendCommand(path, flags.output)
		advice := "run"
		if slices.ContainsFunc(differences, func(d outdir.Difference) bool { return d.Foreign }) {
			advice = "remove the files marked (*) and run"
		}
		problem = errors.Join(problem, fmt.Errorf("%s is out of date; to mend it, %s:\n  %s", dir, advice, result.Mend))
		if r := result.OtherRelease; r != nil && !r.SameIntegers && !job.Stored {
			problem = fmt.Errorf("%w\nor, to keep its integers:\n  cse-gen %s", problem, shellWord(filepath.Join(dir, manifest.FileName)))
		}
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
	if result.OtherRelease != nil {
		out.rows("release", describeRelease(result.OtherRelease)...)
	}
	return out.flush()
}

func describeRelease(r *provenance.Report) []string {
	lines := []string{fmt.Sprintf("Another release wrote this folder; it calls itself %q.", r.Generator)}
	if r.OnlyText {
		return append(lines, "The integers and the outputs are the same, and only the text differs.")
	}
	state := map[bool]string{true: "are the same", false: "are not the same"}
	lines = append(lines, fmt.Sprintf("The integers %s. The outputs on the stored vectors %s.", state[r.SameIntegers], state[r.SameOutputs]))
	if len(r.Edited) > 0 {
		const shown = 3
		names := strings.Join(r.Edited[:min(len(r.Edited), shown)], ", ")
		if len(r.Edited) > shown {
			names += fmt.Sprintf(" and %d more", len(r.Edited)-shown)
		}
		lines = append(lines, "Edited or removed since: "+names)
	}
	for _, finding := range r.Findings {
		lines = append(lines, "- "+finding)
	}
	return lines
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
