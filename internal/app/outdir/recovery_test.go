package outdir

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
)

// fresh returns the tree of files written to an empty folder.
func fresh(t *testing.T, files gen.Files) map[string]string {
	t.Helper()
	dir := t.TempDir()
	must(t, Copy(dir, files))
	return tree(t, dir)
}

func TestRunsIntoOneFolderTakeTurns(t *testing.T) {
	var outputs []gen.Files
	var trees []map[string]string
	for run := range 3 {
		pairs := []string{fmt.Sprintf("only%d/file", run), "x"}
		for i := range 10 {
			pairs = append(pairs, fmt.Sprintf("shared/%d", i), fmt.Sprint(run))
		}
		outputs = append(outputs, output(pairs...))
		trees = append(trees, fresh(t, outputs[run]))
	}
	for range 30 {
		dir := filepath.Join(t.TempDir(), "out")
		var runs sync.WaitGroup
		for _, files := range outputs {
			runs.Go(func() {
				if _, err := Write(t.Context(), dir, files, nil); err != nil {
					t.Error(err)
				}
			})
		}
		runs.Wait()
		got := tree(t, dir)
		if !slices.ContainsFunc(trees, func(want map[string]string) bool { return maps.Equal(got, want) }) {
			t.Fatalf("the folder is no one run's output: %v", got)
		}
	}
}

func TestAWaitingRunCanBeInterrupted(t *testing.T) {
	// The abandoned wait may still touch the folder, which t.TempDir would count as a fault.
	dir, err := os.MkdirTemp("", "cse-gen-test-")
	must(t, err)
	defer os.RemoveAll(dir)
	turn, err := takeTurn(t.Context(), dir)
	must(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := Write(ctx, dir, output("a", "1"), nil); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
	turn.release()
	write(t, dir, output("a", "1"))
}

// The run is stopped after each of its renames in turn.
func TestTheRunAfterAKilledOneMendsTheFolder(t *testing.T) {
	killed := output("table", "2", "set/b", "2")
	order := []string{"table", "set/b", manifest.FileName}
	next := output("table", "3", "c", "3")
	for _, first := range []bool{true, false} {
		for renames := range 2*len(order) + 1 {
			dir := t.TempDir()
			if !first {
				write(t, dir, output("table", "1", "old/a", "1"))
			}
			f, err := open(dir)
			must(t, err)
			const staging = stagingPrefix + "1"
			must(t, Copy(dir, gen.Files{lockName: nil, staging + "/new0": nil}))
			must(t, f.writeJournal(staging, killed, order))
			must(t, f.root.Close())
			for step := range renames {
				name := order[step/2]
				must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777))
				must(t, os.RemoveAll(filepath.Join(dir, name)))
				if step%2 == 1 {
					must(t, Copy(dir, gen.Files{name: killed[name]}))
				}
			}
			write(t, dir, next)
			if got, want := tree(t, dir), fresh(t, next); !maps.Equal(got, want) {
				t.Errorf("first run %t, %d renames: got %v, want %v", first, renames, got, want)
			}
		}
	}
}

func TestACRLFCheckoutIsNotAnEdit(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, output("c/dropped", "1\n2\n", "c/edited", "1\n2\n"))
	must(t, Copy(dir, gen.Files{"c/dropped": []byte("1\r\n2\r\n"), "c/edited": []byte("1\r\n3\r\n")}))
	if changes := write(t, dir, output()); !slices.Equal(changes.Removed, []string{"c/dropped"}) || !slices.Equal(changes.Kept, []string{"c/edited"}) {
		t.Errorf("got %+v", changes)
	}
}

func TestLinksAreNamedAsTheCause(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, Copy(".", gen.Files{"rtl/keep": nil, "linked/keep": nil, "broken/keep": nil}))
	for link, target := range map[string]string{"linked/verilog": "../rtl", "broken/verilog": "gone", "dangling": "gone"} {
		if err := os.Symlink(target, link); err != nil {
			t.Skip("no symbolic links here: ", err)
		}
	}
	files := output("verilog/core.v", "1")
	for dir, want := range map[string]string{
		"linked":       "verilog is a symbolic link to ../rtl, and cse-gen keeps its files inside",
		"broken":       "verilog is a symbolic link to gone, which does not exist",
		"dangling":     "dangling is a symbolic link to gone, which does not exist",
		"dangling/sub": "dangling is a symbolic link to gone, which does not exist",
		"rtl/keep/sub": "keep is a file where a folder is needed",
	} {
		before := tree(t, ".")
		_, writeErr := Write(t.Context(), dir, files, nil)
		_, _, compareErr := Compare(dir, files)
		for _, err := range []error{writeErr, compareErr} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %q", dir, err, want)
			}
		}
		if !maps.Equal(tree(t, "."), before) {
			t.Errorf("%s: something was written or removed", dir)
		}
	}
}
