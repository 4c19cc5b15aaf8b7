//go:build go1.21

package fixed

// softCaller uses DetectSoft and FlushSoft.
type softCaller struct {
	dst []uint8
	llr []int8
}

func newSoftCaller(symbols int) caller {
	return softCaller{make([]uint8, symbols+Depth), make([]int8, (symbols+Depth)*Ratios)}
}

func (c softCaller) detect(d *Detector, src []int16) int { return d.DetectSoft(c.dst, c.llr, src) }

func (c softCaller) record(got signals, count int) {
	appendSignal(got, "decisions", c.dst[:count])
	appendSignal(got, "llr", c.llr[:count*Ratios])
}

func (c softCaller) frame(d *Detector, src []int16, prior []int8) int {
	return d.DetectFrameSoft(c.dst, c.llr, prior, src)
}

func (c softCaller) flush(d *Detector, got signals) {
	count := d.FlushSoft(c.dst, c.llr)
	appendSignal(got, "flush", c.dst[:count])
	appendSignal(got, "flush_llr", c.llr[:count*Ratios])
}
