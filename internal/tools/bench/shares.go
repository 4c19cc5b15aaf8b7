package main

import (
	"fmt"
	"slices"
	"strings"
)

const (
	// vectorCGoal is the least share of the Go kernel's speed, on the same instruction set.
	vectorCGoal = 0.7
	// framesGoal is the least share that many frames have of the speed on the longest buffer.
	framesGoal = 0.5
	// vectorC starts the name of a code path of the vector C. The instruction set follows.
	vectorC = "c-"
)

// inLanes reports whether a code path is a vector kernel, in Go or in C.
func (r *result) inLanes() bool {
	return strings.HasPrefix(r.path, "avx") || strings.HasPrefix(r.path, vectorC) && r.path != vectorC+"portable"
}

// framesShare returns the speed on many frames over that on the longest buffer.
func (r *result) framesShare() float64 { return r.rates[inFrames] / r.bestRate() }

// shareOfGo returns the speed of vector C over that of its Go twin among the results.
func (r *result) shareOfGo(results []*result) (share float64, hasTwin bool) {
	at := slices.IndexFunc(results, func(twin *result) bool { return r.inLanes() && vectorC+twin.path == r.path && twin.metric == r.metric })
	if at < 0 {
		return 0, false
	}
	return r.bestRate() / results[at].bestRate(), true
}

// judgeShares holds the vector C and the frames of one design to their goals.
func judgeShares(name string, results []*result) (faults []error) {
	for _, r := range results {
		who := fmt.Sprintf("%s, %s, %s", name, r.metric, r.path)
		if share, ok := r.shareOfGo(results); ok && !(share >= vectorCGoal) {
			faults = append(faults, fmt.Errorf("%s: %.2f of the Go kernel's speed is below the goal of %g", who, share, vectorCGoal))
		}
		if r.inLanes() && !(r.framesShare() >= framesGoal) {
			faults = append(faults, fmt.Errorf("%s: frames at %.2f of the speed on long buffers are below the goal of %g", who, r.framesShare(), framesGoal))
		}
	}
	return faults
}
