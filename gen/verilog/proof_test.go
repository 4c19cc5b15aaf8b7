package verilog_test

import (
	"os"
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

// From version 0.38 Yosys has other cells for assertions. CSE_NEW_YOSYS names
// such a program, as conda-forge has it.
func TestProofOnNewYosys(t *testing.T) {
	d := small(t, tiny)
	files := generate(t, d, nil, verilog.Options{})
	if !strings.Contains(string(files["verilog/uut_proof.ys"]), "flatten\nasync2sync\n") {
		t.Error("the script leaves $check cells for the solver")
	}
	yosys := os.Getenv("CSE_NEW_YOSYS")
	if yosys == "" {
		t.Skip("CSE_NEW_YOSYS does not name a Yosys of 0.38 or later")
	}
	const script = "verilog/uut_proof.ys"
	tool(t, fixture.Write(t, files), yosys, "-q", script)
	tool(t, fixture.Write(t, generate(t, d, nil, verilog.Options{SymbolsPerClock: 2})), yosys, "-q", script)
	plant(t, files, coreFile, `(metric1_select) = \|`, "$1 = ~|")
	for _, faulty := range []gen.Files{files, generate(t, narrowed(d, fixture.Vectors(t, d, 100)), nil, verilog.Options{})} {
		if output, err := runTool(fixture.Write(t, faulty), yosys, "-q", script); err == nil || !strings.Contains(output, "proof did fail") {
			t.Errorf("a planted fault gives %v\n%s", err, output)
		}
	}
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
		"complex":  {small(t, tiny, func(n *quant.Integers) { n.Complex, n.Target[1].Im, n.SampleBits = true, 3, 3 }), verilog.Options{}, "path metrics"},
		"slicer":   {small(t, tiny, func(n *quant.Integers) { n.Target = words(1) }), verilog.Options{}, "rules only"},
		"parallel": {small(t, tiny, soft), verilog.Options{SymbolsPerClock: 2}, "rules only"},
		"precoded": {small(t, tiny, precoded), verilog.Options{}, "path metrics"},
		"feedback": {small(t, fedBack), verilog.Options{}, "rules only"},
		"pattern":  {small(t, patterned), verilog.Options{}, "rules only"},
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
		"comparison reversed": edited(`(metric1_select) = \|`, "$1 = ~|"),
		"beat lost":           edited(`skid_valid <= !output_free;`, ""),
		"offer changed":       edited(`skid_data <= result_data;`, "begin $0 m_axis_tdata <= result_data; end"),
	} {
		t.Run(fault, func(t *testing.T) {
			if output, err := prove(t, files); err == nil || !strings.Contains(output, "proof did fail") {
				t.Errorf("%v\n%s", err, output)
			}
		})
	}
}
