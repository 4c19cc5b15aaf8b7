package datapath_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/quant"
)

func build(t fixture.T, d *quant.Detector, o datapath.Options) *datapath.Core {
	t.Helper()
	if draw, ok := t.(*rapid.T); ok { // every property test tries every interface
		framing := o.Framing
		o.Interface = drawInterface(draw, o.Loadable || d.Loadable)
		o.Framing = framing
	}
	core, err := datapath.Build(d, o)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return core
}

// agree streams an input through the core, twice, each time after a reset in mid-stream.
func agree(t *rapid.T, core *datapath.Core, d *quant.Detector, image []int64) {
	h := newHarness(core, rapid.Uint64().Draw(t, "stalls"))
	for range 2 {
		if h.reset(); image != nil {
			h.load(t, image)
		}
		if err := h.replay(d, fixture.Input(t, d, core.Lanes*(8+60/core.Lanes))); err != nil {
			t.Fatal(err)
		}
	}
}

func TestSerialCoreAgreesWithTheModel(t *testing.T) {
	fixture.Check(t, 150, func(t *rapid.T) {
		d := fixture.AnyTable(t, fixture.Detector(t, fixture.Limits{MaxBranches: 64, MaxDepth: 12}))
		agree(t, build(t, d, datapath.Options{Lanes: 1}), d, nil)
	})
}

func TestFeedbackCoreAgreesWithTheModel(t *testing.T) {
	fixture.Check(t, 150, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{MaxDepth: 12, MaxTaps: 3, With: fixture.Feedback, Features: fixture.Precoding})
		agree(t, build(t, d, datapath.Options{Lanes: 1}), d, nil)
	})
}

func TestPatternCoreAgreesWithTheModel(t *testing.T) {
	fixture.Check(t, 60, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{MaxDepth: 12, MaxTaps: 3, With: fixture.Pattern, Features: fixture.Feedback | fixture.Precoding})
		agree(t, build(t, d, datapath.Options{Lanes: 1}), d, nil)
	})
}

func TestPrecodingAgreesWithTheModel(t *testing.T) {
	fixture.Check(t, 30, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{MaxBranches: 16, MaxDepth: 10, MaxTaps: 3, With: fixture.Precoding})
		lanes := 1 << (rapid.Uint64().Draw(t, "lanes") % 7)
		if d.States() > 2 {
			lanes = min(lanes, 4)
		}
		agree(t, build(t, d, datapath.Options{Lanes: lanes}), d, nil)
	})
}

// The target that spreads the metrics most has every register at an end of its range.
func TestLoadedFeedbackAgreesWithTheModel(t *testing.T) {
	fixture.Check(t, 40, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{MaxBranches: 32, MaxDepth: 8, MaxTaps: 3, With: fixture.Feedback | fixture.Loadable, Features: fixture.Precoding})
		core := build(t, d, datapath.Options{Lanes: 1})
		agree(t, core, d, nil)

		c, limits := d.Designed(), d.LoadLimits()
		end := func(r quant.Interval) int64 { return rapid.SampledFrom([]int64{r.Min, r.Max}).Draw(t, "end") }
		for k := range c.Target {
			if c.Target[k].Re = end(limits.Target); d.Complex {
				c.Target[k].Im = end(limits.Target)
			}
		}
		c.Energy = end(limits.Energy)
		next, err := d.Load(c)
		if err != nil {
			t.Fatal(err)
		}
		image, err := core.Image(next)
		if err != nil {
			t.Fatal(err)
		}
		agree(t, core, next, image)
	})
}

func TestLookAheadAgreesWithTheModel(t *testing.T) {
	fixture.Check(t, 60, func(t *rapid.T) {
		d := fixture.AnyTable(t, fixture.Detector(t, fixture.Limits{MaxBranches: 16, MaxDepth: 10, MaxTaps: 7}))
		lanes := 2 << (rapid.Uint64().Draw(t, "lanes") % 5)
		if d.States() > 4 || d.SoftBits > 0 {
			lanes = min(lanes, 8)
		}
		agree(t, build(t, d, datapath.Options{Lanes: lanes}), d, nil)
	})
}

func TestLoadedCoreAgreesWithTheModel(t *testing.T) {
	fixture.Check(t, 40, func(t *rapid.T) {
		d := fixture.AnyTable(t, fixture.Detector(t, fixture.Limits{MaxBranches: 16, MaxDepth: 8, MaxTaps: 4}))
		core := build(t, d, datapath.Options{Lanes: 1 << (rapid.Uint64().Draw(t, "lanes") % 4), Loadable: true, Taps: len(d.Taps) + 1})
		agree(t, core, d, nil)

		// The table that spreads the metrics most has every register at an end of its range.
		ranges := d.LoadableRanges(core.Taps)
		end := func(r quant.Interval) int64 { return rapid.SampledFrom([]int64{r.Min, r.Max}).Draw(t, "end") }
		weights, offsets := slices.Clone(d.Weights), slices.Clone(d.Offsets)
		for b := range weights {
			if weights[b].Re, offsets[b] = end(ranges.Weight), end(ranges.Offset); d.Complex {
				weights[b].Im = end(ranges.Weight)
			}
		}
		next, err := d.WithTable(d.Trellis(), weights, offsets)
		if err != nil {
			return // the registers are wider than the model's table
		}
		image, err := core.Image(next)
		if err != nil {
			t.Fatal(err)
		}
		agree(t, core, next, image)
	})
}

