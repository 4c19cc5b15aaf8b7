package quant_test

import (
	"slices"
	"testing"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/quant"
)

func TestADesignOnKeptLevelsLoadsIntoTheirDetector(t *testing.T) {
	differed := 0
	for _, s := range []signal.Signal{signal.BPSK, signal.PAM4, signal.PSK8, signal.QAM16} {
		designFor := func(taps ...complex128) *design.Design {
			ch := channel.Channel{Taps: taps}.WithSNR(8 + float64(s.Size()))
			return mustDesign(t, ch, design.Options{Signal: s, Method: design.Monic, TargetLength: 2, EqualizerLength: 3})
		}
		o := quant.Options{Loadable: true, CoefficientBits: 10, TargetBits: 6, SampleBits: 10, Depth: 8}
		core, _ := mustQuantize(t, designFor(1, 0.9), o)
		next := designFor(1, 0.2)
		free, freeBudget := mustQuantize(t, next, o)
		if !slices.Equal(free.Levels, core.Levels) {
			differed++
		}
		o.LevelsOf = core
		kept, budget := mustQuantize(t, next, o)
		if !slices.Equal(kept.Levels, core.Levels) {
			t.Errorf("%s: levels %v, want %v", s, kept.Levels, core.Levels)
		}
		if _, err := core.Load(kept.Designed()); err != nil {
			t.Errorf("%s: %v", s, err)
		}
		if budget.Total > freeBudget.Total+quant.DefaultMaxLossdB {
			t.Errorf("%s: the kept levels cost %.3f dB, and free ones %.3f dB", s, budget.Total, freeBudget.Total)
		}
	}
	if differed == 0 {
		t.Error("no design chose other levels when it was free to")
	}
}
