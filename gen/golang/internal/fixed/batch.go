//go:build go1.21

package fixed

// DetectFrames is DetectFrame on each of the frames that lie back to back in src,
// all of the given number of symbol periods. A vector kernel takes one frame in
// each lane, so it is fastest with a multiple of 64 frames. It returns the number
// of decisions, and drops an incomplete frame at the end. It resets the detector,
// and panics if periods is below 1 or dst is too short.
func (d *Detector) DetectFrames(dst []uint8, src []int16, periods int) int {
	if periods < 1 {
		panic(packageName + ": a frame needs at least one symbol period")
	}
	total := len(src) / CodesPerSymbol / periods * periods
	if len(dst) < total {
		panic(packageName + ": dst is too short for the frames in src")
	}
	d.Reset()
	for done := d.vectorFrames(dst[:total], src, periods); done < total; done += periods {
		d.DetectFrame(dst[done:], src[done*CodesPerSymbol:][:periods*CodesPerSymbol])
	}
	return total
}
