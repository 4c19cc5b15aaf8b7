// Package e2e tests the built command as users meet it: installed, inside
// their builds, and through the commands in the docs.
package e2e

import (
	"errors"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/cse-gen/cse-gen"

// root is the repository, and bin the folder of the command built from it.
var root, bin string

func TestMain(m *testing.M) {
	var err error
	if root, err = filepath.Abs("../../.."); err != nil {
		log.Fatal(err)
	}
	if bin, err = os.MkdirTemp("", "cse-gen-e2e-"); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(bin)
	if output, err := exec.Command("go", "build", "-o", bin, module+"/cmd/cse-gen").CombinedOutput(); err != nil {
		log.Panicf("go build: %v\n%s", err, output)
	}
	m.Run()
}

// shell runs commands in one folder, with cse-gen on its PATH.
type shell struct {
	t   *testing.T
	dir string
	env []string
}

// newShell starts in an empty folder outside the repository. The flags of a
// make that runs these tests must not reach the examples' makes.
func newShell(t *testing.T) *shell {
	return &shell{t, t.TempDir(), []string{"PATH=" + bin + string(os.PathListSeparator) + os.Getenv("PATH"), "MAKEFLAGS="}}
}

func (s *shell) with(env ...string) *shell { return &shell{s.t, s.dir, slices.Concat(s.env, env)} }

func (s *shell) in(dir string) *shell { return &shell{s.t, s.path(dir), s.env} }

func (s *shell) path(name string) string { return filepath.Join(s.dir, name) }

// try runs a script with the arguments as $1 and on, and returns all that it
// printed and its exit status.
func (s *shell) try(script string, args ...string) (string, int) {
	s.t.Helper()
	cmd := exec.CommandContext(s.t.Context(), "sh", slices.Concat([]string{"-ec", script, "sh"}, args)...)
	cmd.Dir = s.dir
	cmd.Env = append(cmd.Environ(), s.env...)
	output, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		s.t.Fatal(err)
	}
	return string(output), cmd.ProcessState.ExitCode()
}

// run is try for a script that must succeed.
func (s *shell) run(script string, args ...string) string {
	s.t.Helper()
	output, status := s.try(script, args...)
	if status != 0 {
		s.t.Fatalf("%s %q: exit status %d\n%s", script, args, status, output)
	}
	return output
}

func (s *shell) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *shell) write(name, content string) {
	s.t.Helper()
	s.must(os.MkdirAll(filepath.Dir(s.path(name)), 0o777))
	s.must(os.WriteFile(s.path(name), []byte(content), 0o666))
}

func (s *shell) read(name string) string {
	s.t.Helper()
	content, err := os.ReadFile(s.path(name))
	s.must(err)
	return string(content)
}

// copy fills the folder with one of the repository's, less .git and the paths
// that .gitignore lists.
func (s *shell) copy(from string) {
	s.t.Helper()
	list, err := os.ReadFile(filepath.Join(root, ".gitignore"))
	s.must(err)
	ignored := []string{".git"}
	for _, line := range strings.Fields(string(list)) {
		ignored = append(ignored, strings.Trim(line, "/"))
	}
	source := os.DirFS(filepath.Join(root, from))
	s.must(fs.WalkDir(source, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		left := slices.Contains(ignored, filepath.ToSlash(filepath.Join(from, name)))
		if left && entry.IsDir() {
			return fs.SkipDir
		}
		if left || !entry.Type().IsRegular() {
			return nil
		}
		content, err := fs.ReadFile(source, name)
		s.write(name, string(content))
		return err
	}))
}

func (s *shell) expect(text string, parts ...string) {
	s.t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			s.t.Errorf("want %q in:\n%s", part, text)
		}
	}
}

// smallSpec designs and verifies quickly.
const smallSpec = `
channel: {taps: [1, 0.6, 0.3]}
noise: {snr_db: 12}
target: {length: 2, method: monic}
equalizer: {length: 7}
golden: {symbols: 300}
`
