package golang_test

import (
	"testing"

	"github.com/cse-gen/cse-gen/gen/internal/sw/swtest"
)

func TestFramesWithEveryPairOfFeatures(t *testing.T) {
	checkKernels(t, append(swtest.Pairs(t), swtest.OddFrames(t)...), "d.sourceWeights", "d.feedbackI0[", "ownPrior(", "pair(penalties", "d.vector.repeat(", "VPSRAVD", "d.feedbackTaps[:")
}
