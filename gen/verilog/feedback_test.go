package verilog_test

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/golden/replay"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

// fedBack gives two pam4 states, each entered by two pairs of parallel branches.
func fedBack(n *quant.Integers) {
	n.Signal, n.Levels, n.Target, n.Classes = signal.PAM4, nil, words(5, 3, 2, -1, 1), [][]int{{0, 1, 0, 1}}
}

// patterned gives two binary states and patterns of three symbols. The filters
// are equal or opposite in pairs.
func patterned(n *quant.Integers) {
	n.Metric, n.Classes = quant.Pattern, [][]int{{0, 1}}
	n.Patterns = &quant.Patterns{
		Length: 3, Shift: 2, ErrorBits: 6,
		Filters: [][]int64{{7, -2}, {5, 1}, {4, -3}, {6, 0}, {-6, 0}, {4, -3}, {5, 1}, {7, -2}},
		Means:   []int64{-70, 10, -25, 60, 60, 25, -10, 70},
		Offsets: []int64{0, 9, 14, 5, 5, 14, 9, 0},
	}
}

func precoded(n *quant.Integers) { n.Precoding = true }

func TestVectorsCatchFaultsInFeedbackAndPatterns(t *testing.T) {
	testenv.Tool(t, "iverilog")
	type change = func(*quant.Integers)
	for _, design := range []struct {
		change change
		// edits are patterns and their replacements, and integers are wrong values.
		edits    map[string][2]string
		integers map[string]change
	}{
		{fedBack, map[string][2]string{
			"tail of the other survivor":    {`(tail1_q <= )(metric1_select)`, "$1!$2"},
			"history of the other survivor": {`(history0_older = )(metric0_select)`, "$1!$2"},
			"tie to the higher state":       {`(metric\d_select) = \|\(\((\w+) - (\w+)\)`, "$1 = ~|(($3 - $2)"},
			"tie to the higher symbol":      {`(_beats_\d = .*\d) < (residue)`, "$1 <= $2"},
			"square without its sign":       {`= ~sign_products`, "= sign_products"},
		}, map[string]change{
			"last tap off by one": func(n *quant.Integers) { n.Target[4].Re++ },
			"energy off by one":   func(n *quant.Integers) { n.Energy++ },
		}},
		{patterned, map[string][2]string{
			"cost of the other pattern": {`(branch2_1 = )(history1_q)`, "$1!$2"},
			"tie to the higher state":   {`(metric\d_select) = \|\(\((\w+) - (\w+)\)`, "$1 = ~|(($3 - $2)"},
		}, map[string]change{
			"predictor off by one": func(n *quant.Integers) { n.Patterns.Filters[5][1]++ },
			"mean off by one":      func(n *quant.Integers) { n.Patterns.Means[6]++ },
			"offset off by one":    func(n *quant.Integers) { n.Patterns.Offsets[1]++ },
		}},
		{precoded, map[string][2]string{
			"decoder fed by its output": {`(last_decision_q <= )decision\w*`, "${1}decoded"},
		}, nil},
	} {
		d := small(t, design.change)
		sets := fixture.Vectors(t, d, 400)
		vectors, faulty := golden.Files(d, sets), map[string]gen.Files{}
		if _, err := simulate(t, generate(t, d, sets, verilog.Options{}), vectors); err != nil {
			t.Fatalf("without a fault: %v", err)
		}
		for fault, edit := range design.edits {
			faulty[fault] = generate(t, d, sets, verilog.Options{})
			plant(t, faulty[fault], coreFile, edit[0], edit[1])
		}
		for fault, wrong := range design.integers {
			faulty[fault] = generate(t, small(t, design.change, wrong), sets, verilog.Options{})
		}
		for fault, files := range faulty {
			_, err := simulate(t, files, vectors)
			if m, ok := errors.AsType[*replay.MismatchError](err); !ok || m.Signal != "decisions" {
				t.Errorf("%s: got %v, want a mismatch in decisions", fault, err)
			}
		}
	}
}

