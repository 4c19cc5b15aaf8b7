package replay_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/golden/replay"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// fake puts a shell script on PATH in place of a program.
func fake(t *testing.T, program, script string) {
	t.Helper()
	bin := t.TempDir()
	must(t, os.WriteFile(filepath.Join(bin, program), []byte("#!"+testenv.Tool(t, "sh")+"\n"+script+"\n"), 0o700))
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
}

// useAwkwardTemporaryFolder names a relative one, with characters that mean something to a shell.
func useAwkwardTemporaryFolder(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	const dir = `my "tmp" $x`
	must(t, os.Mkdir(dir, 0o700))
	t.Setenv("TMPDIR", dir)
}

func wantNotRun(t *testing.T, err error, cause string) {
	t.Helper()
	if missing, ok := errors.AsType[*replay.MissingToolError](err); !ok || !strings.Contains(missing.Cause, cause) {
		t.Errorf("got %v, want not run because of %q", err, cause)
	}
}

func wantFault(t *testing.T, err error) {
	t.Helper()
	if _, missing := errors.AsType[*replay.MissingToolError](err); err == nil || missing {
		t.Errorf("got %v, want a failure", err)
	}
}

func TestABrokenCompilerIsNotRun(t *testing.T) {
	eachLanguage(t, func(b softwareBench) {
		files := b.files(b.d)
		if b.tool == "go" {
			b.Setenv("GOROOT", filepath.Join(b.TempDir(), "gone"))
			_, err := b.run(files)
			wantNotRun(b.T, err, "GOROOT")
			return
		}
		fake(b.T, "cc", `exec "`+testenv.Tool(b.T, "gcc")+`" -nostdinc "$@"`)
		if result, err := b.run(files); err != nil || result.Tool != "gcc" {
			b.Errorf("with gcc beside a cc that has no headers: %+v, %v", result, err)
		}
		hide(b.T, "gcc", "clang")
		_, err := b.run(files)
		wantNotRun(b.T, err, "stddef.h")
	})
}

func TestCodeThatDoesNotCompileFails(t *testing.T) {
	eachLanguage(t, func(b softwareBench) {
		_, err := b.run(b.edited(b.stepFile, `\z`, "not code"))
		wantFault(b.T, err)
	})
	testenv.Tool(t, "iverilog")
	dir := verilogFolder(t, func([]golden.Set) {})
	appendToCore(t, dir, []byte("not code"))
	_, err := replay.Verilog(t.Context(), dir, "core")
	wantFault(t, err)
}

// Go then compiles its standard library anew.
func TestGoWithoutAHomeFolder(t *testing.T) {
	testenv.Long(t)
	eachLanguage(t, func(b softwareBench) {
		for _, name := range []string{"HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "GOCACHE", "GOPATH", "GOMODCACHE"} {
			b.Setenv(name, "")
			must(b.T, os.Unsetenv(name))
		}
		_, err := b.run(b.files(b.d))
		must(b.T, err)
	})
}

const verilator4 = `case $1 in --version) echo 'Verilator 4.038 2020-07-11';; *) echo '%Error: Invalid option: --binary'; exit 1;; esac`

func TestABrokenSimulatorIsNotRun(t *testing.T) {
	for cause, spoil := range map[string]func(*testing.T){
		"Verilator 4.038": func(t *testing.T) { hide(t, "iverilog"); fake(t, "verilator", verilator4) },
		"g++":             func(t *testing.T) { testenv.Tool(t, "verilator"); hide(t, "iverilog", "g++") },
		"vvp":             func(t *testing.T) { testenv.Tool(t, "iverilog"); hide(t, "vvp", "verilator") },
		"TMPDIR": func(t *testing.T) {
			testenv.Tool(t, "iverilog")
			t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "gone"))
		},
	} {
		t.Run("", func(t *testing.T) {
			dir := verilogFolder(t, func([]golden.Set) {})
			spoil(t)
			_, err := replay.Verilog(t.Context(), dir, "core")
			wantNotRun(t, err, cause)
		})
	}
}

func appendToCore(t *testing.T, dir string, text []byte) {
	t.Helper()
	core := filepath.Join(dir, "verilog", "core.v")
	source, err := os.ReadFile(core)
	must(t, err)
	must(t, os.WriteFile(core, slices.Concat(source, text), 0o600))
}

func TestALargeCoreGoesToVerilatorFirst(t *testing.T) {
	testenv.Tool(t, "iverilog")
	dir := verilogFolder(t, func([]golden.Set) {})
	asked := filepath.Join(t.TempDir(), "asked")
	fake(t, "verilator", `: >"`+asked+`"; `+verilator4)
	for _, large := range []bool{false, true} {
		if large {
			appendToCore(t, dir, bytes.Repeat([]byte("// a long comment..\n"), 100_000))
		}
		var notices []string
		result, err := replay.Verilog(replay.WithNotice(t.Context(), func(text string) { notices = append(notices, text) }), dir, "core")
		_, notAsked := os.Stat(asked)
		if err != nil || result.Tool != "Icarus Verilog" || (notAsked == nil) != large || (len(notices) > 0) != large {
			t.Errorf("large %t: got %+v, %v, notices %q; Verilator was tried: %t", large, result, err, notices, notAsked == nil)
		}
	}
}
