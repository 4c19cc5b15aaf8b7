package signal

import (
	"math"
	"math/bits"
	"math/cmplx"
	"testing"
)

func TestAlphabetsHaveUnitPowerAndGrayLabels(t *testing.T) {
	for _, s := range All() {
		levels := s.Levels()
		power, nearest := 0.0, math.Inf(1)
		labels := make(map[int]bool)
		for i, x := range levels {
			power += real(x*cmplx.Conj(x)) / float64(len(levels))
			labels[s.Label(i)] = true
			for _, y := range levels[:i] {
				nearest = min(nearest, cmplx.Abs(x-y))
			}
		}
		if math.Abs(power-1) > 1e-12 || len(labels) != s.Size() {
			t.Errorf("%s has power %v and %d labels", s, power, len(labels))
		}
		for i, x := range levels {
			for j, y := range levels[:i] {
				if cmplx.Abs(x-y) < nearest+1e-9 && bits.OnesCount(uint(s.Label(i)^s.Label(j))) != 1 {
					t.Errorf("%s: neighbours %d and %d differ in more than one bit", s, i, j)
				}
			}
		}
	}
}

func TestIndexOrder(t *testing.T) {
	unit := complex(1/math.Sqrt(10), 0)
	for _, c := range []struct {
		signal Signal
		index  int
		want   complex128
	}{{BPSK, 0, -1}, {PAM3, 1, 0}, {QPSK, 1, 1i}, {PSK8, 6, -1i}, {QAM16, 1 + 4*3, (-1 + 3i) * unit}} {
		if got := c.signal.Levels()[c.index]; cmplx.Abs(got-c.want) > 1e-12 {
			t.Errorf("%s index %d is %v, want %v", c.signal, c.index, got, c.want)
		}
	}
}
