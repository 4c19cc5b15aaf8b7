package c99_test

import (
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/cse-gen/cse-gen/gen/internal/sw/swtest"
)

var update = flag.Bool("update", false, "rewrite the expected text in testdata")

// The stored text shows a reviewer what a change does to the generated code.
func TestTextOfASmallSoftDetector(t *testing.T) {
	files := generate(t, "link", swtest.Plain(t, 4, 5, 2, 1), nil)
	for _, name := range []string{"link.h", "link.c"} {
		path, got := filepath.Join("testdata", name+".golden"), files["c/"+name]
		if *update {
			if err := os.WriteFile(path, got, 0o644); err != nil {
				t.Fatal(err)
			}
		}
		want, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(got, want) {
			t.Errorf("%s has changed; run go test ./gen/c99 -run TestText -update, and review the difference", path)
		}
	}
}
