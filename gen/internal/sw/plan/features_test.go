package plan_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
	"github.com/cse-gen/cse-gen/gen/internal/sw/swtest"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/quant"
)

func TestPlansWithFeaturesEqualTheModel(t *testing.T) {
	seen := map[string]bool{}
	fixture.Check(t, 120, func(t *rapid.T) {
		d := fixture.Detector(t, swtest.FeatureFamilies[rapid.Uint64().Draw(t, "family")%uint64(len(swtest.FeatureFamilies))])
		want := runModel(d, fixture.Input(t, d, periods))
		for _, form := range []func(*quant.Detector, int) (*plan.Scalar, error){plan.NewScalar, plan.NewLooped} {
			s, err := form(d, periods)
			if err != nil {
				t.Fatal(err)
			}
			if err := checkScalar(s, s.PairedStep(), want); err != nil {
				t.Fatalf("looped %v: %v", s.Looped, err)
			}
		}
		l, _ := plan.NewLanes(d)
		if l == nil {
			return
		}
		if err := checkLanes(l, want); err != nil {
			t.Fatal(err)
		}
		for form, has := range map[string]bool{
			"one state": d.States() == 1, "complex samples": d.Complex, "LLRs": d.SoftBits > 0, "precoding": d.Precoding,
			"more history than depth": d.History() > d.Depth, fmt.Sprint(l.Bits, " bits"): true,
		} {
			if has && d.Feedback() {
				seen[fmt.Sprint(d.Metric, " with ", form)] = true
			}
		}
	})
	for _, form := range []string{
		"euclidean with one state", "euclidean with complex samples", "euclidean with LLRs", "euclidean with precoding",
		"euclidean with more history than depth", "euclidean with 16 bits", "euclidean with 32 bits",
		"pattern with one state", "pattern with LLRs", "pattern with precoding", "pattern with 16 bits", "pattern with 32 bits",
	} {
		if !seen[form] {
			t.Errorf("no design in lanes has %s", form)
		}
	}
}

// raiseTable adds to one entry of the first table of a name.
func raiseTable(tables []ir.Table, prefix string, entry int, by int64) {
	table := &tables[slices.IndexFunc(tables, func(t ir.Table) bool { return strings.HasPrefix(t.Name, prefix) })]
	table.Values = slices.Clone(table.Values)
	table.Values[entry] += by
}

func TestAFaultInAFeatureNamesItsStage(t *testing.T) {
	feedback := swtest.Reduced(t, 1, 4, 8, 6, 4, -2, 2, 2)
	hard := swtest.Changed(t, feedback, func(n *quant.Integers) { n.SoftBits = 0 })
	patterns := swtest.Patterned(t, feedback, 4, 3)
	parallel := swtest.Changed(t, feedback, func(n *quant.Integers) { n.Signal, n.Levels, n.Classes = signal.PAM4, nil, [][]int{{0, 0, 1, 1}} })
	input, r := make([]int16, 400), rand.New(rand.NewPCG(1, 2))
	for n := range input {
		input[n] = int16(r.IntN(41) - 20)
	}
	for _, c := range []struct {
		fault, stage string
		d            *quant.Detector
		plant        func(plans)
	}{
		{"the feedback", "step", hard, func(p plans) { raiseTable(p.scalar.Tables, "feedback", 5, 1) }},
		{"the feedback in lanes", "lane step", hard, func(p plans) { raiseTable(p.lanes.Tables, "feedback", 5, 1) }},
		{"the tie between survivors", "step", swtest.Reduced(t, 1, 4, 0, 2, 2, 1), func(p plans) { reverseTies(p.scalar.Step, "metric") }},
		{"that tie in lanes", "lane step", swtest.Reduced(t, 1, 4, 0, 2, 2, 1), func(p plans) { reverseTies(p.lanes.Step, "metric") }},
		{"the tie between symbols", "step", parallel, func(p plans) { reverseTies(p.scalar.Step, "candidate") }},
		{"a stored cost", "soft output", feedback, func(p plans) { raiseFirst(p.scalar.SoftOutput, "forward") }},
		{"a pattern's tap", "step", patterns, func(p plans) { raiseTable(p.scalar.Tables, "patternTaps2", 9, 4) }},
		{"a pattern's mean", "step", patterns, func(p plans) { raiseTable(p.scalar.Tables, "patternStarts", 9, 64) }},
		{"a pattern's offset in lanes", "lane", patterns, func(p plans) { raiseTable(p.lanes.Tables, "patternOffsets", 9, 4) }},
	} {
		s, err := plan.NewScalar(c.d, len(input))
		if err != nil {
			t.Fatal(err)
		}
		l, _ := plan.NewLanes(c.d)
		want := runModel(c.d, input)
		check := func() error { return cmp.Or(checkScalar(s, nil, want), checkLanes(l, want)) }
		if err := check(); err != nil {
			t.Fatal(err)
		}
		c.plant(plans{scalar: s, lanes: l})
		if err := check(); err == nil || !strings.HasPrefix(err.Error(), c.stage) {
			t.Errorf("a fault in %s gives %v, want one in the %s", c.fault, err, c.stage)
		}
	}
}
