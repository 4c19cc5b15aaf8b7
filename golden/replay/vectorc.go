package replay

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/cpu"
)

const portableKernel = "portable"

// widestFlags asks for the widest vectors that this processor has. Those of
// arm64, and SSE2, need no flag.
func widestFlags() []string {
	switch {
	case cpu.X86.HasAVX512BW:
		return []string{"-mavx512bw"}
	case cpu.X86.HasAVX2:
		return []string{"-mavx2"}
	}
	return nil
}

// replayVectorC runs the test program on the vector C, after the plain C has
// passed. It returns the kernels of both, or nil if no vector lanes ran.
func replayVectorC(ctx context.Context, w workspace, compiler string, plain sources, dir, name string) ([]string, error) {
	folder, fast := filepath.Join(dir, "c"), name+"_fast"
	if _, err := os.Stat(filepath.Join(folder, fast+".c")); errors.Is(err, fs.ErrNotExist) {
		return nil, nil // The first release wrote none.
	}
	files, err := readSources(cBackend, folder, fast+".h", fast+".c")
	if err != nil {
		return nil, err
	}
	maps.Copy(files, plain)
	// Optimizing the lanes takes far longer than replaying the vectors through them.
	ran, err := replayC(ctx, w, compiler, files, dir, append(widestFlags(), "-O0", "-D"+strings.ToUpper(fast))...)
	if mismatch, ok := errors.AsType[*MismatchError](err); ok {
		mismatch.Backend += " (vector)"
	}
	if err != nil {
		return nil, err
	}
	kernel := kernelsLine.FindStringSubmatch(ran.output)
	switch {
	case kernel == nil:
		return nil, fmt.Errorf("%s: the test passed without running the vector C:\n%s", cBackend, ran.output)
	case kernel[1] == portableKernel:
		return nil, nil
	}
	return []string{kernel[1], portableKernel}, nil
}
