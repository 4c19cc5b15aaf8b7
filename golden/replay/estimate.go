package replay

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"
)

const (
	// largeCoreBytes is the source size from which Icarus Verilog is slow even
	// to compile, so that timing it is not worth while.
	largeCoreBytes = 2_000_000
	// noticeAbove is the wait of which the user is told beforehand.
	noticeAbove = 45 * time.Second
	noLimit     = time.Duration(math.MaxInt64)
)

// verilatorTime estimates the processor time in which Verilator and g++ compile
// a core: 14 s for the run-time library, and 12 s a megabyte of source. Running
// the vectors adds little.
func verilatorTime(coreBytes int) time.Duration {
	return 14*time.Second + time.Duration(coreBytes)*12*time.Microsecond
}

// icarusLimit favours Icarus Verilog by half, since only it sees X values.
func icarusLimit(coreBytes int) time.Duration { return verilatorTime(coreBytes) * 3 / 2 }

// timing is the processor time that a vector set of some size took.
type timing struct {
	size int64
	cpu  time.Duration
}

// pilotSets picks the shortest set, and the next that is long enough beside it
// to show the time a symbol takes. It picks none if that is the longest.
func pilotSets(sets []vectorSet) []vectorSet {
	const leastGap = 600 // bytes, or 200 symbols
	sorted := slices.SortedStableFunc(slices.Values(sets), func(a, b vectorSet) int { return cmp.Compare(a.size, b.size) })
	for _, set := range sorted[:len(sorted)-1] {
		if set.size >= sorted[0].size+leastGap {
			return []vectorSet{sorted[0], set}
		}
	}
	return nil
}

// extrapolate sums, over sets, the straight line through two timings.
func extrapolate(short, long timing, sets []vectorSet) time.Duration {
	slope := float64(max(long.cpu-short.cpu, 0)) / float64(long.size-short.size)
	var total time.Duration
	for _, set := range sets {
		total += short.cpu + time.Duration(slope*float64(set.size-short.size))
	}
	return total
}

func roughly(d time.Duration) string {
	if minutes := math.Round(d.Minutes()); minutes > 1 {
		return fmt.Sprintf("about %.0f minutes", minutes)
	}
	return "about a minute"
}
