package replay

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

const cBackend = "c"

// C compiles the generated C in dir with the first of cc, gcc and clang that is
// installed, and runs its test program on the vectors. It ignores CC, which in
// a firmware build names a compiler whose programs cannot run here.
func C(ctx context.Context, dir, name string) (Result, error) {
	for _, compiler := range []string{"cc", "gcc", "clang"} {
		if path, err := exec.LookPath(compiler); err == nil {
			if err := replayC(ctx, dir, name, path); err != nil {
				return Result{}, err
			}
			return Result{Tool: compiler}, nil
		}
	}
	return Result{}, &MissingToolError{Install: "a C compiler (Debian: apt-get install gcc libc6-dev)"}
}

func replayC(ctx context.Context, dir, name, compiler string) error {
	work, err := os.MkdirTemp("", "cse-gen-c-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(work)
	program, err := filepath.Abs(filepath.Join(work, "replay.exe"))
	if err != nil {
		return err
	}
	source := filepath.Join("c", name)
	if _, err := run(ctx, cBackend, dir, nil, compiler, "-std=c99", "-O1", "-o", program, source+".c", source+"_test.c"); err != nil {
		return err
	}
	output, err := run(ctx, cBackend, dir, nil, program)
	if err == nil && !slices.Contains(strings.Fields(output), "PASS") {
		return fmt.Errorf("%s: the test ended without replaying the vectors:\n%s", cBackend, output)
	}
	return err
}
