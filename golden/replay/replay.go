// Package replay compiles or simulates the generated code in an output folder
// and runs it on the golden vectors stored there. It leaves the folder as it was.
package replay

import (
	"context"
	"fmt"
)

// Result says what ran and agreed with every vector.
type Result struct {
	// Tool is the compiler or simulator, such as "Icarus Verilog".
	Tool string
	// Kernels lists the code paths that ran, where there are several.
	Kernels []string
}

// MissingToolError means that nothing was run, because no tool is installed or
// because those that are cannot build and run even a trivial program.
type MissingToolError struct {
	// Install says what to install.
	Install string
	// Cause says why the installed tool cannot work. It is empty if there is none.
	Cause string
}

func (e *MissingToolError) Error() string {
	if e.Cause != "" {
		return "not run: " + e.Cause
	}
	return "not run: install " + e.Install
}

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

type noticeKey struct{}

// WithNotice returns a context under which a replay calls notice, with an
// estimate, before a simulation that will take long.
func WithNotice(ctx context.Context, notice func(text string)) context.Context {
	return context.WithValue(ctx, noticeKey{}, notice)
}

func notify(ctx context.Context, format string, args ...any) {
	if notice, _ := ctx.Value(noticeKey{}).(func(string)); notice != nil {
		notice(fmt.Sprintf(format, args...))
	}
}
