package swtest

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/quant"
)

// FeatureFamilies are the limits from which RandomFeatures draws in turn.
var FeatureFamilies = []fixture.Limits{
	{With: fixture.Feedback, Features: fixture.Precoding, MaxBits: 6, MaxBranches: 16, MaxDepth: 20, Hard: true},
	{With: fixture.Feedback, MaxBits: 7, MaxBranches: 16, MaxDepth: 6, Soft: true},
	{With: fixture.Feedback | fixture.Pattern, Features: fixture.Precoding, MaxBits: 8, MaxBranches: 16, Hard: true},
	{With: fixture.Feedback, Features: fixture.Precoding, MaxDepth: 12},
	{With: fixture.Pattern, Features: fixture.Feedback, MaxBits: 6, MaxBranches: 8, MaxDepth: 6, Soft: true},
	{With: fixture.Precoding, Features: fixture.Pattern, MaxBranches: 27},
	{With: fixture.Feedback, Features: fixture.Precoding, MaxBits: 3, MaxBranches: 8, MaxDepth: 12, Hard: true},
}

// RandomFeatures is Random for detectors with feedback, patterns or precoding.
func RandomFeatures(count int) []Design {
	return draw("feature", count, func(t *rapid.T, i int) *quant.Detector {
		return fixture.Detector(t, FeatureFamilies[i%len(FeatureFamilies)])
	})
}

// Changed returns a detector whose integers are those of d after a change.
func Changed(t testing.TB, d *quant.Detector, change func(*quant.Integers)) *quant.Detector {
	t.Helper()
	n := d.Integers
	change(&n)
	changed, err := quant.New(n)
	if err != nil {
		t.Fatal(err)
	}
	return changed
}

// Reduced is Plain with states that span only some ages, and feedback for the others.
func Reduced(t testing.TB, ages, depth, softBits int, target ...int64) *quant.Detector {
	t.Helper()
	return Changed(t, Plain(t, depth, softBits, 1), func(n *quant.Integers) {
		n.Classes, n.Target, n.TargetBits, n.LLRShift = slices.Repeat([][]int{{0, 1}}, ages), nil, 0, 2
		for _, tap := range target {
			n.Target = append(n.Target, quant.Int{Re: tap})
		}
	})
}

// Patterned returns d with seeded tables for the pattern metric.
func Patterned(t testing.TB, d *quant.Detector, length, taps int) *quant.Detector {
	t.Helper()
	r, p := rand.New(rand.NewPCG(7, 8)), &quant.Patterns{Length: length, Shift: 3, ErrorBits: 6}
	count := 1
	for range length {
		count *= d.Symbols()
	}
	for range count {
		filter := []int64{4 + r.Int64N(4)}
		for range taps - 1 {
			filter = append(filter, r.Int64N(7)-3)
		}
		p.Filters, p.Means, p.Offsets = append(p.Filters, filter), append(p.Means, r.Int64N(400)-200), append(p.Offsets, r.Int64N(60))
	}
	return Changed(t, d, func(n *quant.Integers) { n.Metric, n.Patterns = quant.Pattern, p })
}

// OddFeatures returns the designs that RandomFeatures seldom or never draws.
func OddFeatures(t testing.TB) []Design {
	t.Helper()
	r := rand.New(rand.NewPCG(1, 2))
	reduced := func(s signal.Signal, taps, softBits int, classes ...[]int) *quant.Detector {
		return Changed(t, Plain(t, 7, softBits, 1), func(n *quant.Integers) {
			n.Signal, n.Levels, n.Classes, n.Target, n.TargetBits, n.LLRShift = s, nil, append([][]int{}, classes...), nil, 0, 5
			for k := range taps {
				tap := quant.Int{Re: r.Int64N(7) - 3}
				if s.Complex() {
					tap.Im = r.Int64N(7) - 3
				}
				if k == 0 {
					tap.Re = 11
				}
				n.Target = append(n.Target, tap)
			}
		})
	}
	eight, checkerboard := []int{0, 1, 2, 3, 4, 5, 6, 7}, []int{0, 1, 0, 1, 2, 3, 2, 3, 0, 1, 0, 1, 2, 3, 2, 3}
	deaf := Patterned(t, Reduced(t, 1, 3, 4, 2, 1), 3, 2)
	for _, filter := range deaf.Patterns.Filters {
		clear(filter)
	}
	return []Design{
		withInput("psk8", reduced(signal.PSK8, 6, 0, eight), 2500),
		withInput("qam16", reduced(signal.QAM16, 6, 0, checkerboard), 2500),
		withInput("dfe64", reduced(signal.PAM4, 64, 5), 2500),
		withInput("late_lead", Reduced(t, 1, 1, 4, 0, 0, 9, 0, 0, 5), 2500),
		withInput("looped_feedback", reduced(signal.PAM8, 12, 5, eight, []int{0, 1, 2, 3, 4, 0, 0, 1}), 200),
		withInput("looped_patterns", Patterned(t, reduced(signal.PAM8, 3, 0, eight, eight), 3, 2), 200),
		withInput("many_patterns", Patterned(t, reduced(signal.PAM3, 2, 0), 5, 2), 2500),
		withInput("deaf_patterns", Changed(t, deaf, func(*quant.Integers) {}), 2500),
	}
}
