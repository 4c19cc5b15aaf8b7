package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/golden/replay"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/outdir"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/base/scratch"
)

// Status is the outcome of running one back end on the vectors.
type Status string

// The outcomes.
const (
	Verified Status = "verified"
	Failed   Status = "failed"
	NotRun   Status = "not run"
)

// Model is the name under which the tool's own integer model is verified.
const Model = "model"

// Verdict says what was run for one back end, and what came of it.
type Verdict struct {
	Backend string   `json:"backend"`
	Status  Status   `json:"status"`
	Tool    string   `json:"tool,omitempty"`
	Kernels []string `json:"kernels,omitempty"`
	// Reason says why it failed or was not run.
	Reason string `json:"reason,omitempty"`
}

// Policy says which back ends to run.
type Policy struct {
	// Skip runs no compiler or simulator. The integer model is always verified.
	Skip bool
	// Require lists the back ends for which a missing or broken tool is a failure.
	Require []string
	// Notice, if set, is given an estimate before a long simulation.
	Notice func(text string)
}

// Runnable lists the formats that are compiled or simulated.
func Runnable() []string {
	var names []string
	for _, b := range backends {
		if b.replay != nil {
			names = append(names, string(b.format))
		}
	}
	return names
}

// CheckPolicy refuses a policy that the job could never meet.
func (j *Job) CheckPolicy(p Policy) error {
	for _, name := range p.Require {
		switch {
		case !slices.Contains(Runnable(), name):
			return fmt.Errorf("--require: %q is unknown; give any of %s", name, strings.Join(Runnable(), ", "))
		case p.Skip:
			return errors.New("--require and --no-verify contradict each other; give one of them")
		case !j.Writes(spec.Format(name)):
			return fmt.Errorf("--require: %s is not among output.formats, so it cannot be run", name)
		}
	}
	return nil
}

// Verify runs the code in files on the vectors in files, all back ends at
// once, in a scratch folder. The error is for a run that was interrupted: a
// back end that fails has that in its Verdict.
func (j *Job) Verify(ctx context.Context, files gen.Files, p Policy) ([]Verdict, error) {
	ctx = replay.WithNotice(ctx, p.Notice)
	var dir *scratch.Dir
	var noRoom error
	if !p.Skip {
		if dir, noRoom = scratch.New("verify"); noRoom == nil {
			defer dir.Close()
			noRoom = outdir.Copy(dir.Path, files)
		}
	}
	chosen := slices.DeleteFunc(slices.Clone(backends), func(b backend) bool { return b.replay == nil || !j.Writes(b.format) })
	verdicts := make([]Verdict, 1+len(chosen))
	var group sync.WaitGroup
	for i, b := range chosen {
		name := string(b.format)
		required := slices.Contains(p.Require, name)
		switch {
		case p.Skip:
			verdicts[1+i] = Verdict{Backend: name, Status: NotRun, Reason: "--no-verify"}
		case !holdsAll(files, j.parts[b.format]):
			verdicts[1+i] = Verdict{Backend: name, Status: NotRun, Reason: "some of its files are missing"}
		case noRoom != nil:
			verdicts[1+i] = judge(name, replay.Result{}, &replay.MissingToolError{Cause: noRoom.Error()}, required)
		default:
			group.Go(func() {
				result, err := b.replay(ctx, dir.Path, j.Spec.Name)
				verdicts[1+i] = judge(name, result, err, required)
			})
		}
	}
	err := interruptible(ctx, func() error { return golden.VerifyModel(j.Detector, j.Sets) })
	verdicts[0] = judge(Model, replay.Result{}, err, true)
	group.Wait()
	return verdicts, ctx.Err()
}

// holdsAll reports whether files has a format's part. A file that their own
// manifest does not list may be absent, since an earlier release wrote fewer.
func holdsAll(files, part gen.Files) bool {
	listing := manifest.Listing(files[manifest.FileName])
	held := 0
	for name := range part {
		_, listed := listing[name]
		if _, ok := files[name]; ok {
			held++
		} else if listed || listing == nil {
			return false
		}
	}
	return held > 0
}

func judge(backend string, result replay.Result, err error, required bool) Verdict {
	if err == nil {
		return Verdict{Backend: backend, Status: Verified, Tool: result.Tool, Kernels: result.Kernels}
	}
	if missing, ok := errors.AsType[*replay.MissingToolError](err); ok {
		reason := cmp.Or(missing.Cause, "install "+missing.Install)
		if required {
			return Verdict{Backend: backend, Status: Failed, Reason: "it is required, and was not run; " + reason}
		}
		return Verdict{Backend: backend, Status: NotRun, Reason: reason}
	}
	reason := err.Error()
	if label, rest, ok := strings.Cut(reason, ": "); ok && strings.EqualFold(label, backend) {
		reason = rest
	}
	return Verdict{Backend: backend, Status: Failed, Reason: reason}
}

// Failure joins the reasons of the verdicts that failed, or is nil.
func Failure(verdicts []Verdict) error {
	var errs []error
	for _, v := range verdicts {
		if v.Status == Failed {
			errs = append(errs, fmt.Errorf("%s: %s", v.Backend, v.Reason))
		}
	}
	return errors.Join(errs...)
}
