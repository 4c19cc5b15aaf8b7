package quant_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/quant"
)

const noPath = math.MaxInt64 / 4

func cheapestPaths(d *quant.Detector, metrics []int64, samples []quant.Int) []int64 {
	for _, z := range samples {
		next := slices.Repeat([]int64{noPath}, len(metrics))
		for b, e := range d.Trellis().Edges {
			if w := d.Weights[b]; metrics[e.From] != noPath {
				next[e.To] = min(next[e.To], metrics[e.From]+w.Re*z.Re+w.Im*z.Im+d.Offsets[b])
			}
		}
		metrics = next
	}
	return metrics
}

// Candidates that meet in the look-ahead are compared here without wrapping,
// on samples from the ends of their range.
func TestLookAheadGapHolds(t *testing.T) {
	fixture.Check(t, 400, func(t *rapid.T) {
		d := fixture.AnyTable(t, fixture.Detector(t, fixture.Limits{MaxBranches: 32}))
		if d.States() == 1 {
			return
		}
		end := rapid.SampledFrom([]int64{d.Ranges.Sample.Min, d.Ranges.Sample.Max})
		block := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) quant.Int {
			return quant.Int{Re: end.Draw(t, "re"), Im: end.Draw(t, "im")}
		}), 1, 2*d.Memory)
		early, late := block.Draw(t, "early"), block.Draw(t, "late")

		starts := [][]int64{cheapestPaths(d, make([]int64, d.States()), early)}
		var onward [][]int64
		for state := range d.States() {
			only := slices.Repeat([]int64{noPath}, d.States())
			only[state] = 0
			starts, onward = append(starts, cheapestPaths(d, only, early)), append(onward, cheapestPaths(d, only, late))
		}
		bound := d.LookAheadGap()
		if loadable := d.LoadableRanges(len(d.Taps)); loadable.LookAheadGap < bound || loadable.Gap < d.Ranges.Gap {
			t.Fatalf("%+v is tighter than the bounds of one table", loadable)
		}
		for _, start := range starts {
			for to := range d.States() {
				var candidates []int64
				for middle, cost := range start {
					if cost != noPath && onward[middle][to] != noPath {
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
