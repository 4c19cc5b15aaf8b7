package verilog_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/quant"
)

func TestFramesAgreeWithTheReference(t *testing.T) {
	needSimulators(t)
	fixture.Check(t, 10, func(t *rapid.T) {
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
	for _, o := range []verilog.Options{{}, {NoBackPressure: true}, onAPB, {Loadable: true, Bus: verilog.AXILite, AsyncReset: true}} {
		if output, err := prove(t, generate(t, d, nil, o)); err != nil || !strings.Contains(output, "and frame") {
			t.Errorf("%+v: %v\n%s", o, err, output)
		}
	}
}
