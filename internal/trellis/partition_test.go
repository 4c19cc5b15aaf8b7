package trellis_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

func TestPartitionsHaveTheStatesAskedForOrTheNextBelow(t *testing.T) {
	for _, c := range []struct {
		signal       signal.Signal
		states, ages int
		want         string
	}{
		{signal.BPSK, 1, 9, "[[]]"},
		{signal.BPSK, 7, 9, "[[2 2]]"},
		{signal.BPSK, 64, 2, "[[2 2]]"},
		{signal.PAM3, 6, 9, "[[3 2]]"},
		{signal.PAM4, 3, 9, "[[3]]"},
		{signal.PAM4, 4, 9, "[[4] [2 2]]"},
		{signal.PAM4, 4, 1, "[[4]]"},
		{signal.QPSK, 3, 9, "[[2]]"},
		{signal.PSK8, 8, 9, "[[8] [4 2] [2 2 2]]"},
		{signal.QAM16, 16, 2, "[[16] [8 2] [4 4]]"},
	} {
		var counts [][]int
		for _, classes := range trellis.Partitions(c.signal, c.states, c.ages) {
			if _, err := trellis.New(c.signal, classes); err != nil || classes == nil {
				t.Errorf("%s: %v is no trellis: %v", c.signal, classes, err)
			}
			counts = append(counts, trellis.Counts(classes))
		}
		if got := fmt.Sprint(counts); got != c.want {
			t.Errorf("%s with %d states and %d ages: %s, want %s", c.signal, c.states, c.ages, got, c.want)
		}
	}
}

func TestEachSplitOf16QAMDoublesTheSquaredDistanceInAClass(t *testing.T) {
	levels := signal.QAM16.Levels()
	for _, count := range []int{2, 4, 8} {
		classes, least := trellis.Partition(signal.QAM16, count), math.Inf(1)
		for a := range levels {
			for b := range a {
				if classes[a] == classes[b] {
					least = min(least, cmplx.Abs(levels[a]-levels[b])/cmplx.Abs(levels[1]-levels[0]))
				}
			}
		}
		if math.Abs(least*least-float64(count)) > 1e-9 {
			t.Errorf("%d classes: the squared distance is %g", count, least*least)
		}
	}
}
