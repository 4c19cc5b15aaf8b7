package release

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

// The callers in testdata/callers know only the released names. They read the
// stored inputs and print a transcript: a label and its values on each line.

func line(label string, values ...int) string {
	return strings.TrimSpace(label+" "+strings.Trim(fmt.Sprint(values), "[]")) + "\n"
}

// writeInput writes the length and the codes of each set to input.txt.
func writeInput(t *testing.T, dir string, d design) {
	var text string
	for _, set := range d.sets {
		text += line(strconv.Itoa(len(set["input"])), set["input"]...)
	}
	write(t, text, dir, "input.txt")
}

// softwareTranscript is what the Go and C callers must print.
func softwareTranscript(d design) string {
	f := d.Fixed
	text := line("constants", f.Latency, f.Depth, f.InputBits, d.codesPerSymbol) + fmt.Sprintf("step %.12e\n", f.InputStep)
	for _, set := range d.sets {
		text += line("decisions", set["decisions"]...) + line("flush", set["flush"]...)
	}
	if d.llrsPerSymbol > 0 {
		text += line("ratios", d.llrsPerSymbol) + fmt.Sprintf("scale %.5e\n", f.LLRScale)
		for _, set := range d.sets {
			for _, signal := range []string{"decisions", "llr", "flush", "flush_llr"} {
				text += line(signal, set[signal]...)
			}
		}
	}
	return text
}

// difference names the first line in which two transcripts differ.
func difference(got, want string) error {
	gotLines, wantLines := strings.Split(got, "\n"), strings.Split(want, "\n")
	for i := range min(len(gotLines), len(wantLines)) {
		if gotLines[i] != wantLines[i] {
			return fmt.Errorf("line %d differs:\n got %s\nwant %s", i+1, gotLines[i], wantLines[i])
		}
	}
	if len(gotLines) != len(wantLines) {
		return fmt.Errorf("got %d lines, want %d", len(gotLines), len(wantLines))
	}
	return nil
}

// compile runs a compiler, for which a warning is an error too.
func compile(t *testing.T, dir string, command ...string) error {
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=off", "GOPROXY=off")
	if output, err := cmd.CombinedOutput(); err != nil || len(output) > 0 {
		return fmt.Errorf("the released caller does not build:\n%s", output)
	}
	return nil
}

// replayGo builds one program for all the designs.
func replayGo(t *testing.T, all ...design) error {
	dir := t.TempDir()
	write(t, "module released\n\ngo 1.21\n", dir, "go.mod")
	write(t, read(t, testdata(t, "callers", "main.go")), dir, "main.go")
	for _, d := range all {
		must(t, os.CopyFS(filepath.Join(dir, d.Name), os.DirFS(d.generated)))
		files := []string{"hard.go", "soft.go"}
		for _, file := range files[:1+min(d.llrsPerSymbol, 1)] {
			write(t, strings.ReplaceAll(read(t, testdata(t, "callers", file)), "NAME", d.Name), dir, "call_"+d.Name+"_"+file)
		}
	}
	if err := compile(t, dir, "go", "build", "-trimpath", "-ldflags=-s -w", "-o", "caller.exe"); err != nil {
		return err
	}
	for _, d := range all {
		writeInput(t, dir, d)
		caller := filepath.Join(dir, "caller.exe")
		for _, kernel := range append(strings.Fields(run(t, dir, caller, d.Name)), "portable") {
			if err := difference(run(t, dir, caller, d.Name, kernel), softwareTranscript(d)); err != nil {
				return fmt.Errorf("%s, kernel %s: %w", d.Name, kernel, err)
			}
		}
	}
	return nil
}

func replayC(t *testing.T, d design) error {
	dir, f := t.TempDir(), d.Fixed
	writeInput(t, dir, d)
	text := strings.NewReplacer("NAME", strings.ToUpper(d.Name), "name", d.Name).Replace(read(t, testdata(t, "callers", "caller.c")))
	write(t, text, dir, "caller.c")
	err := compile(t, dir, testenv.Tool(t, "cc"), "-std=c99", "-Wall", "-Wextra", "-o", "caller.exe",
		fmt.Sprint("-DSOFT=", d.llrsPerSymbol), fmt.Sprint("-DCOMPLEX=", strings.Count(string(f.Bias), ",")),
		"-I", filepath.Join(d.generated, "c"), "-I", filepath.Join(d.generated, "coefficients"),
		"caller.c", filepath.Join(d.generated, "c", d.Name+".c"))
	if err != nil {
		return err
	}
	integers := func(label string, values any) string {
		return label + " " + strings.Join(regexp.MustCompile(`-?\d+`).FindAllString(fmt.Sprintf("%s", values), -1), " ") + "\n"
	}
	want := softwareTranscript(d) + line("sizes", len(f.Taps), f.CoefficientBits, f.Shift, len(f.Target), f.TargetBits) +
		integers("bias", f.Bias) + integers("equalizer", f.Taps) + integers("target", f.Target)
	return difference(run(t, dir, filepath.Join(dir, "caller.exe")), want)
}

