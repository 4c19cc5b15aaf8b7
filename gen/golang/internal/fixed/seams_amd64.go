//go:build go1.21 && gc && !purego

package fixed

import "unsafe"

// repairSeams corrects the outputs of each lane that had not converged at its
// seam, which for lane i is step first + i*stride. It leaves d.trellis as the
// portable code would have it after the last lane.
func (d *Detector) repairSeams(out outputs, end, seam *laneTrellis, first, stride int) {
	v := &d.vector
	// While diverged is set, d.trellis is exact and the lane before is not.
	diverged := false
	for i, suspects := 1, v.differences(end, seam); i < v.lanes; i++ {
		if !diverged {
			if suspects>>i&1 == 0 {
				continue
			}
			v.store(&d.trellis, end, i-1)
		}
		v.store(&v.speculative, seam, i)
		diverged = !d.repair(out, first+i*stride, first+(i+1)*stride)
	}
	if !diverged {
		v.store(&d.trellis, end, v.lanes-1)
	}
}

// differences sets bit i if lane i did not begin as lane i-1 ended.
func (v *vectorUnit) differences(end, seam *laneTrellis) (suspects uint64) {
	// Strings compare a whole row at once.
	bytes := func(row []lane) string {
		return unsafe.String((*byte)(unsafe.Pointer(&row[0])), len(row)*int(unsafe.Sizeof(row[0])))
	}
	for at := 0; at < trellisRows*v.lanes; at += v.lanes {
		ended, began := end[at:at+v.lanes-1], seam[at+1:at+v.lanes]
		if bytes(ended) == bytes(began) {
			continue
		}
		for i := range ended {
			if ended[i] != began[i] {
				suspects |= 2 << i
			}
		}
	}
	return suspects
}

// repair steps the exact trellis and the lane's speculative one through
// [from, to) until they merge, and reports whether they did. After a quarter of
// the steps it drops the speculative one, so that input on which survivors never
// merge costs little more than the portable code.
func (d *Detector) repair(out outputs, from, to int) bool {
	v := &d.vector
	for limit := from + (to-from)/4; !merged(&d.trellis, &v.speculative); from += tile {
		if from+tile > limit {
			d.search(&d.trellis, out, from, to)
			v.repaired += to - from
			return false
		}
		d.search(&v.speculative, out, from, from+tile)
		d.search(&d.trellis, out, from, from+tile)
		v.repaired += tile
	}
	return true
}

// merged reports whether two trellises give the same outputs from now on.
func merged(a, b *trellis) bool {
	if a.metrics != b.metrics {
		return false
	}
	a.truncate()
	b.truncate()
	return *a == *b
}

// truncate clears the digits past survivorLength, which no step reads.
func (t *trellis) truncate() {
	for word := range t.paths {
		digits := (survivorLength - word + pathWords - 1) / pathWords
		for s := range t.paths[word] {
			t.paths[word][s] &= 1<<(digits*digitBits) - 1
		}
	}
}
