package verilog_test

import (
	"bytes"
	"errors"
	"maps"
	"math/bits"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/golden/replay"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

// narrowed returns d with metrics one bit narrower than the sets need.
func narrowed(d *quant.Detector, sets []golden.Set) *quant.Detector {
	narrow := *d
	narrow.Ranges.Spread = 1<<(bits.Len64(uint64(fixture.WidestSpread(d, sets)))-1) - 1
	narrow.Ranges.Gap = narrow.Ranges.Spread
	return &narrow
}

func TestVectorsCatchPlantedFaults(t *testing.T) {
	testenv.Tool(t, "iverilog")
	d := small(t)
	sets := fixture.Vectors(t, d, 200)
	edited := func(pattern, replacement string) gen.Files {
		files := generate(t, d, sets, verilog.Options{})
		plant(t, files, coreFile, pattern, replacement)
		return files
	}
	offByOne := small(t, func(n *quant.Integers) { n.Taps[4].Re++ })

	for _, c := range []struct {
		fault, signal string
		files         gen.Files
	}{
		{"tap off by one", "equalized", generate(t, offByOne, sets, verilog.Options{})},
		{"tie to the later candidate", "decisions", edited(`(metric\d_select) = \|\(\((\w+) - (\w+)\)`, "$1 = ~|(($3 - $2)")},
		{"tie to the higher state", "decisions", edited(`(best\w*_select) = \|\(\((\w+) - (\w+)\)`, "$1 = ~|(($3 - $2)")},
		{"metric too narrow", "decisions", generate(t, narrowed(d, sets), sets, verilog.Options{})},
		{"metric that reset misses", "decisions", edited(`metric2_q <= \d+'d0;`, "if (metric2_q[0] === 1'bx) metric2_q <= 0;")},
		{"state that moves in a gap", "decisions", edited(`(?:advance && valid\[\d+\]|stage\d+_moves)(\) begin\s+survivor)`, "advance$1")},
		{"skid buffer's beat lost", "decisions", edited(`skid_data <= result_data;`, ";")},
		{"unknown output", "decisions", edited(`result_data = \{7'b0`, "result_data = {7'bx")},
	} {
		t.Run(c.fault, func(t *testing.T) {
			_, err := simulate(t, c.files, golden.Files(d, sets))
			if m, ok := errors.AsType[*replay.MismatchError](err); !ok || m.Signal != c.signal {
				t.Errorf("got %v, want a mismatch in %s", err, c.signal)
			}
		})
	}
}

func TestBenchCatchesBrokenRules(t *testing.T) {
	testenv.Tool(t, "iverilog")
	d := small(t)
	sets := fixture.Vectors(t, d, 200)[:1]
	for _, c := range []struct {
		file, pattern, replacement, want string
	}{
		{coreFile, `m_axis_tdata <= 8'd0;`, "", "not 0 after reset"},
		{coreFile, `\bvalid <= \d+'d0;`, "if (valid[0] === 1'bx) $0", "equalized[0]"},
		{benchFile, `LATENCY = `, "$0 1 + ", "latency or the rate"},
		{coreFile, `s_axis_tready <= output_free;`, "s_axis_tready <= 1'b1;", "does not stop its input"},
		{coreFile, `skid_data <= result_data;`, "begin $0 m_axis_tdata <= result_data; end", "changed before it was taken"},
	} {
		files := generate(t, d, sets, verilog.Options{})
		plant(t, files, c.file, c.pattern, c.replacement)
		if _, err := simulate(t, files, golden.Files(d, sets)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("without %s: got %v, want %q", c.pattern, err, c.want)
		}
	}
}

func TestBenchFailsOnBadVectorFiles(t *testing.T) {
	testenv.Tool(t, "iverilog")
	d := small(t, soft)
	sets := fixture.Vectors(t, d, 50)[:1]
	program := fixture.Write(t, generate(t, d, sets, verilog.Options{}))
	tool(t, program, "iverilog", "-o", "tb.vvp", benchFile, coreFile)
	good := golden.Files(d, sets)
	lastWord := func(word string) func([]byte) []byte {
		return func(text []byte) []byte { return append(bytes.Clone(text[:len(text)-3]), word...) }
	}
	for _, c := range []struct {
		file   string
		change func([]byte) []byte
		want   string
	}{
		{"decisions", lastWord("07\n"), "MISMATCH set=noisy signal=decisions index=49 "},
		{"llr", lastWord("9c\n"), "want=-100"},
		{"equalized", lastWord("20\n"), "signal=equalized index=49"},
		{"input", nil, "cannot open golden/noisy/input.hex"},
		{"decisions", lastWord(""), "decisions.hex has 49 words, not 50"},
		{"input", lastWord("00\n00\n"), "input.hex has 51 words, not 50"},
		{"llr", func([]byte) []byte { return []byte{} }, "llr.hex has 0 words"},
		{"decisions", lastWord("xx\n"), "word 49 of golden/noisy/decisions.hex is not a number"},
		{"input", lastWord("oops\n"), "word 49 of golden/noisy/input.hex is not a number"},
	} {
		files, path := maps.Clone(good), "golden/noisy/"+c.file+".hex"
		if delete(files, path); c.change != nil {
			files[path] = c.change(good[path])
		}
		output, err := runTool(fixture.Write(t, files), "vvp", "-n", program+"/tb.vvp")
		if err == nil || !strings.Contains(output, c.want) || strings.Contains(output, "PASS") {
			t.Errorf("want a failure with %q, got %v and\n%s", c.want, err, output)
		}
	}

	for path, text := range good {
		good[path] = bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n"))
	}
	elsewhere := "+golden=" + fixture.Write(t, good) + "/golden"
	tool(t, program, "vvp", "-n", "tb.vvp", elsewhere, "+seed=7")
	if output, err := runTool(program, "vvp", "-n", "tb.vvp", elsewhere, "+set=misspelt"); err == nil {
		t.Errorf("a run of no set passes:\n%s", output)
	}
}
