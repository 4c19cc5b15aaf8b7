//go:build go1.21

package fixed

// DetectSoft is Detect that also writes Ratios LLRs to llr for each decision,
// the least significant bit of its label first. It panics if llr is too short.
func (d *Detector) DetectSoft(dst []uint8, llr []int8, src []int16) int {
	if len(llr) < d.periods(src)*Ratios {
		panic(packageName + ": llr is too short for the symbol periods in src")
	}
	return d.detect(outputs{decisions: dst, llr: llr}, src)
}

// FlushSoft is Flush that also writes Ratios LLRs to llr for each symbol. It
// panics if llr is too short.
func (d *Detector) FlushSoft(dst []uint8, llr []int8) int {
	if len(dst) < Depth || len(llr) < Depth*Ratios {
		panic(packageName + ": dst is shorter than Depth, or llr than Depth*Ratios")
	}
	d.flush(outputs{decisions: dst, llr: llr})
	return Depth
}

// drainSoft gives the LLRs of the last Depth symbols of a search.
func (d *Detector) drainSoft(llr []int8) {
	for i := 0; i < Depth; i++ {
		d.softStep(&d.trellis, llr[i*Ratios:], i, lag-i)
	}
}

// searchSoft gives the LLRs of the steps [from, to) of the block. With a nil llr
// it makes only the forward recursion, so that a later call can still have LLRs.
func (d *Detector) searchSoft(t *trellis, llr []int8, from, to int) {
	for n := from; n < to; n++ {
		if llr == nil {
			var unwanted [Ratios]int8
			d.softStep(t, unwanted[:], n, 1)
		} else {
			d.softStep(t, llr[n*Ratios:], n, lag+1)
		}
	}
}

// softStep gives the LLRs of one symbol from the steps [at, at+window) of the
// block, counted from lag steps before it. Those from before the stream are 0.
func (d *Detector) softStep(t *trellis, llr []int8, at, window int) {
	d.maxLog(t, (*[Ratios]int8)(llr), at, max(window, 1), metric(min(max(window, 0), 1)))
	if d.age < Depth {
		clear(llr[:Ratios])
		if d.age < lag {
			clear(t.lagging[:])
		}
		d.age++
	}
}

// searchStart makes those of the stream's first Depth steps that lie in
// [from, to), and returns where it stopped.
// Only softStep knows that their LLRs are 0.
func (d *Detector) searchStart(out outputs, from, to int) int {
	end := min(from+Depth-d.age, to)
	if end > from {
		d.search(&d.trellis, out, from, end)
	}
	return end
}
