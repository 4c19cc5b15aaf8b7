package verilog_test

import (
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

// tiny keeps a proof to a second or two.
func tiny(n *quant.Integers) {
	n.InputBits, n.Taps, n.Shift, n.SampleBits, n.Target, n.Depth = 4, words(3, -1), 1, 4, words(2, 1), 2
}

func prove(t *testing.T, files gen.Files) (string, error) {
	t.Helper()
	return runTool(fixture.Write(t, files), testenv.Tool(t, "yosys"), "-q", "verilog/uut_proof.ys")
}

// A test of cmd/cse-gen proves the paper's example.
func TestProofOfOtherCores(t *testing.T) {
	for title, c := range map[string]struct {
		d    *quant.Detector
		o    verilog.Options
		want string
	}{
		"binary":   {small(t, tiny), verilog.Options{}, "path metrics"},
		"pam3":     {small(t, tiny, func(n *quant.Integers) { n.Signal, n.Levels, n.SampleBits = signal.PAM3, words(-1, 0, 1), 3 }), verilog.Options{}, "path metrics"},
		"slicer":   {small(t, tiny, func(n *quant.Integers) { n.Target = words(1) }), verilog.Options{}, "rules only"},
		"parallel": {small(t, tiny, soft), verilog.Options{SymbolsPerClock: 2}, "rules only"},
		"loadable": {small(t, tiny), verilog.Options{Loadable: true}, "rules only"},
	} {
		t.Run(title, func(t *testing.T) {
			if c.d.Symbols() > 2 {
				testenv.Long(t)
			}
			if output, err := prove(t, generate(t, c.d, nil, c.o)); err != nil || !strings.Contains(output, c.want) {
				t.Errorf("%v\n%s", err, output)
			}
		})
	}
}

func TestProofFailsOnPlantedFaults(t *testing.T) {
	d := small(t, tiny)
	edited := func(pattern, replacement string) gen.Files {
		files := generate(t, d, nil, verilog.Options{})
		plant(t, files, coreFile, pattern, replacement)
		return files
	}
	for fault, files := range map[string]gen.Files{
		"metric too narrow":   generate(t, narrowed(d, fixture.Vectors(t, d, 100)), nil, verilog.Options{}),
		"comparison reversed": edited(`(metric1_second) = \|`, "$1 = ~|"),
		"beat lost":           edited(`spare_valid <= 1'b1;`, ""),
		"offer changed":       edited(`spare_data <= result_data;`, "$0 m_axis_tdata <= result_data;"),
	} {
		t.Run(fault, func(t *testing.T) {
			if output, err := prove(t, files); err == nil || !strings.Contains(output, "proof did fail") {
				t.Errorf("%v\n%s", err, output)
			}
		})
	}
}
