package golden_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
)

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
