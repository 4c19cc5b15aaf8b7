// Package release guards what the first release promised: that the files it
// wrote still open and give the same outputs, and that its names still work.
package release

import (
	"bytes"
	"flag"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

const module = "github.com/cse-gen/cse-gen"

var record = flag.String("record", "", "write the lists of names that are missing from testdata, from the `CHECKOUT` of a release")

// root is the checkout under test, tool the command built from it, and work a
// folder that lasts for all tests.
var root, tool, work string

func TestMain(m *testing.M) {
	flag.Parse()
	if root = *record; root == "" {
		root = "../../.."
	}
	var err error
	if work, err = os.MkdirTemp("", "cse-gen-release-"); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(work)
	tool = filepath.Join(work, "cse-gen.exe")
	if output, err := exec.Command("go", "build", "-C", root, "-ldflags=-s -w", "-o", tool, "./cmd/cse-gen").CombinedOutput(); err != nil {
		log.Panicf("go build: %v\n%s", err, output)
	}
	m.Run()
}

// listSources makes the whole checkout an input of these tests. The go command
// does not see what a child process reads, and would repeat a cached pass.
var listSources = sync.OnceValue(func() error {
	return filepath.WalkDir(root, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && entry.Name() == ".git" {
			return fs.SkipDir
		}
		return err
	})
})

// run returns the standard output of a command that must succeed.
func run(t *testing.T, dir string, command ...string) string {
	t.Helper()
	must(t, listSources())
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	cmd.Env = append(cmd.Environ(), "GOWORK=off")
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", strings.Join(command, " "), err, output, &stderr)
	}
	return string(output)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return string(text)
}

func write(t *testing.T, text string, path ...string) {
	t.Helper()
	must(t, os.WriteFile(filepath.Join(path...), []byte(text), 0o666))
}

func testdata(t *testing.T, path ...string) string {
	t.Helper()
	absolute, err := filepath.Abs(filepath.Join("testdata", filepath.Join(path...)))
	must(t, err)
	return absolute
}
