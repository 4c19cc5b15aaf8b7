// Package trial supports the tests of the reference and of every back end, with
// random detectors, random inputs, and small cases whose results are known.
package trial

import (
	"flag"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/internal/testenv"
)

// T is the part of testing.T that rapid.T has too.
type T interface {
	Helper()
	Fatalf(format string, args ...any)
	Cleanup(func())
}

// Write stores the files in a new folder that lasts as long as the test.
func Write(t T, all ...gen.Files) string {
	t.Helper()
	dir, err := os.MkdirTemp("", "cse-gen-trial")
	if err != nil {
		t.Fatalf("%v", err)
	}
	t.Cleanup(func() { os.RemoveAll(dir) })
	for _, files := range all {
		for name, content := range files {
			path := filepath.Join(dir, filepath.FromSlash(name))
			if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
				t.Fatalf("%v", err)
			}
			if err := os.WriteFile(path, content, 0o644); err != nil {
				t.Fatalf("%v", err)
			}
		}
	}
	return dir
}

// longFactor multiplies the runs of a property under make test-long.
const longFactor = 10

// rapidFlags guards rapid's settings, which are global.
var rapidFlags sync.Mutex

var givenFlags = sync.OnceValue(func() map[string]bool {
	given := map[string]bool{}
	flag.Visit(func(f *flag.Flag) { given[f.Name] = true })
	return given
})

// Check is rapid.Check with a fixed seed and a given number of runs. The flags
// -rapid.seed and -rapid.checks override both.
func Check(t *testing.T, runs int, property func(*rapid.T)) {
	t.Helper()
	rapidFlags.Lock()
	defer rapidFlags.Unlock()
	if testenv.Thorough() {
		runs *= longFactor
	}
	settings := map[string]string{"rapid.seed": "1", "rapid.checks": strconv.Itoa(runs), "rapid.nofailfile": "true"}
	for name, value := range settings {
		if givenFlags()[name] {
			continue
		}
		if err := flag.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}