// replayVerilog runs a loadable core twice: as reset leaves it, and with the
// stored image written over registers of 0.
func replayVerilog(t *testing.T, d design) error {
	dir, perClock := t.TempDir(), d.Spec.Verilog.SymbolsPerClock
	writeInput(t, dir, d)
	command := []string{
		testenv.Tool(t, "iverilog"), "-Wportbind", "-o", "bench.vvp", "-DCORE=" + d.Name, fmt.Sprint("-DPER_CLOCK=", perClock),
		fmt.Sprint("-DCODES=", d.codesPerSymbol), fmt.Sprint("-DLLRS=", d.llrsPerSymbol),
	}
	runs := []string{"+defaults"}
	if d.llrsPerSymbol > 0 {
		command = append(command, "-DSOFT")
	}
	if d.Spec.Verilog.Coefficients == "loadable" {
		command, runs = append(command, "-DLOADABLE"), append(runs, "+load")
		var writes string
		image := dataLines(read(t, d.stored, d.Name+"_image.hex"))
		for i, row := range dataLines(read(t, d.stored, d.Name+"_map.csv"))[1:] {
			address, _, _ := strings.Cut(row, ",")
			writes = address + " 0\n" + writes + address + " " + image[i] + "\n"
		}
		write(t, writes, dir, "writes.txt")
	}
	if err := compile(t, dir, append(command, testdata(t, "callers", "bench.v"), filepath.Join(d.generated, "verilog", d.Name+".v"))...); err != nil {
		return err
	}
	var want strings.Builder
	for _, set := range d.sets {
		for n, decision := range set["decisions"] {
			want.WriteString(line(strconv.Itoa(decision), set["llr"][n*d.llrsPerSymbol:][:d.llrsPerSymbol]...))
		}
	}
	for _, option := range runs {
		got := run(t, dir, testenv.Tool(t, "vvp"), "-n", "bench.vvp", option)
		if err := difference(got, want.String()); err != nil {
			return fmt.Errorf("%s: %w", option, err)
		}
	}
	return nil
}

func TestStoredVectorsInGo(t *testing.T) { must(t, replayGo(t, designs(t)...)) }

func TestStoredVectorsInC(t *testing.T) {
	eachDesign(t, func(t *testing.T, d design) { must(t, replayC(t, d)) })
}

func TestStoredVectorsInVerilog(t *testing.T) {
	eachDesign(t, func(t *testing.T, d design) { must(t, replayVerilog(t, d)) })
}

// edited returns d with a pattern replaced in a copy of the files that match a glob.
func edited(t *testing.T, d design, glob, pattern, replacement string) design {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS(d.generated)))
	files, err := filepath.Glob(filepath.Join(dir, glob))
	must(t, err)
	changed := false
	for _, file := range files {
		before := read(t, file)
		after := regexp.MustCompile(pattern).ReplaceAllString(before, replacement)
		changed = changed || after != before
		write(t, after, file)
	}
	if !changed {
		t.Fatalf("%s has no %s", glob, pattern)
	}
	d.generated = dir
	return d
}

func TestReplayNoticesFaults(t *testing.T) {
	inGo := func(t *testing.T, d design) error { return replayGo(t, d) }
	soft, loadable := open(t, "soft"), open(t, "loadable")
	otherLLR := soft
	otherLLR.sets = []vectorSet{open(t, "soft").sets[0]}
	otherLLR.sets[0]["llr"][401]++
	otherMap := loadable
	otherMap.sets, otherMap.stored = loadable.sets[:1], t.TempDir()
	write(t, read(t, loadable.stored, "loadable_image.hex"), otherMap.stored, "loadable_image.hex")
	write(t, strings.Replace(read(t, loadable.stored, "loadable_map.csv"), "\n5,", "\n4,", 1), otherMap.stored, "loadable_map.csv")
	const unbuilt, differs = "does not build", "differs"
	for _, fault := range []struct {
		name   string
		replay func(*testing.T, design) error
		design design
		want   string
	}{
		{"Go method renamed", inGo, edited(t, soft, "*.go", `\bFlushSoft\b`, "FlushLLR"), unbuilt},
		{"Go output", inGo, otherLLR, differs},
		{"C macro renamed", replayC, edited(t, soft, "c/*", `_RATIOS\b`, "_LLRS_RENAMED"), unbuilt},
		{"C output", replayC, otherLLR, differs},
		{"port renamed", replayVerilog, edited(t, soft, "verilog/*.v", `m_axis_tuser`, "m_axis_llr"), unbuilt},
		{"Verilog output", replayVerilog, otherLLR, differs},
		{"register moved", replayVerilog, otherMap, "+load: line"},
	} {
		t.Run(fault.name, func(t *testing.T) {
			if err := fault.replay(t, fault.design); err == nil || !strings.Contains(err.Error(), fault.want) {
				t.Errorf("got %.300v, want an error with %q", err, fault.want)
			}
		})
	}
}
