//go:build go1.21

package fixed

// restarts gives each blockLength symbols a search of their own, which starts
// blockOverlap periods before them and ends Depth after. One trellis serves all
// searches in turn: the samples that two of them share are kept and searched again.
type restarts struct {
	position int // steps since the first symbol that this search decides
	shared   [axes][blockOverlap + Depth]int16
	spare    spare
}

// nextStart is the position at which the next search starts.
const nextStart = blockLength - blockOverlap

// prepare changes to the next search if this one is over, and returns how many
// steps are left.
func (r *restarts) prepare(d *Detector) int {
	if r.position == blockLength+Depth {
		r.restart(d)
	}
	return blockLength + Depth - r.position
}

// keep follows count steps, and keeps the samples that the next search needs.
func (r *restarts) keep(d *Detector, count int) {
	if skip := max(nextStart-r.position, 0); skip < count {
		for axis := range r.shared {
			copy(r.shared[axis][r.position+skip-nextStart:], d.samples[axis][lookback+skip:lookback+count])
		}
	}
	r.position += count
}

// restart brings the next search up to the present.
func (r *restarts) restart(d *Detector) {
	steps := r.position - nextStart
	r.position = -blockOverlap
	d.resetSearch()
	for done := 0; done < steps; done += min(Latency, block) {
		count := min(steps-done, Latency, block)
		for axis := range r.shared {
			copy(d.samples[axis][lookback:], r.shared[axis][done:done+count])
		}
		d.searchBlock(r.spare.like(outputs{}), count)
	}
}

// drainNext replaces those outputs of a flush that the next search decides.
func (r *restarts) drainNext(d *Detector, out outputs) {
	if late := r.position - blockLength; late > 0 {
		r.restart(d)
		next := r.spare.like(out)
		d.drain(next)
		out.after(Depth-late).copyFrom(next.after(Depth-late), late)
	}
}
