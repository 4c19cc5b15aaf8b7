package golden_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/quant"
)

// Whatever wrong start of a survivor some of many random inputs expose, the set starts must expose.
func TestVectorsCatchWrongStarts(t *testing.T) {
	d, err := quant.New(quant.Integers{
		Signal: signal.PAM4, InputBits: 7, Taps: []quant.Int{{Re: -1}, {Re: 9}, {Re: 2}}, Shift: 3, SampleBits: 7, Delay: 1, Depth: 6,
		Target: []quant.Int{{Re: 7}, {Re: 6}, {Re: 4}, {Re: -2}, {Re: 1}}, Classes: [][]int{{0, 1, 0, 1}, {0, 1, 0, 1}},
	})
	if err != nil {
		t.Fatal(err)
	}
	var starts, streams, random []golden.Set
	for _, set := range fixture.Vectors(t, d, 50) {
		if set.Name != "starts" {
			streams = append(streams, set)
			continue
		}
		for frame := range slices.Chunk(set.Input, set.Events[0].Period) {
			starts = append(starts, fixture.Set(t, d, "", slices.Concat(frame, make([]int16, d.Delay))))
		}
	}
	r := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		codes := make([]int16, d.Latency+8)
		for i := range codes {
			codes[i] = int16(r.IntN(128) - 64)
		}
		random = append(random, fixture.Set(t, d, "", codes))
	}
	var byStarts, byStreams int
	for state := range d.States() {
		for age := range d.History() {
			m := mutant{d: d, metricBits: 64, wrongStart: &[2]int{state, age}}
			exposes := func(set golden.Set) bool {
				decisions, _ := m.run(set)
				return !slices.Equal(decisions[d.Latency:], set.Decisions[d.Latency:])
			}
			if slices.ContainsFunc(streams, exposes) {
				byStreams++
			}
			if slices.ContainsFunc(starts, exposes) {
				byStarts++
			} else if slices.ContainsFunc(random, exposes) {
				t.Errorf("the vectors miss a wrong start of state %d at age %d", state, age)
			}
		}
	}
	if t.Logf("of %d faults, starts exposes %d and the streams %d", d.States()*d.History(), byStarts, byStreams); byStarts <= byStreams {
		t.Error("the set adds nothing for this detector")
	}
}
