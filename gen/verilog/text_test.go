package verilog_test

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/cse-gen/cse-gen/gen/verilog"
)

var update = flag.Bool("update", false, "rewrite the cores in testdata")

// These files show in review what a change does to the Verilog. Other tests say whether it is right.
func TestTextOfSmallCores(t *testing.T) {
	for file, files := range map[string]map[string][]byte{
		"parallel.v": generate(t, small(t, tiny), nil, verilog.Options{SymbolsPerClock: 4}),
		"loadable.v": generate(t, small(t, tiny), nil, verilog.Options{Loadable: true}),
		"apb.v":      generate(t, small(t, least), nil, onAPB),
		"axilite.v":  generate(t, small(t, least), nil, onAXI),
		"frames.v":   generate(t, small(t, tiny, soft, known, withPriors), nil, verilog.Options{}),
		"feedback.v": generate(t, small(t, tiny, fedBack, precoded), nil, verilog.Options{}),
		"soft.v":     generate(t, small(t, tiny, soft), nil, verilog.Options{}),
	} {
		path := filepath.Join("testdata", file)
		if *update {
			if err := os.WriteFile(path, files[coreFile], 0o644); err != nil {
				t.Fatal(err)
			}
		}
		want, err := os.ReadFile(path)
		if err != nil || !bytes.Equal(files[coreFile], bytes.ReplaceAll(want, []byte("\r\n"), []byte("\n"))) {
			t.Errorf("%s is out of date (%v); run go test ./gen/verilog -run TestTextOfSmallCores -update", path, err)
		}
	}
}

func TestLanesShareTheirModules(t *testing.T) {
	text := func(lanes int) []byte {
		return generate(t, small(t), nil, verilog.Options{SymbolsPerClock: lanes})[coreFile]
	}
	modules := func(text []byte) int { return bytes.Count(text, []byte("\nmodule ")) }
	narrow, wide := text(16), text(64)
	if lines := bytes.Count(wide, []byte("\n")); modules(wide) != modules(narrow) || lines > 80*64 {
		t.Errorf("64 lanes take %d lines and %d modules, and 16 lanes take %d modules", lines, modules(wide), modules(narrow))
	}
}

func TestCommentsAreTrueOfALoadableCore(t *testing.T) {
	d, o := small(t), verilog.Options{Loadable: true}
	sheet, err := verilog.Describe(d, o)
	if err != nil || sheet.MetricBits <= d.MetricBits {
		t.Fatalf("%d-bit metrics, %v", sheet.MetricBits, err)
	}
	text := generate(t, d, nil, o)[coreFile]
	for _, want := range []string{
		fmt.Sprintf("path metrics of %d bits", sheet.MetricBits),
		fmt.Sprintf("wrap around at %d bits", sheet.MetricBits),
		fmt.Sprintf("reg [%d:0] metric0_q;", sheet.MetricBits-1),
		fmt.Sprintf(" %d multipliers", bytes.Count(text, []byte(") * $signed("))),
		"a multiplier for each weight", "newest first", "branch 1, symbols 1 0 0", "branch 6, symbols 0 1 1",
	} {
		if !bytes.Contains(text, []byte(want)) {
			t.Errorf("the core lacks %q", want)
		}
	}
	if claim := regexp.MustCompile(`made once|common to all`).Find(text); claim != nil {
		t.Errorf("the core shares no cost, but says %q", claim)
	}
}
