package samples

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// readBulk copies what is left of a block of binary numbers, where each is a
// finite value that Read would pass on as it is. It returns how many it copied,
// and leaves all else to the reading by rows.
func (r *Reader) readBulk(dst []float64) int {
	s := r.source
	t, binary := s.table.(*binaryTable)
	if !binary || t.width != 1 || t.kind.Complex != r.paired || r.half || s.peeked.next <= len(s.head) || s.axis != none || s.padding.after > 0 || !s.padding.started {
		return 0
	}
	n := min(len(dst), len(t.scalars))
	if r.complex {
		n -= n % 2
	}
	size := 1
	if r.paired {
		size = 2
	}
	if t.left >= 0 {
		n = int(min(int64(n), t.left*int64(size)))
	}
	// The sum is the quicker test, but it may also overflow.
	if sum := floats.Sum(t.scalars[:n]); sum-sum != 0 {
		if bad := slices.IndexFunc(t.scalars[:n], func(v float64) bool { return v-v != 0 }); bad >= 0 {
			n = bad - bad%2
		}
	}
	copy(dst, t.scalars[:n])
	t.scalars, t.rows, t.left = t.scalars[n:], t.rows+n/size, t.left-int64(n/size)
	return n
}
