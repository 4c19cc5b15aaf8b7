package golang

import (
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/internal/sw/swtest"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/quant"
)

var update = flag.Bool("update", false, "rewrite the generated files in internal/fixed")

const fixedFolder = "internal/fixed"

// smallSoftDesign uses all of the fixed files that one design can.
func smallSoftDesign(t *testing.T) (*source, gen.Files) {
	t.Helper()
	d := swtest.Changed(t, swtest.Plain(t, 4, 5, 24, 16), func(n *quant.Integers) { n.Head, n.Tail, n.Priors = []uint8{0, 1}, []uint8{1}, true })
	codes := make([]int16, 47)
	for n := range codes {
		codes[n] = int16(n*n*n*29%97 - 48)
	}
	set, err := golden.Reference(d, codes)
	if err != nil {
		t.Fatal(err)
	}
	set.Name = "short"
	frames, priors := golden.Set{Name: "frames"}, []int8{-128, 9, 0, -3, 127, 14, -15, 2, 1}
	for _, length := range []int{1, len(priors)} {
		frames.AddFrame(d, nil, codes[:length], priors[:length])
	}
	if frames, err = golden.Expect(d, frames); err != nil {
		t.Fatal(err)
	}
	sets := []golden.Set{set, frames}
	s, err := newSource("fixed", d, golden.Names(sets))
	if err != nil {
		t.Fatal(err)
	}
	return s, golden.Files(d, sets)
}

// The generated half of package fixed is also the text golden of this back end.
func TestGeneratedHalfOfPackageFixed(t *testing.T) {
	s, want := smallSoftDesign(t)
	var halves []file
	for _, f := range s.files() {
		if f.parts = slices.DeleteFunc(f.parts, func(p part) bool { return p.generate == nil }); len(f.parts) > 0 {
			f.doc = nil
			halves = append(halves, f)
		}
	}
	texts, err := s.render(halves)
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range texts {
		want["generated_"+name] = text
	}
	for name, text := range want {
		path := filepath.Join(fixedFolder, name)
		if *update {
			if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
				t.Fatal(err)
			}
			if err := os.WriteFile(path, text, 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if stored, err := os.ReadFile(path); err != nil || !bytes.Equal(stored, text) {
			t.Errorf("%s is out of date; run go test ./gen/golang -run TestGeneratedHalf -update, and review the change", path)
		}
	}
}

func TestEveryFixedFileIsUsedAndHeldToGo121(t *testing.T) {
	s, _ := smallSoftDesign(t)
	files := s.files()
	for _, d := range []*quant.Detector{
		swtest.Reduced(t, 1, 4, 5, 3, 2, 1), swtest.Changed(t, swtest.Plain(t, 4, 0, 2, 1), func(n *quant.Integers) { n.Precoding = true }),
		swtest.Changed(t, swtest.Plain(t, 4, 0, 2, 1), func(n *quant.Integers) { n.Loadable = true }),
		swtest.Changed(t, swtest.Plain(t, 4, 0, 2, 1), func(n *quant.Integers) { n.BlockLength = 8 }),
	} {
		other, err := newSource("other", d, nil)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, other.files()...)
	}
	entries, err := fixedSources.ReadDir(fixedFolder)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		name := entry.Name()
		if strings.HasPrefix(name, "doc") || strings.HasPrefix(name, "generated_") {
			continue
		}
		if text, err := fixed(name).text(); err != nil || !bytes.HasPrefix(text, []byte("//go:build go1.21")) {
			t.Errorf("%s does not begin with //go:build go1.21: %v", name, err)
		}
		uses := func(f file) bool { return slices.ContainsFunc(f.parts, func(p part) bool { return p.fixed == name }) }
		if !slices.ContainsFunc(files, uses) {
			t.Errorf("%s is part of no generated file", name)
		}
	}
}
