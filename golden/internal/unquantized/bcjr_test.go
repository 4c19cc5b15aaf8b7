package unquantized

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
)

func TestCheckpointsChangeNothing(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, steps := range []int{0, 1, 99, 100, 101} {
		var z planar.Sequence
		for range steps {
			z.I = append(z.I, r.NormFloat64())
		}
		c := &BCJR{mlse.NewTable(signal.PAM3, []complex128{1, 0.6, 0.3}, false, 0), 2, storedMetrics}
		want, _ := c.Run(t.Context(), z, nil)
		c.stored = 1
		if got, err := c.Run(t.Context(), z, nil); err != nil || len(got) != 3*steps || !slices.Equal(got, want) {
			t.Errorf("%d steps: got %v, %v; want %v", steps, got, err, want)
		}
	}
}
