//go:build go1.21

package fixed

import "math/bits"

// A pair is survivor<<32 + metric + 2^31, so one conditional move selects both.
// The 2^31 keeps a sum from borrowing from the survivor. The survivor is a ring:
// after k steps it is rotated right by k digits.
type pair = int64

type pairs struct{ metrics [states]pair }

// pack returns t as pairs, and room for the pairs of the next step.
func (d *Detector) pack(t *trellis) (cur, next *pairs) {
	for s, m := range t.metrics {
		d.packed[0].metrics[s] = pair(t.paths[0][s])<<32 + pair(m) + 1<<31
	}
	return &d.packed[0], &d.packed[1]
}

// unpack sets t from pairs that have made a number of steps.
func (t *trellis) unpack(from *pairs, steps int) {
	for s, p := range from.metrics {
		t.metrics[s] = metric(p - 1<<31)
		t.paths[0][s] = bits.RotateLeft32(survivor(p>>32), steps*digitBits)
	}
	t.normalize(t)
}
