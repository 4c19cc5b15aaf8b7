package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

// TestMain puts this binary on PATH as cse-gen.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"cse-gen": main})
}

const examplesDir = "../../examples"

// runCommand runs cse-gen in this process.
func runCommand(t testing.TB, args ...string) (stdout, stderr string, status int) {
	t.Helper()
	var out, errOut bytes.Buffer
	status = run(args, strings.NewReader(""), &out, &errOut)
	return out.String(), errOut.String(), status
}

func mustRun(t testing.TB, args ...string) string {
	t.Helper()
	stdout, stderr, status := runCommand(t, args...)
	if status != exitDone {
		t.Fatalf("cse-gen %s exits %d\n%s%s", strings.Join(args, " "), status, stdout, stderr)
	}
	return stdout
}

func TestScripts(t *testing.T) {
	examples, err := filepath.Abs(examplesDir)
	if err != nil {
		t.Fatal(err)
	}
	cache, _ := exec.Command("go", "env", "GOCACHE").Output() // a script that needs Go asks for it
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLES", examples)
			env.Setenv("CONTAINERS", filepath.Join(examples, "../internal/input/samples/testdata"))
			env.Setenv("GOCACHE", strings.TrimSpace(string(cache)))
			env.Values[scriptT{}] = env.T()
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits":     scriptExits,
			"tool":      scriptTool,
			"hidetools": scriptHideTools,
			"replace":   scriptReplace,
			"snapshot": func(ts *testscript.TestScript, _ bool, args []string) {
				ts.Setenv("SNAPSHOT_"+args[0], snapshot(ts, args[0]))
			},
			"unchanged": scriptUnchanged,
			"sametree":  scriptSameTree,
		},
	})
}

type scriptT struct{}

// exits STATUS PROGRAM ARGS... runs a program that must end with that status.
func scriptExits(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		exit, ok := errors.AsType[*exec.ExitError](err)
		if !ok {
			ts.Fatalf("%v", err)
		}
		status = exit.ExitCode()
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

// tool NAMES... skips the script, or under CI fails it, unless all are installed.
func scriptTool(ts *testscript.TestScript, _ bool, args []string) {
	for _, name := range args {
		testenv.Tool(ts.Value(scriptT{}).(testing.TB), name)
	}
}

// hidetools leaves only cse-gen on PATH.
func scriptHideTools(ts *testscript.TestScript, _ bool, _ []string) {
	ts.Setenv("PATH", filepath.SplitList(ts.Getenv("PATH"))[0])
}

// replace FILE PATTERN TEXT replaces the first match of a regular expression.
func scriptReplace(ts *testscript.TestScript, _ bool, args []string) {
	pattern, err := regexp.Compile("(?m)" + args[1])
	ts.Check(err)
	text := ts.ReadFile(args[0])
	match := pattern.FindStringSubmatchIndex(text)
	if match == nil {
		ts.Fatalf("%s has no match for %s", args[0], args[1])
	}
	edited := pattern.ExpandString([]byte(text[:match[0]]), args[2], text, match)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), append(edited, text[match[1]:]...), 0o666))
}

// unchanged DIR compares contents and modification times with the last snapshot.
func scriptUnchanged(ts *testscript.TestScript, _ bool, args []string) {
	if before, after := ts.Getenv("SNAPSHOT_"+args[0]), snapshot(ts, args[0]); before != after {
		ts.Fatalf("%s was\n%s\nand is\n%s", args[0], before, after)
	}
}

// sametree DIR DIR compares two folders byte for byte.
func scriptSameTree(ts *testscript.TestScript, _ bool, args []string) {
	a, errA := listing(ts.MkAbs(args[0]), false)
	b, errB := listing(ts.MkAbs(args[1]), false)
	ts.Check(errors.Join(errA, errB))
	if a != b {
		ts.Fatalf("%s has\n%s\nand %s has\n%s", args[0], a, args[1], b)
	}
}

func snapshot(ts *testscript.TestScript, dir string) string {
	text, err := listing(ts.MkAbs(dir), true)
	ts.Check(err)
	return text
}

// listing has a line for each folder, and one with a checksum for each file.
func listing(dir string, withTimes bool) (string, error) {
	var text strings.Builder
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			fmt.Fprintln(&text, name)
			return err
		}
		content, readErr := os.ReadFile(filepath.Join(dir, name))
		info, err := entry.Info()
		if err == nil && withTimes {
			name += " " + info.ModTime().String()
		}
		fmt.Fprintln(&text, name, manifest.Checksum(content)[:12])
		return errors.Join(readErr, err)
	})
	return text.String(), err
}