func TestUnusualDetectorsWithFeedback(t *testing.T) {
	needSimulators(t)
	for title, change := range map[string]func(*quant.Integers){
		"constant z":           func(n *quant.Integers) { n.Shift = 20 },
		"z never negative":     func(n *quant.Integers) { n.Bias.Re, n.SampleBits = 1700, 8 },
		"one state":            func(n *quant.Integers) { n.Classes = [][]int{} },
		"target starts with 0": func(n *quant.Integers) { n.Target[0].Re = 0 },
		"no tail":              func(n *quant.Integers) { n.Target = words(3, 0, 0) },
		"late echo":            func(n *quant.Integers) { n.Target = slices.Concat(words(5), make([]quant.Int, 62), words(2)) },
	} {
		t.Run(title, func(t *testing.T) {
			for _, kind := range []func(*quant.Integers){fedBack, patterned} {
				d := small(t, soft, kind, change)
				sets := fixture.Vectors(t, d, 100)[:1]
				verify(t, generate(t, d, sets, verilog.Options{}), d, sets)
			}
		})
	}
}

func TestPatternsShareTheirFilters(t *testing.T) {
	core := generate(t, small(t, patterned), nil, verilog.Options{})[coreFile]
	var owners []string
	for _, match := range regexp.MustCompile(`\bfilter(\d)_`).FindAllSubmatch(core, -1) {
		owners = append(owners, string(match[1]))
	}
	// The filter of pattern 3 has one tap, and so needs no signal of its own.
	if slices.Sort(owners); !slices.Equal(slices.Compact(owners), []string{"0", "1", "2"}) {
		t.Errorf("the patterns %v have filters, want 0, 1 and 2", slices.Compact(owners))
	}
}

func TestRefusalsWithFeedback(t *testing.T) {
	feedback, loadable := small(t, fedBack), verilog.Options{Loadable: true}
	describe := func(d *quant.Detector, o verilog.Options) error {
		_, err := verilog.Describe(d, o)
		return err
	}
	reload := func(change func(*quant.Integers)) error {
		_, err := verilog.Reload(name, feedback, small(t, fedBack, change), nil, loadable)
		return err
	}
	for _, c := range []struct {
		err       error
		key, text string
	}{
		{describe(feedback, verilog.Options{SymbolsPerClock: 2}), "verilog.symbols_per_clock", "detector.block_length"},
		{describe(small(t, patterned), verilog.Options{SymbolsPerClock: 2}), "verilog.symbols_per_clock", "detector.block_length"},
		{describe(small(t, patterned), loadable), "verilog.coefficients", "pattern"},
		{reload(func(n *quant.Integers) { n.Classes = [][]int{{0, 0, 1, 1}} }), "detector.states", "classes"},
		{reload(func(n *quant.Integers) { n.Classes = nil }), "detector.states", "classes"},
		{reload(func(n *quant.Integers) { n.Target[1].Re = 100 }), "fixed_point.target_bits", "target1"},
		{reload(precoded), "precoding", "built for false"},
	} {
		if e, ok := errors.AsType[*specerr.Error](c.err); !ok || e.Key != c.key || !strings.Contains(e.Error(), c.text) {
			t.Errorf("got %v, want an error in %s that names %s", c.err, c.key, c.text)
		}
	}
}

func TestVectorsCatchAWrongResetOfTheSurvivors(t *testing.T) {
	testenv.Tool(t, "iverilog")
	d := small(t, fedBack)
	starts := slices.DeleteFunc(fixture.Vectors(t, d, 50), func(s golden.Set) bool { return s.Name != "starts" })
	for _, register := range []string{"history0_q", "history1_q", "tail0_q", "tail1_q"} {
		files := generate(t, d, starts, verilog.Options{})
		plant(t, files, coreFile, `(`+register+` <= -?\d+'d\d+);`, "$1 ^ 2;")
		_, err := simulate(t, files, golden.Files(d, starts))
		if m, ok := errors.AsType[*replay.MismatchError](err); !ok || m.Signal != "decisions" {
			t.Errorf("%s: got %v, want a mismatch in decisions", register, err)
		}
	}
}
