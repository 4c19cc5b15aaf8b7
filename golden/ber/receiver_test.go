package ber

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
)

func TestFixedEqualsTheReference(t *testing.T) {
	fixture.Check(t, 300, func(t *rapid.T) {
		limits := fixture.Limits{MaxDepth: 70}
		if rapid.Bool().Draw(t, "mostly four states") {
			limits.Signals, limits.MaxBranches = []signal.Signal{signal.BPSK}, 8
		}
		d := fixture.Detector(t, limits)
		detect := Fixed(d).start()
		for range 2 {
			input := fixture.WildInput(t, d, 400)
			var samples planar.Sequence
			samples.Fill(len(input)/d.Axes(), d.Complex, 0)
			for i, code := range input {
				samples.Axes()[i%d.Axes()][i/d.Axes()] = (float64(code) + 0.49) * d.InputStep
			}
			want := fixture.Set(t, d, "random", input)
			decisions, llrs := detect(t.Context(), samples)
			if !slices.Equal(decisions, want.Decisions[d.Latency:]) {
				t.Fatalf("decisions %v, want %v", decisions, want.Decisions[d.Latency:])
			}
			same := func(nats float64, units int8) bool { return nats == float64(units)*d.LLRScale }
			if !slices.EqualFunc(llrs, want.LLR[d.Latency*d.Ratios():], same) {
				t.Fatalf("llrs %v, want %v", llrs, want.LLR[d.Latency*d.Ratios():])
			}
		}
	})
}
