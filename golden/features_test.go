package golden_test

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/quant"
)

func rebuilt(t fixture.T, d *quant.Detector, change func(*quant.Integers)) *quant.Detector {
	n := d.Integers
	change(&n)
	changed, err := quant.New(n)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return changed
}

func TestModelEqualsReferenceWithEveryFeature(t *testing.T) {
	fixture.Check(t, 500, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{Features: fixture.AllFeatures, MaxDepth: 16})
		if err := golden.VerifyModel(d, append(fixture.Sets(t, d, 150), fixture.Frames(t, d, "frames", 150))); err != nil {
			t.Fatal(err)
		}
	})
}

func TestStressVectorsStayWithinTheRanges(t *testing.T) {
	fixture.Check(t, 20, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{Features: fixture.AllFeatures, MaxBranches: 16, MaxDepth: 12})
		sets := fixture.Vectors(t, d, 200)
		if err := golden.VerifyModel(d, sets); err != nil {
			t.Fatal(err)
		}
		has := func(name string) bool {
			return slices.ContainsFunc(sets, func(s golden.Set) bool { return s.Name == name })
		}
		if has("frames") != d.Framed() || has("loads") != d.Loadable || !has("ties") {
			t.Fatalf("the sets are %v", slices.Sorted(maps.Keys(golden.Files(d, sets))))
		}
		for _, set := range sets {
			checkRanges(t, d, set)
		}
	})
}

func TestRangesHoldWithoutATable(t *testing.T) {
	fixture.Check(t, 300, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{With: fixture.Feedback, Features: fixture.Pattern, Hard: true, MaxDepth: 6})
		checkRanges(t, d, fixture.Set(t, d, "random", fixture.Input(t, d, 200)))
	})
}

func checkRanges(t *rapid.T, d *quant.Detector, set golden.Set) {
	search, leads, magnitude := d.NewSearch(64), d.Leads(), d.CostMagnitude()
	for z := range slices.Chunk(set.Equalized, d.Axes()) {
		search.Step(quant.Int{Re: int64(z[0]), Im: int64(z[len(z)-1]) * int64(len(z)-1)})
		for b, edge := range d.Trellis().Edges {
			cost, rival := search.Costs[b], int(search.Kept[search.Best])
			if cost < max(d.Ranges.Cost.Min, -magnitude) || cost > min(d.Ranges.Cost.Max, magnitude) || cost-search.Costs[rival] > d.CostGap(b, rival) {
				t.Fatalf("branch %d costs %d, and branch %d costs %d; ranges %+v", b, cost, rival, search.Costs[rival], d.Ranges)
			}
			if search.Candidates[b]-search.Metrics[edge.To] > d.Ranges.Gap || search.Metrics[edge.To]-search.Metrics[edge.From] > leads[edge.To][edge.From] {
				t.Fatalf("the metrics %v or the candidates %v are too far apart for %+v", search.Metrics, search.Candidates, d.Ranges)
			}
		}
	}
}

func TestAClassForEachSymbolIsTheFullTrellis(t *testing.T) {
	fixture.Check(t, 100, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{})
		with := rebuilt(t, d, func(n *quant.Integers) { n.Classes = append([][]int{}, d.Trellis().Classes...) })
		input := fixture.Input(t, d, 100)
		if with.Plain() || with.Feedback() || !reflect.DeepEqual(fixture.Set(t, with, "", input), fixture.Set(t, d, "", input)) {
			t.Fatal("the outputs differ")
		}
		// A tap of zero beyond the states takes the same costs through feedback.
		if d.Metric == quant.Euclidean && d.TargetBits < 14 {
			with = rebuilt(t, with, func(n *quant.Integers) { n.Target = append(slices.Clone(n.Target), quant.Int{}) })
			if !with.Feedback() || !slices.Equal(fixture.Set(t, with, "", input).Decisions, fixture.Set(t, d, "", input).Decisions) {
				t.Fatal("the decisions differ with feedback")
			}
		}
	})
}

