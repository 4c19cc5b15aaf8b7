package quant_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/quant"
)

// The detector is the example of docs/arithmetic.md, with the weights 3, −1, 1, −3
// and the offsets 64, 0, 0, 64. Its z runs from −128 to 127.
func TestBoundsOfTheWorkedExample(t *testing.T) {
	d, err := quant.New(quant.Integers{
		Signal: signal.BPSK, InputBits: 8, SampleBits: 8, Depth: 2, Taps: []quant.Int{{Re: 1}}, Target: []quant.Int{{Re: 32}, {Re: 16}},
	})
	if err != nil {
		t.Fatal(err)
	}
	spread := d.Ranges.Spread
	magnitudes := []int64{d.SumMagnitude(), d.CostMagnitude(), d.MetricMagnitude(2)}
	if want := []int64{256, 448, spread + 20*448}; !slices.Equal(magnitudes, want) {
		t.Errorf("the magnitudes are %v, want %v", magnitudes, want)
	}
	ranges := []quant.Interval{d.CandidateRange(), d.PathRange(3), d.RelativeCandidateRange(), d.NextMetricRange()}
	want := []quant.Interval{
		{Min: -320, Max: 448 + spread}, {Min: -960, Max: 1344 + spread}, {Min: -254, Max: 256 + spread}, {Min: -320, Max: 160 + spread},
	}
	if !slices.Equal(ranges, want) {
		t.Errorf("the ranges are %v, want %v", ranges, want)
	}
	costly := fixture.WithTable(t, d, d.Trellis(), d.Weights, []int64{1 << 47, 0, 0, 0})
	if got := costly.MetricMagnitude(1 << 16); got != math.MaxInt64 {
		t.Errorf("a bound beyond 64 bits comes out as %d", got)
	}
}

func TestNormalizedStepsStayInRange(t *testing.T) {
	fixture.Check(t, 100, func(t *rapid.T) {
		d := fixture.RandomTrellis(t, fixture.Detector(t, fixture.Limits{MaxBits: 6, Hard: true}))
		graph, model, metrics := d.Trellis(), d.NewModel(), make([]int64, d.States())
		candidates, relative, kept := d.CandidateRange(), d.RelativeCandidateRange(), d.NextMetricRange()
		within := func(name string, x int64, bound quant.Interval) {
			if x < bound.Min || x > bound.Max {
				t.Fatalf("%s is %d, outside %v", name, x, bound)
			}
		}
		for codes := range slices.Chunk(fixture.Input(t, d, 100), d.CodesPerSymbol()) {
			z, _, _ := model.Step(codes)
			product := func(b int) int64 { return d.Weights[b].Re*z.Re + d.Weights[b].Im*z.Im }
			next := slices.Repeat([]int64{math.MaxInt64}, len(metrics))
			for s, into := range graph.Into {
				for i, b := range into {
					candidate := metrics[graph.Edges[b].From] + product(b) + d.Offsets[b]
					within("a candidate", candidate, candidates)
					for _, c := range into[i:] {
						within("a relative candidate", candidate-product(into[0])-d.Offsets[c], relative)
					}
					next[s] = min(next[s], candidate)
				}
				within("a new metric", next[s], kept)
			}
			least := slices.Min(next)
			for s := range next {
				metrics[s] = next[s] - least
			}
		}
	})
}
