package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/outdir"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
)

// folderFlags are the flags of the commands that work on an output folder.
type folderFlags struct {
	output string
	policy pipeline.Policy
}

func (f *folderFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVarP(&f.output, "output", "o", "", "the output folder `DIR` (default: <name> beside the spec)")
	flags.BoolVar(&f.policy.Skip, "no-verify", false, "run no compiler or simulator")
	flags.StringSliceVar(&f.policy.Require, "require", nil, "fail if a tool for any of these back ends is missing or broken: `go,verilog,c`")
	completeFlag(cmd, "output", cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs))
	completeFlag(cmd, "require", completeWords(pipeline.Runnable()))
}

// open is read for the commands that generate the job's own files. It checks
// the flags against the spec.
func (f *folderFlags) open(a *app, cmd *cobra.Command, path string) (job *pipeline.Job, dir string, err error) {
	if job, dir, err = f.read(a, cmd, path); err != nil {
		return nil, "", err
	}
	return job, dir, cmp.Or(job.RefuseImage(), job.CheckPolicy(f.policy))
}

// read opens the spec and names the output folder.
func (f *folderFlags) read(a *app, cmd *cobra.Command, path string) (job *pipeline.Job, dir string, err error) {
	if cmd.Flags().Changed("output") && f.output == "" {
		return nil, "", usageError(cmd, "-o is empty; give a folder")
	}
	if job, err = a.open(cmd, path, pipeline.Opened); err != nil {
		return nil, "", err
	}
	for i, name := range f.policy.Require {
		f.policy.Require[i] = strings.ToLower(strings.TrimSpace(name))
	}
	if dir = f.output; dir == "" {
		dir = defaultFolder(job)
	}
	return job, dir, nil
}

// manifestIn returns the design.json in path, if that is an output folder.
func manifestIn(path string) (string, bool) {
	inside := filepath.Join(path, manifest.FileName)
	_, err := os.Stat(inside)
	return inside, path != "" && err == nil
}

// write puts a job's files into dir, and warns of what a user may not expect there.
func (a *app) write(cmd *cobra.Command, job *pipeline.Job, dir string, protected []string) (outdir.Changes, error) {
	changes, err := outdir.Write(cmd.Context(), dir, job.Files, protected)
	if changes.Replaced != "" {
		a.warn(fmt.Sprintf("%s held the design %q, which %q has replaced. Give each design a folder of its own with -o.", dir, changes.Replaced, job.Spec.Name))
	}
	for _, name := range changes.Kept {
		a.warn(filepath.Join(dir, name) + " is no longer generated, but it was edited or is an input, so it stays.")
	}
	return changes, err
}

// defaultFolder is <name> beside the input, but a design.json that lies in its
// output folder stays there.
func defaultFolder(job *pipeline.Job) string {
	beside := filepath.Dir(job.Spec.File)
	if job.Stored && filepath.Base(job.Spec.File) == manifest.FileName {
		absolute, err := filepath.Abs(beside)
		if err == nil && filepath.Base(absolute) == job.Spec.Name || outdir.Holds(beside) {
			return beside
		}
	}
	return filepath.Join(beside, job.Spec.Name)
}

func (f *folderFlags) verify(a *app, cmd *cobra.Command, job *pipeline.Job, files gen.Files) ([]pipeline.Verdict, error) {
	a.progress("%s: verifying", job.Spec.Name)
	defer a.endProgress()
	f.policy.Notice = a.note
	return job.Verify(cmd.Context(), files, f.policy)
}