func TestOneStateIsADecisionFeedbackEqualizer(t *testing.T) {
	fixture.Check(t, 100, func(t *rapid.T) {
		d := rebuilt(t, fixture.Detector(t, fixture.Limits{With: fixture.Feedback, Real: true}), func(n *quant.Integers) { n.Classes = [][]int{} })
		set := fixture.Set(t, d, "", fixture.Input(t, d, 100))
		decided := make([]uint8, d.Memory)
		for _, z := range set.Equalized {
			rest := int64(z)
			for k := 1; k <= d.Memory; k++ {
				rest -= d.Target[k].Re * d.Levels[decided[len(decided)-k]].Re
			}
			var costs []int64
			for _, x := range d.Levels {
				e := rest - d.Target[0].Re*x.Re
				costs = append(costs, e*e-d.Energy*x.Re*x.Re)
			}
			decided = append(decided, uint8(slices.Index(costs, slices.Min(costs))))
		}
		if got := slices.Concat(set.Decisions, set.Flush)[d.Depth:]; !slices.Equal(got, decided[d.Memory:]) {
			t.Fatalf("decisions %v, want %v", got, decided[d.Memory:])
		}
	})
}

func TestPrecodingAddsNeighbours(t *testing.T) {
	fixture.Check(t, 50, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{With: fixture.Precoding, Features: fixture.Feedback | fixture.Blocks})
		input := fixture.Input(t, d, 100)
		with, without := fixture.Set(t, d, "", input), fixture.Set(t, rebuilt(t, d, func(n *quant.Integers) { n.Precoding = false }), "", input)
		line := slices.Concat([]uint8{0}, without.Decisions, without.Flush)
		for n, got := range slices.Concat(with.Decisions, with.Flush) {
			if int(got) != int(line[n]+line[n+1])%d.Symbols() {
				t.Fatalf("output %d is %d after the decisions %v", n, got, line[n:n+2])
			}
		}
	})
}

// Each block is what a detector without blocks gives on the block's own stretch of z.
func TestBlocksAreIndependent(t *testing.T) {
	fixture.Check(t, 100, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{With: fixture.Blocks, Features: fixture.Feedback | fixture.Pattern, MaxDepth: 10})
		const periods = 120
		set := fixture.Set(t, d, "", fixture.Input(t, d, periods))
		serial := rebuilt(t, d, func(n *quant.Integers) {
			n.BlockLength, n.BlockOverlap = 0, 0
			n.Oversampling, n.InputBits, n.Taps, n.Bias, n.Shift = 1, n.SampleBits, []quant.Int{{Re: 1}}, quant.Int{}, 0
		})
		z := make([]int16, len(set.Equalized))
		for i, v := range set.Equalized {
			z[i] = int16(v)
		}
		outputs := func(s golden.Set, first, count int) string {
			return fmt.Sprintf("%d %d", slices.Concat(s.Decisions, s.Flush)[d.Depth+first:][:count],
				slices.Concat(s.LLR, s.FlushLLR)[(d.Depth+first)*d.Ratios():][:count*d.Ratios()])
		}
		for first := 0; first < periods; first += d.BlockLength {
			start, count := max(first-d.BlockOverlap, 0), min(d.BlockLength, periods-first)
			if got, want := outputs(set, first, count), outputs(fixture.Set(t, serial, "", z[start*d.Axes():]), first-start, count); got != want {
				t.Fatalf("the block from %d is %s, want %s", first, got, want)
			}
		}
	})
}

