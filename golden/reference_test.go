package golden_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

func checkCase(t *testing.T, c fixture.Case) {
	set := fixture.Set(t, c.Detector, c.Name, c.Input)
	if got := c.Decided(set.Decisions, set.Flush); !slices.Equal(got, c.Want) {
		t.Errorf("decisions start %v, want %v", got[:min(len(got), 20)], c.Want[:min(len(c.Want), 20)])
	}
	if c.WantEqualized != nil && !slices.Equal(set.Equalized, c.WantEqualized) {
		t.Errorf("equalized %v, want %v", set.Equalized, c.WantEqualized)
	}
}

func TestReferenceOnKnownCases(t *testing.T) {
	for _, c := range fixture.Cases() {
		t.Run(c.Name, func(t *testing.T) { checkCase(t, c) })
	}
}

func TestReferenceNeverOverflows(t *testing.T) {
	testenv.Long(t)
	checkCase(t, fixture.Overflow(10_000_000))
}

func TestReferenceRefusesToRound(t *testing.T) {
	d, err := quant.New(quant.Integers{
		Signal: signal.BPSK, InputBits: 8, SampleBits: 8, Depth: 12,
		Taps:   []quant.Int{{Re: 1}},
		Levels: []quant.Int{{Re: -127}, {Re: 127}},
		Target: []quant.Int{{Re: 32767}, {Re: 32767}},
	})
	if err != nil {
		t.Fatal(err)
	}
	d.Target[0].Re <<= 5
	if _, err := golden.Reference(d, make([]int16, 4)); err == nil || !strings.Contains(err.Error(), "2^53") {
		t.Errorf("got %v, want a refusal that names 2^53", err)
	}
}

// path is one whole sequence: its start state, then one symbol a step.
type path struct {
	branches []int
	cost     int64
}

// allPaths costs every sequence through the equalized samples by the stored table.
func allPaths(d *quant.Detector, equalized []int32) []path {
	steps := len(equalized) / d.Axes()
	paths := make([]path, d.States()*int(math.Pow(float64(d.Symbols()), float64(steps))))
	for number := range paths {
		p := &paths[number]
		p.branches = make([]int, steps)
		for n, digits := steps-1, number; n >= 0; n, digits = n-1, digits/d.Symbols() {
			b := digits % len(d.Weights)
			p.branches[n] = b
			p.cost += d.Weights[b].Re*int64(equalized[n*d.Axes()]) + d.Offsets[b]
			if d.Complex {
				p.cost += d.Weights[b].Im * int64(equalized[2*n+1])
			}
		}
	}
	return paths
}

// cheapest returns the best path. The tie rules amount to preferring the lowest
// last state, then the lowest branches from the last step backwards.
func cheapest(d *quant.Detector, paths []path) path {
	key := func(p path) []int64 {
		key := []int64{p.cost, int64(p.branches[len(p.branches)-1] % d.States())}
		for _, b := range slices.Backward(p.branches) {
			key = append(key, int64(b))
		}
		return key
	}
	return slices.MinFunc(paths, func(a, b path) int {
		if a.cost != b.cost {
			return int(a.cost - b.cost)
		}
		return slices.Compare(key(a), key(b))
	})
}

// bruteForce returns the decision and the ratios for the symbol of step n.
func bruteForce(d *quant.Detector, paths []path, n int) (uint8, []int8) {
	ratios := make([]int8, d.Ratios())
	if n < 0 {
		return 0, ratios
	}
	for bit := range ratios {
		least := [2]int64{math.MaxInt64 / 2, math.MaxInt64 / 2}
		for _, p := range paths {
			value := d.Signal.Label(p.branches[n]%d.Symbols()) >> bit & 1
			least[value] = min(least[value], p.cost)
		}
		gap := least[1] - least[0]
		if ratios[bit] = int8(min(max(gap, -gap)>>d.LLRShift, 1<<(d.SoftBits-1)-1)); gap < 0 {
			ratios[bit] = -ratios[bit]
		}
	}
	return uint8(cheapest(d, paths).branches[n] % d.Symbols()), ratios
}

func TestReferenceEqualsBruteForce(t *testing.T) {
	fixture.Check(t, 300, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{
			MaxBranches: 64, MaxDepth: 4, Soft: rapid.Bool().Draw(t, "soft"),
			MaxBits: rapid.SampledFrom([]int{3, 16}).Draw(t, "bits"),
		})
		const mostPaths = 5000
		steps := int(math.Log(mostPaths)/math.Log(float64(d.Symbols()))) - d.Memory
		set := fixture.Set(t, d, "short", fixture.Input(t, d, steps))

		var decisions []uint8
		var ratios []int8
		var paths []path
		for n := range steps + d.Depth {
			if n < steps {
				paths = allPaths(d, set.Equalized[:(n+1)*d.Axes()])
			}
			decision, llr := bruteForce(d, paths, n-d.Depth)
			decisions, ratios = append(decisions, decision), append(ratios, llr...)
		}
		if got := slices.Concat(set.Decisions, set.Flush); !slices.Equal(got, decisions) {
			t.Fatalf("decisions %v, want %v", got, decisions)
		}
		if got := slices.Concat(set.LLR, set.FlushLLR); !slices.Equal(got, ratios) {
			t.Fatalf("ratios %v, want %v", got, ratios)
		}
	})
}