func example(t *testing.T, change func(*quant.Integers)) *quant.Detector {
	t.Helper()
	n := quant.Integers{
		Signal: signal.BPSK, InputBits: 6, Taps: []quant.Int{{Re: 1}, {Re: 37}, {Re: -3}, {Re: -2}, {Re: -6}}, Shift: 5, SampleBits: 6,
		Target: []quant.Int{{Re: 8}, {Re: 5}, {Re: 2}}, Depth: 16,
	}
	change(&n)
	d, err := quant.New(n)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func soft(n *quant.Integers) { n.SoftBits, n.LLRShift, n.LLRScale = 5, 2, 0.5 }

func TestAFaultNamesItsStage(t *testing.T) {
	d, r := example(t, soft), rand.New(rand.NewPCG(1, 2))
	codes := make([]int16, 200)
	for i := range codes {
		codes[i] = int16(r.IntN(41) - 20)
	}
	swap := func(n *circuit.Node) { slices.Reverse(n.Args[len(n.Args)-2:]) }
	for _, c := range []struct {
		node  string
		fault func(*circuit.Node)
		stage string
	}{
		{"acc2_q", func(n *circuit.Node) { n.Reset = circuit.Bit{} }, "FFE"},
		{"code_q", func(n *circuit.Node) { n.Enable = circuit.Bit{} }, "FFE"},
		{"metric1_select", swap, "add-compare-select"},
		{"path2", swap, "survivors"},
		{"llr0_signed", swap, "soft output"},
		{"valid", func(n *circuit.Node) { n.Initial = 1 }, "handshake"},
	} {
		core := build(t, d, datapath.Options{Lanes: 1})
		c.fault(&core.Nodes[slices.IndexFunc(core.Nodes, func(n circuit.Node) bool { return n.Name == c.node })])
		if c.node == "valid" {
			core.Equalized.Stage, core.Loop.Metrics = circuit.Static, nil // the made-up beat would fail these first
		}
		h := newHarness(core, 1)
		h.reset()
		if err := h.replay(d, codes); err == nil || !strings.HasPrefix(err.Error(), c.stage) {
			t.Errorf("a fault in %s gives %v, want an error in the %s", c.node, err, c.stage)
		}
	}
}

// The search for word lengths ranks candidates by quant.Cost, which builds no circuit.
func TestCostTracksTheCircuit(t *testing.T) {
	type size struct{ estimate, count float64 }
	var sizes []size
	fixture.Check(t, 200, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{MaxBranches: 64})
		if d.States() > 1 && d.Ranges.Sample.Bits() >= 4 {
			sizes = append(sizes, size{float64(d.Cost().Total()), float64(build(t, d, datapath.Options{Lanes: 1}).Count().Cells)})
		}
	})
	var ratios []float64
	var pairs, ordered float64
	for _, a := range sizes {
		ratios = append(ratios, a.count/a.estimate)
		for _, b := range sizes {
			if a.estimate < b.estimate {
				if pairs++; a.count < b.count {
					ordered++
				}
			}
		}
	}
	slices.Sort(ratios)
	low, high := ratios[len(ratios)/10], ratios[len(ratios)*9/10]
	t.Logf("count over estimate: %.2f to %.2f for 80%% of %d designs; %.1f%% of pairs in order", low, high, len(sizes), 100*ordered/pairs)
	if low < 0.5 || high > 2 || ordered < 0.9*pairs {
		t.Error("the estimate should be within a factor of 2, and order 90% of the pairs")
	}
}

// A wrong survivor at reset seldom reaches the decisions, but it shows in the metrics.
func TestAWrongStartOfTheFeedbackIsSeen(t *testing.T) {
	d := example(t, func(n *quant.Integers) { n.Signal, n.Classes = signal.PAM4, [][]int{{0, 1, 0, 1}} })
	for _, register := range []string{"tail1_q", "history1_q"} {
		core := build(t, d, datapath.Options{Lanes: 1})
		core.Nodes[slices.IndexFunc(core.Nodes, func(n circuit.Node) bool { return n.Name == register })].Initial = 0
		var seen error
		for code := int16(-30); code <= 30 && seen == nil; code += 10 {
			h := newHarness(core, 1)
			h.reset()
			seen = h.replay(d, slices.Repeat([]int16{code}, 8))
		}
		if seen == nil || !strings.HasPrefix(seen.Error(), "add-compare-select") {
			t.Errorf("a wrong start of %s gives %v, want an error in the add-compare-select", register, seen)
		}
	}
}
