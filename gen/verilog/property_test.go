package verilog_test

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

// drawLanes draws a parallelism that keeps the core small enough to simulate quickly.
func drawLanes(t *rapid.T, d *quant.Detector) int {
	work := d.Branches() * (d.States() + d.Depth*d.Ratios())
	offered := slices.DeleteFunc([]int{2, 4, 8, 16, 32, 64}, func(lanes int) bool { return lanes > 2 && lanes*work > 2048 })
	return offered[rapid.Uint64().Draw(t, "lanes")%uint64(len(offered))]
}

func TestOneSymbolAClockAgreesWithTheReference(t *testing.T) {
	needSimulators(t)
	fixture.Check(t, 20, func(t *rapid.T) {
		d := fixture.AnyTable(t, fixture.Detector(t, fixture.Limits{MaxDepth: 16}))
		sets := fixture.Sets(t, d, 200)
		verify(t, generate(t, d, sets, anyInterface(t, verilog.Options{})), d, sets)
	})
}

func TestFeedbackAgreesWithTheReference(t *testing.T) {
	needSimulators(t)
	fixture.Check(t, 12, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{MaxDepth: 12, MaxTaps: 4, With: fixture.Feedback, Features: fixture.Precoding})
		sets := fixture.Sets(t, d, 150)
		verify(t, generate(t, d, sets, anyInterface(t, verilog.Options{})), d, sets)
	})
}

func TestPatternsAgreeWithTheReference(t *testing.T) {
	needSimulators(t)
	fixture.Check(t, 6, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{MaxBranches: 32, MaxDepth: 12, MaxTaps: 4, With: fixture.Pattern, Features: fixture.Feedback | fixture.Precoding})
		sets := fixture.Sets(t, d, 100)
		verify(t, generate(t, d, sets, anyInterface(t, verilog.Options{})), d, sets)
	})
}

func TestLookAheadAgreesWithTheReference(t *testing.T) {
	needSimulators(t)
	fixture.Check(t, 12, func(t *rapid.T) {
		d := fixture.AnyTable(t, fixture.Detector(t, fixture.Limits{MaxBranches: 16, MaxDepth: 12, MaxTaps: 5, Features: fixture.Precoding}))
		lanes := drawLanes(t, d)
		sets := fixture.Sets(t, d, 200+10*lanes)
		verify(t, generate(t, d, sets, anyInterface(t, verilog.Options{SymbolsPerClock: lanes})), d, sets)
	})
}

// drawSibling draws other coefficients for the same word lengths.
func drawSibling(t *rapid.T, d *quant.Detector, taps int) *quant.Detector {
	draw := func(count, bits int) []quant.Int {
		span := quant.Signed(bits)
		value := rapid.OneOf(rapid.Int64Range(span.Min, span.Max), rapid.SampledFrom([]int64{span.Min, span.Max}))
		words := make([]quant.Int, count)
		for k := range words {
			if words[k].Re = value.Draw(t, "re"); d.Complex {
				words[k].Im = value.Draw(t, "im")
			}
		}
		words[0].Re |= 1
		return words
	}
	n := d.Integers
	n.Taps, n.Target = draw(taps, d.CoefficientBits), draw(len(d.Target), d.TargetBits)
	n.Bias, n.Energy = draw(1, d.CoefficientBits+d.InputBits-1)[0], 0
	n.Shift = rapid.IntRange(0, d.CoefficientBits+d.InputBits-1).Draw(t, "shift")
	if n.Metric == quant.Correlation {
		n.Target[0].Im = 0
	}
	sibling, err := quant.New(n)
	if err != nil {
		t.Fatal(err)
	}
	return sibling
}

func TestReloadedCoreAgreesWithTheReference(t *testing.T) {
	needSimulators(t)
	fixture.Check(t, 8, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{MaxBranches: 16, MaxDepth: 10, MaxTaps: 4})
		o := anyInterface(t, verilog.Options{Loadable: true, Taps: len(d.Taps) + rapid.IntRange(0, 2).Draw(t, "room")})
		if rapid.Bool().Draw(t, "parallel") {
			o.SymbolsPerClock = min(drawLanes(t, d), 4)
		}
		next := drawSibling(t, d, o.Taps)
		if rapid.Bool().Draw(t, "arbitrary table") {
			d = fixture.RandomTable(t, d)
			next = fixture.WithTable(t, next, d.Trellis(), d.Weights, d.Offsets)
		}
		sets := fixture.Sets(t, d, 100)
		designed := generate(t, d, sets, o)
		verify(t, designed, d, sets)

		sets = fixture.Sets(t, next, 150)
		reloaded, err := verilog.Reload(name, d, next, golden.Names(sets), o)
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(reloaded[coreFile], designed[coreFile]) {
			t.Fatal("the image needs another core")
		}
		verify(t, reloaded, next, sets)
	})
}

