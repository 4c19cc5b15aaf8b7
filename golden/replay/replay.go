// Package replay compiles or simulates the generated code in an output folder
// and runs it on the golden vectors stored there. It leaves the folder as it was.
package replay

import (
	"context"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
)

// Result says what ran and agreed with every vector.
type Result struct {
	// Tool is the compiler or simulator, such as "Icarus Verilog".
	Tool string
	// Kernels lists the code paths that ran, where there are several.
	Kernels []string
}

// MissingToolError means that nothing was run.
type MissingToolError struct {
	// Install says what to install.
	Install string
}

func (e *MissingToolError) Error() string { return "not run: install " + e.Install }

// MismatchError is the first output that differs from the vectors.
type MismatchError struct {
	Backend string
	Set     string
	// Signal is the vector file's name without its extension.
	Signal    string
	Index     int
	Got, Want string
}

func (e *MismatchError) Error() string {
	return fmt.Sprintf("%s: set %s: %s[%d] is %s, and the reference has %s", e.Backend, e.Set, e.Signal, e.Index, e.Got, e.Want)
}

var mismatchLine = regexp.MustCompile(`MISMATCH set=(\S+) signal=(\S+) index=(\d+) got=(\S+) want=(\S+)`)

// run executes a program in dir and returns all that it printed. A MISMATCH
// line becomes a MismatchError whatever the exit status.
func run(ctx context.Context, backend, dir string, env []string, program string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), env...)
	raw, err := cmd.CombinedOutput()
	output := string(raw)
	if ctx.Err() != nil {
		return output, ctx.Err()
	}
	if m := mismatchLine.FindStringSubmatch(output); m != nil {
		index, _ := strconv.Atoi(m[3])
		return output, &MismatchError{Backend: backend, Set: m[1], Signal: m[2], Index: index, Got: m[4], Want: m[5]}
	}
	if err != nil {
		return output, fmt.Errorf("%s: %s failed: %w\n%s", backend, program, err, strings.TrimSpace(output))
	}
	return output, nil
}
