package replay

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

const (
	cBackend = "c"
	cInstall = "a C compiler (Debian: apt-get install gcc libc6-dev)"
)

// cProbe includes the headers that the generated code does.
const cProbe = `#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) { return puts("` + probeGreeting + `") < 0; }
`

// C compiles the generated C in dir with the first of cc, gcc and clang that
// works, and runs its test program on the vectors: once for the plain C and once
// for the vector C. It ignores CC, which in a firmware build names a compiler
// whose programs cannot run here.
func C(ctx context.Context, dir, name string) (Result, error) {
	files, err := readSources(cBackend, filepath.Join(dir, "c"), name+".h", name+".c", name+"_test.c")
	if err != nil {
		return Result{}, err
	}
	var toolchains []toolchain
	for _, compiler := range []string{"cc", "gcc", "clang"} {
		toolchains = append(toolchains, toolchain{
			backend: cBackend, name: compiler, program: compiler,
			replay: func(ctx context.Context, w workspace) (Result, error) {
				if _, err := replayC(ctx, w, compiler, files, dir); err != nil {
					return Result{}, err
				}
				kernels, err := replayVectorC(ctx, w, compiler, files, dir, name)
				if err != nil {
					return Result{}, err
				}
				return Result{Tool: compiler, Kernels: kernels}, nil
			},
			probe: func(ctx context.Context, w workspace) (outcome, error) {
				return runC(ctx, w, compiler, sources{"probe.c": []byte(cProbe)}, "")
			},
		})
	}
	return firstThatWorks(ctx, cInstall, toolchains...)
}

// replayC is runC for a test program, which must say that it passed.
func replayC(ctx context.Context, w workspace, compiler string, files sources, dir string, flags ...string) (outcome, error) {
	ran, err := runC(ctx, w, compiler, files, dir, flags...)
	if err == nil && !slices.Contains(strings.Fields(ran.output), "PASS") {
		err = fmt.Errorf("%s: the test ended without replaying the vectors:\n%s", cBackend, ran.output)
	}
	return ran, err
}

// runC builds files into a program and runs that in dir.
func runC(ctx context.Context, w workspace, compiler string, files sources, dir string, flags ...string) (outcome, error) {
	if err := w.write(".", files); err != nil {
		return outcome{}, err
	}
	const program = "replay.exe"
	args := append([]string{compiler, "-std=c99", "-O1", "-o", program}, flags...)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if filepath.Ext(name) == ".c" {
			args = append(args, name)
		}
	}
	if _, err := w.run(ctx, invocation{args: args}); err != nil {
		return outcome{}, err
	}
	return w.run(ctx, invocation{args: []string{w.path(program)}, dir: dir})
}
