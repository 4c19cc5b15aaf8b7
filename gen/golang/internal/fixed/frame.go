//go:build go1.21

package fixed

// delay is the part of Latency that is spent in the FFE.
const delay = Latency - Depth

// silence takes the end of a frame through the FFE. Nothing writes to it.
var silence [delay * CodesPerSymbol]int16

// DetectFrame decides every symbol of one frame, with no latency: dst[i] is the
// symbol of period i of src. It returns how many there are, and drops an
// incomplete period at the end. It resets the detector before and after, and
// panics if dst is too short.
func (d *Detector) DetectFrame(dst []uint8, src []int16) int {
	return d.detectFrame(outputs{decisions: dst}, nil, src)
}

// detectFrame runs a frame as a stream that silence and a flush end, and drops
// the first Latency outputs.
func (d *Detector) detectFrame(out outputs, prior []int8, src []int16) int {
	periods := len(src) / CodesPerSymbol
	if len(out.decisions) < periods {
		panic(packageName + ": dst is too short for the symbol periods in src")
	}
	d.beginFrame(periods, prior)
	lead, edge := min(periods, Latency), d.edge.like(out)
	d.detect(outputs{decisions: edge.decisions}, src[:lead*CodesPerSymbol])
	d.detect(out, src[lead*CodesPerSymbol:periods*CodesPerSymbol])
	d.detect(edge, silence[:])
	d.flush(edge.after(delay))
	out.after(periods-lead).copyFrom(edge.after(Latency-lead), lead)
	return periods
}
