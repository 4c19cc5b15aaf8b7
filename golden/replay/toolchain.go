package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"strings"

	"github.com/cse-gen/cse-gen/internal/base/scratch"
)

// toolchain is one way to run a back end's code.
type toolchain struct {
	backend, name string
	// program is looked for on PATH.
	program string
	// replay builds the generated code and runs it on the vectors.
	replay func(context.Context, workspace) (Result, error)
	// probe builds and runs a trivial program in the same way, and returns
	// what that printed, which should be probeGreeting.
	probe func(context.Context, workspace) (outcome, error)
}

const probeGreeting = "the tool works"

// firstThatWorks replays with each installed toolchain in turn, until one
// passes or finds a fault in the generated code.
func firstThatWorks(ctx context.Context, install string, toolchains ...toolchain) (Result, error) {
	var causes []string
	for _, t := range toolchains {
		if !t.installed() {
			continue
		}
		result, err := t.try(ctx)
		unusable, ok := errors.AsType[*MissingToolError](err)
		if !ok {
			return result, err
		}
		causes = append(causes, unusable.Cause)
	}
	return Result{}, &MissingToolError{Install: install, Cause: cmp.Or(causes...)}
}

func (t toolchain) installed() bool {
	_, err := exec.LookPath(t.program)
	return err == nil
}

// try blames a failure on the tool only if the trivial program fails too.
func (t toolchain) try(ctx context.Context) (result Result, err error) {
	err = t.inWorkspace(func(w workspace) error {
		result, err = t.replay(ctx, w)
		return err
	})
	_, mismatch := errors.AsType[*MismatchError](err)
	_, unusable := errors.AsType[*MissingToolError](err)
	if err == nil || mismatch || unusable || errors.Is(err, errTooSlow) || ctx.Err() != nil {
		return result, err
	}
	probeErr := t.inWorkspace(func(w workspace) error {
		ran, err := t.probe(ctx, w)
		if err == nil && !strings.Contains(ran.output, probeGreeting) {
			return errors.New("the program printed nothing")
		}
		return err
	})
	switch {
	case ctx.Err() != nil:
		return Result{}, ctx.Err()
	case probeErr != nil:
		return Result{}, &MissingToolError{Cause: fmt.Sprintf("%s cannot build and run even a trivial program: %s", t.name, cause(probeErr))}
	}
	return Result{}, err
}

func (t toolchain) inWorkspace(work func(workspace) error) error {
	dir, err := scratch.New(strings.ToLower(t.backend))
	if err != nil {
		return &MissingToolError{Cause: err.Error()}
	}
	defer dir.Close()
	return work(workspace{dir, t.backend})
}

var complaint = regexp.MustCompile(`(?im)^.*(error|not found|no such file|cannot|denied|requires).*$`)

// cause picks the line of a tool's output that says what is wrong.
func cause(err error) string {
	failure, ok := errors.AsType[*programError](err)
	if !ok {
		return err.Error()
	}
	if failure.output == "" {
		return fmt.Sprintf("%s: %v", failure.program, failure.err)
	}
	line := complaint.FindString(failure.output)
	if line == "" {
		line, _, _ = strings.Cut(failure.output, "\n")
	}
	return strings.TrimSpace(line)
}
