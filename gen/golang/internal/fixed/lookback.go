//go:build go1.21

package fixed

// keepLookback moves the last samples of a block in front of the next block.
func (d *Detector) keepLookback(count int) {
	for axis := range d.samples {
		copy(d.samples[axis][:lookback], d.samples[axis][count:])
	}
}

// clearLookback makes the samples from before the stream 0.
func (d *Detector) clearLookback() {
	for axis := range d.samples {
		clear(d.samples[axis][:lookback])
	}
}
