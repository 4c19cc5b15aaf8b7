package golden_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/quant"
)

// Whatever wrong start some of many random inputs expose, the set starts must expose.
func TestVectorsCatchWrongStarts(t *testing.T) {
	for name, n := range map[string]quant.Integers{
		"four states": {
			Taps: []quant.Int{{Re: -1}, {Re: 9}, {Re: 2}}, Shift: 3, SampleBits: 7, Depth: 6,
			Target: []quant.Int{{Re: 7}, {Re: 6}, {Re: 4}, {Re: -2}, {Re: 1}}, Classes: [][]int{{0, 1, 0, 1}, {0, 1, 0, 1}},
		},
		"one state with fine steps": {
			Taps: []quant.Int{{Re: -23}, {Re: 71}, {Re: 15}}, Shift: 3, SampleBits: 11, Depth: 1,
			Target: []quant.Int{{Re: 61}, {Re: 47}, {Re: 30}, {Re: -17}}, Classes: [][]int{},
		},
	} {
		t.Run(name, func(t *testing.T) {
			n.Signal, n.InputBits, n.Delay = signal.PAM4, 7, 1
			d, err := quant.New(n)
			if err != nil {
				t.Fatal(err)
			}
			catchWrongStarts(t, d)
		})
	}
}

func catchWrongStarts(t *testing.T, d *quant.Detector) {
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
	faults := map[string]mutant{}
	for state := range d.States() {
		for age := range d.History() {
			faults[fmt.Sprintf("symbol of state %d at age %d", state, age)] = mutant{d: d, metricBits: 64, wrongStart: &[2]int{state, age}}
		}
	}
	for _, sum := range []int64{1, -1, 2, -2, 4, -4, 8, -8, 16, -16} {
		faults[fmt.Sprint("sum off by ", sum)] = mutant{d: d, metricBits: 64, wrongSum: sum}
	}
	var byStarts, byStreams int
	for fault, m := range faults {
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
			t.Errorf("the vectors miss a wrong start: %s", fault)
		}
	}
	if t.Logf("of %d faults, starts exposes %d and the streams %d", len(faults), byStarts, byStreams); byStarts <= byStreams {
		t.Error("the set adds nothing for this detector")
	}
}
