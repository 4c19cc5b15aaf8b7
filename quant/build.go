package quant

// integers writes a candidate out, without the taps that are zero at its ends,
// unless a load may need them.
func (c *candidate) integers() Integers {
	taps, delay, rate := withoutZeroTail(c.taps), c.layout.receiver.Delay, c.link.Rate
	for delay > 0 && len(taps) > rate && allZero(taps[:rate]) {
		taps, delay = taps[rate:], delay-1
	}
	if c.Loadable {
		taps, delay = c.taps, c.layout.receiver.Delay
	}
	bias, _ := c.bias()
	return Integers{
		Signal: c.design.Signal, Complex: c.design.Complex(), Oversampling: rate,
		InputBits: c.InputBits, InputStep: c.step,
		Taps: taps, CoefficientBits: c.CoefficientBits, Bias: bias, Shift: c.shift, SampleBits: c.sampleBits,
		Metric: c.Metric, Target: c.target, TargetBits: c.TargetBits, Levels: c.levels, Energy: c.energy,
		TapScale: c.tapScale(), TargetScale: c.targetScale,
		Delay: delay, Depth: c.depth, SoftBits: c.SoftBits, Loadable: c.Loadable, Classes: c.design.Classes,
		Precoding: c.design.Channel.Precoding,
	}
}

func withoutZeroTail(taps []Int) []Int {
	for len(taps) > 1 && taps[len(taps)-1] == (Int{}) {
		taps = taps[:len(taps)-1]
	}
	return taps
}
