package swtest

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

// features tells whether a detector has each feature.
var features = map[string]func(*quant.Detector) bool{
	"feedback":    (*quant.Detector).Feedback,
	"table":       func(d *quant.Detector) bool { return d.Weights != nil },
	"pattern":     func(d *quant.Detector) bool { return d.Metric == quant.Pattern },
	"correlation": func(d *quant.Detector) bool { return d.Metric == quant.Correlation },
	"hard":        func(d *quant.Detector) bool { return d.SoftBits == 0 },
	"soft":        func(d *quant.Detector) bool { return d.SoftBits > 0 },
	"complex":     func(d *quant.Detector) bool { return d.Complex },
	"two samples": func(d *quant.Detector) bool { return d.Oversampling == 2 },
	"precoding":   func(d *quant.Detector) bool { return d.Precoding },
	"known":       func(d *quant.Detector) bool { return len(d.Head)+len(d.Tail) > 0 },
	"priors":      func(d *quant.Detector) bool { return d.Priors },
	"loadable":    func(d *quant.Detector) bool { return d.Loadable },
	"blocks":      func(d *quant.Detector) bool { return d.BlockLength > 0 },
}

// pair is two features, in alphabetical order.
type pair [2]string

// impossiblePairs exclude each other, or are refused by package quant.
var impossiblePairs = []pair{
	{"hard", "soft"}, {"feedback", "table"}, {"pattern", "table"}, {"correlation", "pattern"},
	{"correlation", "feedback"}, {"complex", "pattern"}, {"loadable", "pattern"}, {"hard", "priors"},
	{"precoding", "soft"}, {"precoding", "priors"}, {"known", "precoding"}, {"blocks", "known"}, {"blocks", "priors"},
}

// pairsOf returns the pairs of features that a detector has, or all if it is nil.
func pairsOf(d *quant.Detector) (pairs []pair) {
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(features)), func(name string) bool { return d != nil && !features[name](d) })
	for i, first := range names {
		for _, second := range names[i+1:] {
			pairs = append(pairs, pair{first, second})
		}
	}
	return pairs
}

// Pairs returns few seeded designs among which every possible pair of features
// occurs, with streams and with frames. make test-long adds many more after them.
func Pairs(t testing.TB) []Design {
	t.Helper()
	const drawn, extra = 300, 120
	draw := func(i int, large bool) *quant.Detector {
		limits := fixture.Limits{Features: fixture.AllFeatures, MaxBits: []int{5, 8, 16}[i%3], MaxBranches: 16, MaxDepth: 20, MaxTaps: 9}
		if large {
			limits.MaxBranches, limits.MaxDepth, limits.MaxTaps = 128, 0, 0
		}
		return rapid.Custom(func(t *rapid.T) *quant.Detector { return fixture.Detector(t, limits) }).Example(i)
	}
	var pool, chosen []*quant.Detector
	for i := range drawn {
		pool = append(pool, draw(i, false))
	}
	missing := slices.DeleteFunc(pairsOf(nil), func(p pair) bool { return slices.Contains(impossiblePairs, p) })
	gain := func(d *quant.Detector) int {
		// A trellis of one state, or a filter without delay, leaves too much untried.
		if d.States() == 1 || d.Delay == 0 {
			return 0
		}
		return len(slices.DeleteFunc(pairsOf(d), func(p pair) bool { return !slices.Contains(missing, p) }))
	}
	for len(missing) > 0 {
		best, most := pool[0], 0
		for _, d := range pool {
			if g := gain(d); g > most {
				best, most = d, g
			}
		}
		if most == 0 {
			t.Fatalf("no design has %v", missing)
		}
		has := pairsOf(best)
		chosen, missing = append(chosen, best), slices.DeleteFunc(missing, func(p pair) bool { return slices.Contains(has, p) })
	}
	for i := 0; i < extra && testenv.Thorough(); i++ {
		chosen = append(chosen, draw(drawn+i, i%4 == 0))
	}
	designs := make([]Design, len(chosen))
	for i, d := range chosen {
		designs[i] = WithFrames(fmt.Sprint("pair", i), d)
	}
	return designs
}

// extremeLoads returns coefficients whose target and energy lie at their limits.
func extremeLoads(t *rapid.T, d *quant.Detector) (loads []quant.Coefficients) {
	if !d.Loadable {
		return nil
	}
	r, limits := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "loads"), 0)), d.LoadLimits()
	for _, end := range []func(quant.Interval) int64{
		func(v quant.Interval) int64 { return v.Min },
		func(v quant.Interval) int64 { return []int64{v.Min, v.Max}[r.IntN(2)] },
	} {
		c := d.Designed()
		for k := range c.Target {
			if c.Target[k].Re = end(limits.Target); d.Complex && (k > 0 || d.Metric == quant.Euclidean) {
				c.Target[k].Im = end(limits.Target)
			}
		}
		c.Taps[0].Re, c.Shift, c.Energy = end(limits.Tap), max(c.Shift-1, 0), -1-end(limits.Energy)
		loads = append(loads, c)
	}
	return loads
}

// WithFrames returns a design with seeded streams, frames from one symbol up with
// loads and priors where it takes them, and long frames without priors.
func WithFrames(name string, d *quant.Detector) Design {
	return rapid.Custom(func(t *rapid.T) Design {
		long := golden.Set{Name: "long"}
		long.AddFrame(d, nil, fixture.Input(t, d, 1200), nil)
		long.AddFrame(d, nil, fixture.Input(t, d, d.Latency+1), nil)
		// Lanes must hold the widest loads too.
		for _, c := range extremeLoads(t, d) {
			long.AddFrame(d, &c, fixture.Input(t, d, 2*d.Latency+400), nil)
		}
		long, err := golden.Expect(d, long)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		design := Design{
			Name: name, Detector: d, Inputs: [][]int16{fixture.WildInput(t, d, 2500)},
			Frames: []golden.Set{fixture.Frames(t, d, "short", 500), long},
		}
		// Streams end on either side of the end of a block.
		for _, periods := range []int{1, d.BlockLength, d.BlockLength + 1, d.BlockLength + d.Depth - 1, 2*d.BlockLength + d.Depth} {
			design.Inputs = append(design.Inputs, fixture.Input(t, d, periods))
		}
		return design
	}).Example(1)
}