func TestFramesEqualASearchOverAllSequences(t *testing.T) {
	fixture.Check(t, 300, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{
			Features: fixture.Known | fixture.Priors | fixture.Loadable, MaxBranches: 16, MaxTaps: 2, MaxBits: rapid.SampledFrom([]int{3, 16}).Draw(t, "bits"),
		})
		longest := max(int(math.Log(5000)/math.Log(float64(d.Symbols())))-d.Memory-d.Delay, 1)
		length := rapid.IntRange(1, longest).Draw(t, "length")
		d = rebuilt(t, d, func(n *quant.Integers) { n.Depth = max(length, d.Memory) })
		codes, bits := fixture.Input(t, d, length), d.Ratios()
		var priors []int8
		if d.Priors {
			priors = rapid.SliceOfN(rapid.Int8(), length*bits, length*bits).Draw(t, "priors")
		}
		var set golden.Set
		set.AddFrame(d, nil, codes, priors)
		set, err := golden.Expect(d, set)
		if err != nil {
			t.Fatal(err)
		}

		// weighed returns the allowed paths, with every prior but the one at skip.
		all := allPaths(d, fixture.Set(t, d, "", append(codes, make([]int16, d.Delay*d.CodesPerSymbol())...)).Equalized)
		weighed := func(skip int) (paths []path) {
			for _, p := range all {
				allowed := true
				for i, b := range p.branches[d.Delay:] {
					allowed = allowed && slices.Contains([]int{-1, b % d.Symbols()}, d.Known(i, length))
				}
				for i, prior := range priors {
					if i != skip && d.Signal.Label(p.branches[d.Delay+i/bits]%d.Symbols())>>(i%bits)&1 == 1 {
						p.cost += int64(prior) << d.LLRShift
					}
				}
				if allowed {
					paths = append(paths, p)
				}
			}
			return paths
		}
		for i, b := range cheapest(d, weighed(-1)).branches[d.Delay:] {
			if int(set.Decisions[i]) != b%d.Symbols() {
				t.Fatalf("symbol %d of %v should be %d", i, set.Decisions, b%d.Symbols())
			}
		}
		for i := range length * bits {
			if _, want := bruteForce(d, weighed(i), d.Delay+i/bits); set.LLR[i] != want[i%bits] {
				t.Fatalf("LLR %d of %v should be %d", i, set.LLR, want[i%bits])
			}
		}
	})
}

func TestVectorsCatchFaultsInFeedbackAndPatterns(t *testing.T) {
	words := func(values ...int64) (list []quant.Int) {
		for _, v := range values {
			list = append(list, quant.Int{Re: v})
		}
		return list
	}
	patterns := &quant.Patterns{Length: 4, Shift: 3, ErrorBits: 7}
	for b := range int64(16) {
		patterns.Filters = append(patterns.Filters, []int64{8 - b%3, b%5 - 2})
		patterns.Means, patterns.Offsets = append(patterns.Means, 90*(b&1)+50*(b>>1&1)+21*(b>>2&1)+13*(b>>3)-87), append(patterns.Offsets, b%7)
	}
	for name, n := range map[string]quant.Integers{
		"bpsk":    {Signal: signal.BPSK, Target: words(13, 11, 7, -4, 3, 2), Classes: [][]int{{0, 1}, {0, 1}}},
		"pam4":    {Signal: signal.PAM4, Target: words(7, 5, 2, -1, 1), Classes: [][]int{{0, 1, 0, 1}}, Energy: 3},
		"pattern": {Signal: signal.BPSK, Target: words(6, 3), Metric: quant.Pattern, Patterns: patterns},
	} {
		n.InputBits, n.Taps, n.Shift, n.SampleBits, n.Depth = 7, words(-1, 9, 2), 3, 7, 14
		d, err := quant.New(n)
		if err != nil {
			t.Fatal(err)
		}
		sets := fixture.Vectors(t, d, 300)
		sound := mutant{d: d, metricBits: d.MetricBits}
		if sound.caught(sets) {
			t.Fatalf("%s: the search without a fault fails", name)
		}
		for fault, m := range map[string]mutant{
			"ties to the highest branch": {d: d, metricBits: d.MetricBits, highestBranch: true},
			"ties to the highest state":  {d: d, metricBits: d.MetricBits, highestEnd: true},
			"one feedback for all":       {d: d, metricBits: d.MetricBits, bestFeedback: true},
			"narrow metrics":             {d: d, metricBits: sound.compared.Bits() - 1},
		} {
			if !m.caught(sets) {
				t.Errorf("%s: the vectors miss %s", name, fault)
			}
		}
		t.Logf("%s: the vectors reach %d of %d metric bits", name, sound.compared.Bits(), d.MetricBits)
	}
}
