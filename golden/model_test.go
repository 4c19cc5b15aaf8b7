package golden_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
)

// A flush in mid-stream gives what two separate runs give.
func TestEventsCutASetIntoStreams(t *testing.T) {
	fixture.Check(t, 30, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{})
		parts := fixture.Sets(t, d, 60)[1:]
		joined, err := golden.Expect(d, golden.Set{
			Name: "joined", Input: slices.Concat(parts[0].Input, parts[1].Input),
			Events: []golden.Event{{Period: len(parts[0].Decisions), Kind: golden.Flush}},
		})
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(joined.Decisions, slices.Concat(parts[0].Decisions, parts[1].Decisions)) ||
			!slices.Equal(joined.Flush, slices.Concat(parts[0].Flush, parts[1].Flush)) ||
			!slices.Equal(joined.FlushLLR, slices.Concat(parts[0].FlushLLR, parts[1].FlushLLR)) {
			t.Fatal("the second stream depends on the first")
		}
		if err := golden.VerifyModel(d, []golden.Set{joined}); err != nil {
			t.Fatal(err)
		}
		if golden.Files(d, []golden.Set{joined})["golden/joined/events.hex"] == nil {
			t.Fatal("the events are not written")
		}
	})
}

func TestTheModelRunsAnyTableOnAnyTrellis(t *testing.T) {
	fixture.Check(t, 100, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{MaxBranches: 256})
		tabled, reduced := fixture.RandomTable(t, d), fixture.RandomTrellis(t, d)
		if err := golden.VerifyModel(tabled, fixture.Sets(t, tabled, 120)); err != nil {
			t.Fatal(err)
		}
		if err := golden.VerifyModel(reduced, fixture.Sets(t, reduced, 120)); err != nil {
			t.Fatal(err)
		}
	})
}
