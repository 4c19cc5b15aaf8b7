package outdir

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
)

// output makes files from pairs of name and content, with a manifest that lists them.
func output(pairs ...string) gen.Files {
	files, sums := gen.Files{}, map[string]string{}
	for pair := range slices.Chunk(pairs, 2) {
		files[pair[0]], sums[pair[0]] = []byte(pair[1]), manifest.Checksum([]byte(pair[1]))
	}
	listing, _ := json.Marshal(sums)
	files[manifest.FileName] = []byte(`{"generator": "cse-gen v1", "files": ` + string(listing) + "}")
	return files
}

// tree returns each file's content, and "/" for each folder.
func tree(t *testing.T, dir string) map[string]string {
	t.Helper()
	all := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		all[name] = "/"
		if err == nil && entry.Type().IsRegular() {
			var content []byte
			content, err = os.ReadFile(filepath.Join(dir, name))
			all[name] = string(content)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t *testing.T, dir string, files gen.Files) Changes {
	t.Helper()
	changes, err := Write(t.Context(), dir, files, nil)
	must(t, err)
	return changes
}

func TestWriteReplacesOnlyItsOwnFiles(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "a", "b")
	write(t, dir, output("same", "1", "changed", "2", "old/deep/gone", "3", "shared/gone", "4", "edited", "5"))
	must(t, Copy(dir, gen.Files{"mine": []byte("m"), "shared/mine": []byte("m"), "edited": []byte("m")}))
	past := time.Now().Add(-time.Hour).Truncate(time.Second)
	must(t, os.Chtimes(filepath.Join(dir, "same"), past, past))

	next := output("same", "1", "changed", "6", "new/file", "7")
	changes := write(t, dir, next)
	if want := (Changes{3, 1, []string{"old/deep/gone", "shared/gone"}, []string{"edited"}, ""}); !reflect.DeepEqual(changes, want) {
		t.Errorf("got %+v, want %+v", changes, want)
	}
	want := map[string]string{
		".": "/", "same": "1", "changed": "6", "new": "/", "new/file": "7", manifest.FileName: string(next[manifest.FileName]),
		"mine": "m", "shared": "/", "shared/mine": "m", "edited": "m",
	}
	if got := tree(t, dir); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if info, _ := os.Stat(filepath.Join(dir, "same")); !info.ModTime().Equal(past) {
		t.Error("an unchanged file lost its modification time")
	}
}

func TestFailedWriteLeavesTheFolderWhole(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		name   string
		ctx    context.Context
		next   gen.Files
		inputs []string
		want   string
	}{
		{"interrupt", cancelled, output("a", "new"), nil, "canceled"},
		{"user's file", t.Context(), output("a", "new", "mine", "new"), nil, "mine was not written by cse-gen"},
		{"user's folder", t.Context(), output("a", "new", "sub", "new"), nil, "sub was not written by cse-gen"},
		{"input", t.Context(), output("a", "new"), []string{"a"}, "a is an input"},
		{"file for a folder", t.Context(), output("a", "new", "mine/b", "new"), nil, "mine is a file where a folder is needed"},
		// The last of these fails only after the others have been swapped in.
		{"late fault", t.Context(), output("a", "new", "b/c", "new", "z", "new", "z/z", "new"), nil, "cannot write"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			write(t, ".", output("a", "old", "sub/gone", "old"))
			must(t, os.WriteFile("mine", []byte("m"), 0o666))
			before := tree(t, ".")
			if _, err := Write(c.ctx, ".", c.next, c.inputs); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %s", err, c.want)
			}
			if after := tree(t, "."); !maps.Equal(after, before) {
				t.Errorf("the folder was %v and is %v", before, after)
			}
		})
	}
}

func TestStoredPathsStayInside(t *testing.T) {
	parent := t.TempDir()
	dir, outside := filepath.Join(parent, "out"), filepath.Join(parent, "outside")
	must(t, os.WriteFile(outside, []byte("x"), 0o666))
	stored := output("../outside", "x", filepath.ToSlash(outside), "x", "link/outside", "x")
	must(t, Copy(dir, gen.Files{manifest.FileName: stored[manifest.FileName]}))
	if err := os.Symlink(parent, filepath.Join(dir, "link")); err != nil {
		t.Skip("no symbolic links here: ", err)
	}
	write(t, dir, output("a", "1"))
	if _, err := Write(t.Context(), dir, output("link/outside", "y"), nil); err == nil {
		t.Error("a file was written through a link that leaves the folder")
	}
	if got := tree(t, parent)["outside"]; got != "x" {
		t.Errorf("the file outside holds %q", got)
	}
}

