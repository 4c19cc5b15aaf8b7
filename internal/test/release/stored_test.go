package release

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// design is a stored design, with what a caller of its code has to know.
type design struct {
	Name  string
	Fixed struct {
		InputBits       int     `json:"input_bits"`
		InputStep       float64 `json:"input_step"`
		CoefficientBits int     `json:"coefficient_bits"`
		TargetBits      int     `json:"target_bits"`
		LLRScale        float64 `json:"llr_scale"`
		Depth, Latency  int
		Shift           int
		Taps, Target    []json.RawMessage
		Bias            json.RawMessage
	}
	Spec struct {
		Verilog struct {
			SymbolsPerClock int `json:"symbols_per_clock"`
			Coefficients    string
		}
	}

	codesPerSymbol, llrsPerSymbol int
	sets                          []vectorSet
	// stored is the release's folder, and generated what today's tool makes of it.
	stored, generated string
}

// vectorSet holds the words of each file of a set, by the file's name.
type vectorSet map[string][]int

// eachDesign runs a subtest on each stored design.
func eachDesign(t *testing.T, test func(*testing.T, design)) {
	for _, d := range designs(t) {
		t.Run(filepath.Base(d.stored), func(t *testing.T) { test(t, d) })
	}
}

func designs(t *testing.T) []design {
	var all []design
	for _, folder := range []string{"serial", "parallel", "loadable", "soft", "complex", "capture"} {
		all = append(all, open(t, folder))
	}
	return all
}

// open reads a stored design without the tool's readers, and generates from it once.
func open(t *testing.T, folder string) design {
	t.Helper()
	d := design{stored: testdata(t, "release1", folder)}
	must(t, json.Unmarshal([]byte(read(t, d.stored, "design.json")), &d))
	d.generated = filepath.Join(work, d.Name)
	if _, err := os.Stat(d.generated); err != nil {
		run(t, work, tool, filepath.Join(d.stored, "design.json"), "-o", d.generated, "--no-verify")
	}
	for _, name := range []string{"noisy", "noiseless", "ties", "full_scale", "peak_spread", "peak_sum", "zeros"} {
		file := func(signal string) string { return filepath.Join(d.stored, "golden", name, signal+".hex") }
		set := vectorSet{"input": readHex(t, file("input"), d.Fixed.InputBits)}
		signals := []string{"decisions", "flush"}
		if d.Fixed.LLRScale != 0 {
			signals = append(signals, "llr", "flush_llr")
		}
		for _, signal := range signals {
			set[signal] = readHex(t, file(signal), 8)
		}
		symbols := len(set["decisions"])
		d.codesPerSymbol, d.llrsPerSymbol = len(set["input"])/symbols, len(set["llr"])/symbols
		d.sets = append(d.sets, set)
	}
	return d
}

// dataLines leaves out the comments of a .hex file.
func dataLines(text string) []string {
	return slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return line == "" || strings.HasPrefix(line, "//") })
}

// readHex returns the signed words of a vector file.
func readHex(t *testing.T, file string, bits int) []int {
	t.Helper()
	var words []int
	for _, line := range dataLines(read(t, file)) {
		word, err := strconv.ParseUint(line, 16, bits)
		must(t, err)
		words = append(words, int(word)-int(word>>(bits-1))<<bits)
	}
	return words
}

// leaves returns each value of a JSON document by its path, such as "fixed/taps/0".
func leaves(t *testing.T, document string) map[string]string {
	t.Helper()
	found := map[string]string{}
	var visit func(at string, value any)
	visit = func(at string, value any) {
		switch value := value.(type) {
		case map[string]any:
			for key, member := range value {
				visit(path.Join(at, key), member)
			}
		case []any:
			for i, element := range value {
				visit(path.Join(at, strconv.Itoa(i)), element)
			}
		default:
			found[at] = fmt.Sprint(value)
		}
	}
	var top any
	must(t, json.Unmarshal([]byte(document), &top))
	visit("", top)
	return found
}

// lostValues lists what a stored design.json holds and today's does not. The
// text of the files may change, and so may the way the Go package is cut into files.
func lostValues(stored, today map[string]string) []string {
	var lost []string
	for _, key := range slices.Sorted(maps.Keys(stored)) {
		got, present := today[key]
		switch {
		case path.Dir(key) == "files" && (path.Ext(key) == ".go" || path.Ext(key) == ".s"):
		case !present:
			lost = append(lost, key+" is gone")
		case got != stored[key] && key != "generator" && !strings.HasPrefix(key, "files/"):
			lost = append(lost, fmt.Sprintf("%s was %s and is %s", key, stored[key], got))
		}
	}
	return lost
}

func TestStoredDesignsOpenWhole(t *testing.T) {
	eachDesign(t, func(t *testing.T, d design) {
		for _, loss := range lostValues(leaves(t, read(t, d.stored, "design.json")), leaves(t, read(t, d.generated, "design.json"))) {
			t.Error(loss)
		}
	})
}

func TestLostValuesAreNoticed(t *testing.T) {
	text := read(t, testdata(t, "release1", "soft", "design.json"))
	for _, fault := range [][2]string{{`"llr_shift"`, `"shift_of_llr"`}, {`"soft_bits": 6`, `"soft_bits": 7`}, {`"c/soft_output.h"`, `"c/detector.h"`}} {
		if lostValues(leaves(t, text), leaves(t, strings.Replace(text, fault[0], fault[1], 1))) == nil {
			t.Errorf("%s became %s unnoticed", fault[0], fault[1])
		}
	}
}

// A spec may give better integers than it did, but it means the same.
func TestStoredSpecsOpen(t *testing.T) {
	eachDesign(t, func(t *testing.T, d design) {
		out := t.TempDir()
		run(t, d.stored, tool, "spec.yaml", "-o", out, "--no-verify")
		stored := leaves(t, read(t, d.stored, "design.json"))
		maps.DeleteFunc(stored, func(key, _ string) bool { return key != "format" && !strings.HasPrefix(key, "spec/") })
		for _, loss := range lostValues(stored, leaves(t, read(t, out, "design.json"))) {
			t.Error(loss)
		}
	})
}

func TestRegisterMapAndImageStay(t *testing.T) {
	d := open(t, "loadable")
	for _, file := range []string{"loadable_map.csv", "loadable_image.hex"} {
		if got, want := dataLines(read(t, d.generated, "verilog", file)), dataLines(read(t, d.stored, file)); !slices.Equal(got, want) {
			t.Errorf("%s holds\n%q, and held\n%q", file, got, want)
		}
	}
}
