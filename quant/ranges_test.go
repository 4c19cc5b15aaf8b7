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

// Unbounded metrics, driven by extreme and by random z, stay within every bound.
func TestMetricsStayWithinTheirBounds(t *testing.T) {
	fixture.Check(t, 150, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{Hard: true})
		if rapid.Bool().Draw(t, "any table") {
			d = fixture.RandomTrellis(t, d)
		}
		differences, z, edges := d.Leads(), d.Ranges.Sample, d.Trellis().Edges
		axis := rapid.OneOf(rapid.Just(z.Min), rapid.Just(z.Max), rapid.Int64Range(z.Min, z.Max))
		metrics := make([]int64, d.States())
		for range 40 {
			re, im := axis.Draw(t, "re"), axis.Draw(t, "im")
			least := slices.Repeat([]int64{math.MaxInt64}, len(metrics))
			most := slices.Repeat([]int64{math.MinInt64}, len(metrics))
			for b, w := range d.Weights {
				cost := w.Re*re + w.Im*im + d.Offsets[b]
				if cost < d.Ranges.Cost.Min || cost > d.Ranges.Cost.Max {
					t.Fatalf("branch %d costs %d, outside %v", b, cost, d.Ranges.Cost)
				}
				s, total := edges[b].To, metrics[edges[b].From]+cost
				least[s], most[s] = min(least[s], total), max(most[s], total)
			}
			metrics = least
			for s, metric := range metrics {
				if gap := most[s] - metric; gap > d.Ranges.Gap || gap > quant.Signed(d.MetricBits).Max {
					t.Fatalf("candidates of state %d are %d apart; the bound is %d", s, gap, d.Ranges.Gap)
				}
				for other := range metrics {
					if metric-metrics[other] > min(differences[s][other], d.Ranges.Spread) {
						t.Fatalf("state %d exceeds %d by %d; the bound is %d", s, other, metric-metrics[other], differences[s][other])
					}
				}
			}
		}
	})
}

func TestTheSumOfTwoFullScaleProductsTakesOneMoreBit(t *testing.T) {
	d, err := quant.New(quant.Integers{
		Signal: signal.BPSK, InputBits: 8, SampleBits: 16, Depth: 1,
		Taps: []quant.Int{{Re: -128}, {Re: -128}}, Target: []quant.Int{{Re: 1}},
	})
	if err != nil {
		t.Fatal(err)
	}
	if sum := d.Ranges.Sum; sum.Max != 32768 || sum.Bits() != 17 {
		t.Errorf("the sum spans %v in %d bits", sum, sum.Bits())
	}
}

func TestCommonFactorsLeaveTheTable(t *testing.T) {
	d, err := quant.New(quant.Integers{
		Signal: signal.BPSK, InputBits: 8, SampleBits: 8, Depth: 4,
		Taps: []quant.Int{{Re: 1}}, Target: []quant.Int{{Re: 32}, {Re: 16}},
	})
	if err != nil {
		t.Fatal(err)
	}
	weights := []quant.Int{{Re: 3}, {Re: -1}, {Re: 1}, {Re: -3}}
	if d.TableDivisor != 32 || !slices.Equal(d.Weights, weights) || !slices.Equal(d.Offsets, []int64{64, 0, 0, 64}) {
		t.Errorf("weights %v, offsets %v, divisor %d", d.Weights, d.Offsets, d.TableDivisor)
	}
}