func TestReloadedFeedbackAgreesWithTheReference(t *testing.T) {
	needSimulators(t)
	fixture.Check(t, 4, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{MaxBranches: 16, MaxDepth: 8, MaxTaps: 3, MaxBits: 13, With: fixture.Feedback})
		next := drawSibling(t, d, len(d.Taps))
		sets := fixture.Sets(t, next, 100)
		reloaded, err := verilog.Reload(name, d, next, golden.Names(sets), anyInterface(t, verilog.Options{Loadable: true}))
		if err != nil {
			t.Fatal(err)
		}
		verify(t, reloaded, next, sets)
	})
}

// The generated vectors push the metrics furthest apart, which tries the widths of the look-ahead.
func TestEveryParallelismPassesTheSameVectors(t *testing.T) {
	needSimulators(t)
	d := small(t)
	sets := fixture.Vectors(t, d, 300)
	for _, lanes := range []int{1, 2, 4, 8, 16, 32, 64} {
		t.Run(fmt.Sprint(lanes), func(t *testing.T) {
			sets := sets
			if lanes > 8 && !testenv.Thorough() {
				sets = slices.DeleteFunc(slices.Clone(sets), func(s golden.Set) bool { return s.Name != "peak_spread" })
			}
			if _, err := simulate(t, generate(t, d, sets, verilog.Options{SymbolsPerClock: lanes}), golden.Files(d, sets)); err != nil {
				t.Fatal(err)
			}
		})
	}
}

func TestLargeCoresWithFeedback(t *testing.T) {
	testenv.Long(t)
	needSimulators(t)
	for title, change := range map[string]func(*quant.Integers){
		"8 pam4 states on 64 taps": func(n *quant.Integers) {
			n.Classes, n.Target = [][]int{{0, 1, 2, 3}, {0, 1, 0, 1}}, slices.Repeat(words(5, -2, 1, 3), 16)
		},
		"8 soft 16qam states": func(n *quant.Integers) {
			soft(n)
			n.Signal, n.Target[1].Im = signal.QAM16, 2
			n.Classes = [][]int{{0, 1, 0, 1, 2, 3, 2, 3, 0, 1, 0, 1, 2, 3, 2, 3}, {0, 1, 0, 1, 1, 0, 1, 0, 0, 1, 0, 1, 1, 0, 1, 0}}
		},
		"256 patterns": func(n *quant.Integers) {
			p := &quant.Patterns{Length: 4, Shift: 3, ErrorBits: 7}
			for b := range int64(256) {
				p.Filters, p.Means, p.Offsets = append(p.Filters, []int64{8 + b%7, b%5 - 2, b%3 - 1}), append(p.Means, 2*b-255), append(p.Offsets, b%11)
			}
			n.Metric, n.Patterns, n.Energy = quant.Pattern, p, 0
		},
	} {
		t.Run(title, func(t *testing.T) {
			d := small(t, fedBack, change)
			sets := fixture.Vectors(t, d, 200)[:1]
			verify(t, generate(t, d, sets, verilog.Options{}), d, sets)
		})
	}
}

func TestLargeCores(t *testing.T) {
	testenv.Long(t)
	needSimulators(t)
	for title, c := range map[string]struct {
		signal signal.Signal
		target []quant.Int
		lanes  int
	}{
		"16 states at 2":      {signal.BPSK, words(4, 3, 2, -1, 1), 2},
		"16 states at 16":     {signal.BPSK, words(4, 3, 2, -1, 1), 16},
		"16 pam4 states at 8": {signal.PAM4, words(4, 3, 1), 8},
		"4 pam4 states at 64": {signal.PAM4, words(5, 3), 64},
		"1024 states":         {signal.BPSK, words(8, 3, 2, -1, 1, 2, 1, 1, -1, 1, 1), 1},
	} {
		t.Run(title, func(t *testing.T) {
			d := small(t, func(n *quant.Integers) { n.Signal, n.Target, n.Levels, n.Depth = c.signal, c.target, nil, 16 })
			sets := fixture.Vectors(t, d, 400)[:1]
			if _, err := simulate(t, generate(t, d, sets, verilog.Options{SymbolsPerClock: c.lanes}), golden.Files(d, sets)); err != nil {
				t.Fatal(err)
			}
		})
	}
}
