package golang_test

import (
	"testing"

	"github.com/cse-gen/cse-gen/gen/internal/sw/swtest"
)

func TestFramesWithEveryPairOfFeatures(t *testing.T) {
	checkKernels(t, swtest.Pairs(t))
}