func TestLostManifest(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, output("code", "// "+marker+" 1", "table", "same"))
	must(t, os.WriteFile(filepath.Join(dir, manifest.FileName), []byte(`{"generator": "cse-gen v1", <<<<<<<`), 0o666))
	write(t, dir, output("code", "// "+marker+" 2", "table", "same"))
	if got := tree(t, dir)["code"]; !strings.HasSuffix(got, "2") {
		t.Errorf("the marked file holds %q", got)
	}
}

func TestCompare(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, output("a", "1\n2\n", "b", "1\n", "gone", "x", "same", "x"))
	must(t, Copy(dir, gen.Files{"mine": []byte("m"), "copy": []byte(marker), "b": []byte("1\r\n")}))
	before := tree(t, dir)
	got, stored, err := Compare(dir, output("a", "1\n3\n", "b", "1\n", "new", "x", "same", "x"))
	must(t, err)
	want := []Difference{
		{"a", Changed, "from line 2", false},
		{"b", Changed, "only its line ends, which are CRLF", false},
		{manifest.FileName, Changed, "the checksum of a", false},
		{"new", Missing, "", false},
		{"gone", LeftOver, "", false},
		{"copy", LeftOver, "", true},
	}
	if !slices.Equal(got, want) || string(stored["a"]) != "1\n2\n" || !maps.Equal(tree(t, dir), before) {
		t.Errorf("got %v, want %v; stored %q", got, want, stored)
	}
}

func TestAbandonedStagingIsRemoved(t *testing.T) {
	dir := t.TempDir()
	staging := filepath.Join(dir, stagingPrefix+"1")
	must(t, Copy(staging, gen.Files{"new0": nil}))
	write(t, dir, output())
	if _, err := os.Stat(staging); !errors.Is(err, fs.ErrNotExist) {
		t.Error("it is still there")
	}
}

func TestDepfileLeavesOutAwkwardParents(t *testing.T) {
	for parent, absoluteTarget := range map[string]bool{"R&D": true, "it's": true, "job=linux": false, "a[1]": false} {
		project := filepath.Join(t.TempDir(), parent)
		must(t, Copy(project, gen.Files{"build/keep": nil}))
		t.Chdir(filepath.Join(project, "build"))
		out := filepath.Join(project, "build", "out")
		rule, err := NewDepfile("out.d", out, nil, []string{filepath.Join(project, "a.yaml"), filepath.Join(project, "a.csv")})
		must(t, err)
		if !absoluteTarget {
			out = "out"
		}
		if want := filepath.ToSlash(out) + "/design.json: ../a.yaml ../a.csv\n../a.csv:\n"; string(rule.text) != want {
			t.Errorf("got %q, want %q", rule.text, want)
		}
	}
}

func TestDepfile(t *testing.T) {
	t.Chdir(t.TempDir())
	rule, err := NewDepfile("deps/out.d", "my out", nil, []string{"a#1.yaml", "$x 'y'.csv"})
	must(t, err)
	must(t, rule.Write())
	want := "my\\ out/design.json: a\\#1.yaml $$x\\ 'y'.csv\n$$x\\ 'y'.csv:\n"
	if got := tree(t, ".")["deps/out.d"]; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	for _, name := range []string{"a\nb", "a;b", "a:b", "a*/b", "a=b", `a\`} {
		if _, err := NewDepfile("out.d", "out", nil, []string{name}); err == nil {
			t.Errorf("%q was accepted", name)
		}
	}
	for _, path := range []string{"deps/out.d", "out/design.json", "deps"} {
		if _, err := NewDepfile(path, "out", output(), []string{"deps/out.d"}); err == nil {
			t.Errorf("%s may be overwritten", path)
		}
	}
}
