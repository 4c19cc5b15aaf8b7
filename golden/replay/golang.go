package replay

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

const (
	goBackend = "go"
	goInstall = "Go 1.21 or later, from https://go.dev/dl"
)

// goFiles are the generated files. Designs without kernels lack the last three.
// Any other file in the folder is the user's, and may need the user's module.
var goFiles = []string{
	"detector.go", "detector_test.go", "arithmetic.go", "vector_other.go",
	"vector_amd64.go", "kernels_amd64.go", "kernels_amd64.s",
}

var (
	kernelsLine  = regexp.MustCompile(`KERNELS (.+)`)
	failedKernel = regexp.MustCompile(`MISMATCH .* kernel=(\S+)`)
	oldToolchain = regexp.MustCompile(`module requires Go \d`)
)

// Go builds the generated package in dir and replays the vectors through each
// kernel that the processor has. It builds a copy in a module of its own, so it
// needs no network and ignores any module or workspace around dir.
func Go(ctx context.Context, dir, name string) (Result, error) {
	tool, err := exec.LookPath("go")
	if err != nil {
		return Result{}, &MissingToolError{Install: goInstall}
	}
	work, err := os.MkdirTemp("", "cse-gen-go-")
	if err != nil {
		return Result{}, err
	}
	defer os.RemoveAll(work)
	if work, err = filepath.Abs(work); err != nil {
		return Result{}, err
	}
	// Go ignores a go.mod that lies directly in its temporary folder.
	module := filepath.Join(work, "module")
	if err := copyModule(module, dir, name); err != nil {
		return Result{}, err
	}

	env := []string{
		"GO111MODULE=on", "GOWORK=off", "GOFLAGS=-mod=mod", "GOPROXY=off", "GOTOOLCHAIN=local",
		"GOOS=" + runtime.GOOS, "GOARCH=" + runtime.GOARCH, "GOTMPDIR=" + work,
	}
	program := filepath.Join(work, "replay.exe")
	if output, err := run(ctx, goBackend, module, env, tool, "test", "-c", "-vet=off", "-ldflags=-s -w", "-o", program); err != nil {
		if oldToolchain.MatchString(output) {
			return Result{}, &MissingToolError{Install: goInstall}
		}
		return Result{}, err
	}
	output, err := run(ctx, goBackend, dir, nil, program, "-test.run=^TestGolden$", "-test.v")
	var mismatch *MismatchError
	if m := failedKernel.FindStringSubmatch(output); m != nil && errors.As(err, &mismatch) {
		mismatch.Backend += " (" + m[1] + ")"
	}
	if err != nil {
		return Result{}, err
	}
	ran := kernelsLine.FindStringSubmatch(output)
	if ran == nil {
		return Result{}, fmt.Errorf("%s: the test passed without replaying the vectors:\n%s", goBackend, output)
	}
	return Result{Tool: "go test", Kernels: strings.Fields(ran[1])}, nil
}

func copyModule(to, from, name string) error {
	if err := os.Mkdir(to, 0o700); err != nil {
		return err
	}
	for _, file := range goFiles {
		text, err := os.ReadFile(filepath.Join(from, file))
		if errors.Is(err, fs.ErrNotExist) && strings.Contains(file, "_amd64") {
			continue
		}
		if err != nil {
			return fmt.Errorf("%s: %w", goBackend, err)
		}
		if err := os.WriteFile(filepath.Join(to, file), text, 0o600); err != nil {
			return err
		}
	}
	return os.WriteFile(filepath.Join(to, "go.mod"), []byte("module generated.test/"+name+"\n\ngo 1.21\n"), 0o600)
}
