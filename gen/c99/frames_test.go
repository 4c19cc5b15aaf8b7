package c99_test

import (
	"testing"

	"github.com/cse-gen/cse-gen/gen/internal/sw/swtest"
)

func TestFramesWithEveryPairOfFeatures(t *testing.T) {
	t.Setenv("ASAN_OPTIONS", "detect_leaks=0")
	designs := swtest.Pairs(t)
	run(t, swtest.NewScript(t, designs), build(t, designs, "gcc", sanitized...))
}
