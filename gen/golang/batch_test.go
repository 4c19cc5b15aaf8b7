package golang_test

import (
	"bytes"
	"regexp"
	"testing"

	"github.com/cse-gen/cse-gen/gen/internal/sw/swtest"
)

// Every script has calls for many frames. These designs bar symbols in them.
func TestFramesInLanesTakeKnownSymbols(t *testing.T) {
	designs := append([]swtest.Design{swtest.Burst(t)}, swtest.KnownSymbols(4)...)
	sound := len(designs)
	faults := []struct{ name, right, wrong string }{
		{"unbarred", `v\.bar\(knownSymbol\(i, periods\)\)`, "v.bar(-1)"},
		{"unreached", `len\(head\)\+ages`, "len(head)"},
		{"unpadded", `clear\(codes\[len\(inside\):\]\)`, ""},
	}
	for _, f := range faults {
		faulty := designs[0]
		faulty.Name = f.name
		designs = append(designs, faulty)
	}
	files := program(t, designs)
	for _, f := range faults {
		path := f.name + "/vector_amd64.go"
		faulty := regexp.MustCompile(f.right).ReplaceAll(files[path], []byte(f.wrong))
		if bytes.Equal(faulty, files[path]) {
			t.Fatalf("%s has no %s", path, f.right)
		}
		files[path] = faulty
	}
	driver := build(t, files, nil)
	if len(runKernels(t, swtest.NewScript(t, designs[:sound]), driver)) == 0 {
		t.Skip("this processor has no kernel in which to try the faults")
	}
	for i, f := range faults {
		alone := make([]swtest.Design, sound+i+1)
		alone[sound+i] = designs[sound+i]
		if _, err := swtest.NewScript(t, alone).Run(driver, "avx2"); err == nil {
			t.Errorf("the fault %q changes no output", f.name)
		}
	}
}
