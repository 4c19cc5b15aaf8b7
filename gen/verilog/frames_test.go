package verilog_test

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

func TestFramesAgreeWithTheReference(t *testing.T) {
	needSimulators(t)
	fixture.Check(t, 6, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{MaxBranches: 16, MaxDepth: 8, MaxTaps: 3, Features: fixture.AllFeatures &^ fixture.Blocks})
		sets := []golden.Set{fixture.Frames(t, d, "frames", 60), fixture.Set(t, d, "stream", fixture.Input(t, d, d.Latency+20))}
		verify(t, generate(t, d, sets, anyInterface(t, verilog.Options{Framing: true, Loadable: d.Loadable})), d, sets)
	})
}

// A core without tlast still takes the loads of Go and C, and must then decide as they do.
func TestLoadsAgreeWithoutFraming(t *testing.T) {
	needSimulators(t)
	fixture.Check(t, 3, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{MaxBranches: 8, MaxDepth: 5, MaxTaps: 2, With: fixture.Loadable, Features: fixture.Feedback | fixture.Precoding})
		o := anyInterface(t, verilog.Options{Loadable: true})
		if !d.Feedback() {
			o.SymbolsPerClock = rapid.IntRange(1, 2).Draw(t, "lanes")
		}
		sets := []golden.Set{fixture.Frames(t, d, "loads", 80)}
		verify(t, generate(t, d, sets, o), d, sets)
	})
}

func known(n *quant.Integers) { n.Head, n.Tail = []uint8{1, 0}, []uint8{0, 1, 1} }

func TestProofOfFrames(t *testing.T) {
	d := small(t, least, known)
	for _, o := range quick(2, verilog.Options{NoBackPressure: true}, onAXI, verilog.Options{}, onAPB, verilog.Options{Loadable: true, Bus: verilog.APB, AsyncReset: true}) {
		if output, err := prove(t, generate(t, d, nil, o)); err != nil || !strings.Contains(output, "and frame") {
			t.Errorf("%+v: %v\n%s", o, err, output)
		}
	}
}

func withPriors(n *quant.Integers) { n.Priors = true }

func TestVectorsCatchFaultsInFrames(t *testing.T) {
	testenv.Tool(t, "iverilog")
	type fault struct{ pattern, replacement, want string }
	for d, faults := range map[*quant.Detector]map[string]fault{
		small(t, tiny, soft, known, withPriors): {
			"head not forced":       {`in_head \|\| padding`, "padding", "llr|decisions"},
			"tail not forced":       {`in_head \|\| padding`, "in_head", "llr|decisions"},
			"own prior left in":     {`llr0_prior_q <= .*;`, "llr0_prior_q <= 0;", "llr"},
			"tlast lost in a stall": {`skid_last <= result_last;`, ";", "m_axis_tlast"},
			"beat taken in the gap": {`(s_axis_tready <= next_advance) && .*;`, "$1;", "gap between frames"},
		},
		small(t, soft): {"flush with costs": {`flushing\w* \?( \d+'d0 :)`, "1'b0 ?$1", "llr|decisions"}},
		small(t, tiny): {
			"metrics of the frame before": {`if \(.*clears.*\)( begin\s+metric0_q)`, "if (rst)$1", "decisions"},
			"flush that follows the loop": {`(kept0 = ).* \?`, "${1}1'b0 ?", "decisions"},
		},
	} {
		vectors, err := golden.Vectors(d, channel.Channel{Taps: []complex128{2, 1}}.WithSNR(10), golden.Options{Symbols: 20, Frames: true})
		if err != nil {
			t.Fatal(err)
		}
		sets := slices.DeleteFunc(vectors, func(s golden.Set) bool { return s.Name != "frames" })
		good := generate(t, d, sets, verilog.Options{Framing: true})
		for title, c := range faults {
			files := maps.Clone(good)
			plant(t, files, coreFile, c.pattern, c.replacement)
			if _, err := simulate(t, files, golden.Files(d, sets)); err == nil || !regexp.MustCompile(c.want).MatchString(err.Error()) {
				t.Errorf("%s: got %v, want a failure in %s", title, err, c.want)
			}
		}
	}
}

func TestProofFailsOnFaultsInFrames(t *testing.T) {
	good := generate(t, small(t, least, known), nil, verilog.Options{})
	for fault, edit := range map[string][2]string{
		"tlast lost in a stall": {`skid_last <= result_last;`, ";"},
		"beat taken in the gap": {`(s_axis_tready <= next_advance) && .*;`, "$1;"},
		"an output too many":    {`(due_enters = .*) < position`, "$1 <= position"},
	} {
		files := maps.Clone(good)
		plant(t, files, coreFile, edit[0], edit[1])
		if output, err := prove(t, files); err == nil || !strings.Contains(output, "proof did fail") {
			t.Errorf("%s: %v\n%s", fault, err, output)
		}
	}
}

// The bench turns known symbols off with force, which simulators treat in their own ways.
func TestFramesInVerilator(t *testing.T) {
	testenv.Long(t)
	verilator, d := testenv.Tool(t, "verilator"), small(t, fedBack, soft, known, withPriors, func(n *quant.Integers) { n.Loadable = true })
	sets := fixture.Vectors(t, d, 200)
	dir := fixture.Write(t, generate(t, d, sets, onAXI), golden.Files(d, sets))
	tool(t, dir, verilator, "--cc", "--exe", "--main", "--timing", "--top-module", "uut_tb", benchFile, coreFile)
	if kilobytes, _ := strconv.Atoi(strings.Fields(tool(t, dir, "du", "-sk", "obj_dir"))[0]); kilobytes > 4000 {
		t.Fatalf("Verilator makes %d kB of C++, which takes minutes to compile; call the bench's tasks from fewer places", kilobytes)
	}
	tool(t, dir, "make", "-C", "obj_dir", "-f", "Vuut_tb.mk", "OPT_FAST=-O0", "OPT_GLOBAL=-O0")
	if output := tool(t, dir, "obj_dir/Vuut_tb"); !strings.Contains(output, "PASS uut") {
		t.Error(output)
	}
}
