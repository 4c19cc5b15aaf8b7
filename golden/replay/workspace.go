package replay

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cse-gen/cse-gen/internal/base/scratch"
)

// workspace is the temporary folder in which one tool builds one program.
type workspace struct {
	*scratch.Dir
	backend string
}

// sources maps file names to their text.
type sources map[string][]byte

// readSources reads files of one folder. The tools get copies under plain
// names, since they mangle unusual paths.
func readSources(backend, dir string, names ...string) (sources, error) {
	files := sources{}
	for _, name := range names {
		text, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", backend, err)
		}
		files[name] = text
	}
	return files, nil
}

func (w workspace) path(name string) string { return filepath.Join(w.Path, name) }

func (w workspace) write(folder string, files sources) error {
	if err := os.MkdirAll(w.path(folder), 0o700); err != nil {
		return err
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(w.Path, folder, name), text, 0o600); err != nil {
			return err
		}
	}
	return nil
}

// crossSettings are the variables by which a surrounding build aims its tools at
// another machine. What is built here must run here.
var crossSettings = []string{
	"CC", "CXX", "LINK", "AR", "CFLAGS", "CXXFLAGS", "CPPFLAGS", "LDFLAGS", "LDLIBS", "LOADLIBES", "LIBS",
	"MAKEFLAGS", "GNUMAKEFLAGS", "MFLAGS", "MAKELEVEL", "MAKEOVERRIDES", "GOAMD64", "GOARM64", "GOARM", "GO386",
}

// invocation is one run of a program.
type invocation struct {
	args []string
	// dir is the working folder, if that is not the workspace.
	dir string
	env []string
}

// outcome is all that a program printed, and the processor time that it took.
type outcome struct {
	output string
	cpu    time.Duration
}

// programError is a program that could not start, or that ended with a fault.
type programError struct {
	backend, program, output string
	err                      error
}

func (e *programError) Error() string {
	return strings.TrimSpace(fmt.Sprintf("%s: %s failed: %v\n%s", e.backend, e.program, e.err, e.output))
}

func (e *programError) Unwrap() error { return e.err }

var mismatchLine = regexp.MustCompile(`MISMATCH set=(\S+) signal=(\S+) index=(\d+) got=(\S+) want=(\S+)`)

// run turns a MISMATCH line into a MismatchError, whatever the exit status.
func (w workspace) run(ctx context.Context, call invocation) (outcome, error) {
	cmd := w.Command(ctx, call.args[0], call.args[1:]...)
	cmd.Env = slices.DeleteFunc(cmd.Env, func(setting string) bool {
		name, _, _ := strings.Cut(setting, "=")
		return slices.Contains(crossSettings, name)
	})
	if call.dir != "" {
		cmd.Dir = call.dir
		cmd.Env = append(cmd.Env, "TMPDIR="+w.Path, "TMP="+w.Path, "TEMP="+w.Path)
	}
	cmd.Env = append(cmd.Env, call.env...)
	var output strings.Builder
	cmd.Stdout, cmd.Stderr = &output, &output
	err := w.Run(cmd)
	result := outcome{output: strings.ReplaceAll(output.String(), "\r\n", "\n")}
	if ctx.Err() != nil {
		return result, ctx.Err()
	}
	if m := mismatchLine.FindStringSubmatch(result.output); m != nil {
		index, _ := strconv.Atoi(m[3])
		return result, &MismatchError{Backend: w.backend, Set: m[1], Signal: m[2], Index: index, Got: m[4], Want: m[5]}
	}
	if err != nil {
		return result, &programError{w.backend, filepath.Base(call.args[0]), strings.TrimSpace(result.output), err}
	}
	result.cpu = cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	return result, nil
}
