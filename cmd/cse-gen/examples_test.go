package main

import (
	"bytes"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

func examples(t *testing.T) []string {
	t.Helper()
	specs, _ := filepath.Glob(filepath.Join(examplesDir, "*.yaml"))
	if len(specs) == 0 {
		t.Fatal("no examples")
	}
	return specs
}

// execute runs a program that must succeed, and returns what it printed.
func execute(t testing.TB, dir string, env []string, program string, args ...string) string {
	t.Helper()
	cmd := exec.Command(testenv.Tool(t, program), args...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), env...)
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s", program, strings.Join(args, " "), err, output)
	}
	return string(output)
}

func TestCommittedExampleIsCurrent(t *testing.T) {
	if stdout, _, status := runCommand(t, "check", filepath.Join(examplesDir, "paper.yaml"), "--no-verify"); status != exitDone {
		t.Errorf("%s\nrun make examples", stdout)
	}
}

// TestExamples runs each example in every back end, lints its code, and
// generates it again from design.json.
func TestExamples(t *testing.T) {
	for _, spec := range examples(t) {
		t.Run(filepath.Base(spec), func(t *testing.T) {
			t.Parallel()
			for _, tool := range []string{"go", "cc", "iverilog"} {
				testenv.Tool(t, tool)
			}
			dir, again := t.TempDir(), t.TempDir()
			args := []string{spec, "-o", dir, "--require", "go,verilog,c"}
			if !testenv.Thorough() {
				args = append(args, "--set", "golden.symbols=1000")
			}
			mustRun(t, args...)
			mustRun(t, filepath.Join(dir, manifest.FileName), "-o", again, "--no-verify")
			first, _ := listing(dir, false)
			if second, err := listing(again, false); err != nil || first != second {
				t.Errorf("the spec gives\n%s\nand design.json gives\n%s", first, second)
			}
			lintGo(t, dir)
			sources, _ := filepath.Glob(filepath.Join(dir, "c", "*.c"))
			execute(t, dir, nil, "cc", append([]string{"-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-fsyntax-only"}, sources...)...)
			core := strings.TrimSuffix(filepath.Base(sources[0]), ".c") + ".v"
			execute(t, dir, nil, "verilator", "--lint-only", "-Wall", filepath.Join("verilog", core))
			execute(t, dir, nil, "yosys", "-q", "-p", "read_verilog verilog/"+core+"; proc; select -assert-none t:$*latch*")
		})
	}
}

func lintGo(t *testing.T, dir string) {
	t.Helper()
	files, _ := filepath.Glob(filepath.Join(dir, "*.go"))
	for _, name := range files {
		source, _ := os.ReadFile(name)
		if file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ParseComments); err != nil || !ast.IsGenerated(file) {
			t.Errorf("%s is not marked as generated: %v", name, err)
		}
		if formatted, _ := format.Source(source); !bytes.Equal(formatted, source) {
			t.Errorf("gofmt would change %s", name)
		}
	}
	if err := os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module example\n\ngo 1.22\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	execute(t, dir, []string{"GOWORK=off"}, "go", "vet", ".")
}

// TestSameOutputOnEveryProcessor covers processors with and without fused
// multiply-add, for every example and so for a trained pattern metric too. It builds the tool three times.
func TestSameOutputOnEveryProcessor(t *testing.T) {
	testenv.Long(t)
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("needs linux/amd64")
	}
	build := func(env string) string {
		program := filepath.Join(t.TempDir(), "cse-gen")
		execute(t, ".", []string{"CGO_ENABLED=0", env}, "go", "build", "-o", program, ".")
		return program
	}
	v1, v3, arm64 := build("GOAMD64=v1"), build("GOAMD64=v3"), build("GOARCH=arm64")
	for _, spec := range examples(t) {
		t.Run(filepath.Base(spec), func(t *testing.T) {
			args := []string{spec, "-o", t.TempDir(), "--no-verify"}
			execute(t, ".", nil, v1, args...)
			execute(t, ".", nil, v3, append([]string{"check"}, args...)...)
			execute(t, ".", nil, "qemu-aarch64", append([]string{arm64, "check"}, args...)...)
		})
	}
}

func TestProofOfThePapersExample(t *testing.T) {
	t.Parallel()
	output := execute(t, filepath.Join(examplesDir, "paper"), nil, "yosys", "-q", "verilog/paper_proof.ys")
	if !strings.Contains(output, "PASS paper: stream rules and path metrics") {
		t.Errorf("yosys printed %q", output)
	}
}

func TestExamplesInVerilatorAndYosys(t *testing.T) {
	testenv.Long(t)
	for _, spec := range examples(t) {
		t.Run(filepath.Base(spec), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			mustRun(t, spec, "-o", dir, "--no-verify", "--set", "name=core")
			execute(t, dir, nil, "verilator", "--binary", "-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0", "verilog/core_tb.v", "verilog/core.v")
			if output := execute(t, dir, nil, filepath.Join(dir, "obj_dir", "Vcore_tb")); !strings.Contains(output, "PASS core") {
				t.Errorf("the test bench printed\n%s", output)
			}
			testenv.Tool(t, "yosys")
			t.Log(mustRun(t, "synth", spec, "--no-place"))
		})
	}
}
