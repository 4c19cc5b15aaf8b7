package datapath

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/quant"
)

const unreachable = math.MaxInt64 / 4

func advance(d *quant.Detector, metrics []int64, samples []quant.Int) []int64 {
	for _, z := range samples {
		next := slices.Repeat([]int64{unreachable}, len(metrics))
		for b, w := range d.Weights {
			if from := metrics[b/d.Symbols()]; from != unreachable {
				next[b%len(next)] = min(next[b%len(next)], from+w.Re*z.Re+w.Im*z.Im+d.Offsets[b])
			}
		}
		metrics = next
	}
	return metrics
}

// Candidates that meet in the look-ahead are compared here without wrapping,
// on samples from the ends of their range.
func TestBlockBoundHolds(t *testing.T) {
	fixture.Check(t, 400, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{MaxBranches: 32})
		if d.States() == 1 {
			return
		}
		end := rapid.SampledFrom([]int64{d.Ranges.Sample.Min, d.Ranges.Sample.Max})
		block := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) quant.Int {
			return quant.Int{Re: end.Draw(t, "re"), Im: end.Draw(t, "im")}
		}), 1, 2*d.Memory)
		early, late := block.Draw(t, "early"), block.Draw(t, "late")

		starts := [][]int64{advance(d, make([]int64, d.States()), early)}
		var onward [][]int64
		for state := range d.States() {
			only := slices.Repeat([]int64{unreachable}, d.States())
			only[state] = 0
			starts, onward = append(starts, advance(d, only, early)), append(onward, advance(d, only, late))
		}
		bound := blockBound(d)
		for _, start := range starts {
			for to := range d.States() {
				var candidates []int64
				for middle, cost := range start {
					if cost != unreachable && onward[middle][to] != unreachable {
						candidates = append(candidates, cost+onward[middle][to])
					}
				}
				if len(candidates) > 0 && slices.Max(candidates)-slices.Min(candidates) > bound {
					t.Fatalf("candidates %v differ by more than %d", candidates, bound)
				}
			}
		}
	})
}
