package quant

import (
	"math"

	"github.com/cse-gen/cse-gen/internal/predict"
)

// integers writes a candidate out, without the taps that are zero at its ends.
func (c *candidate) integers() Integers {
	taps, delay, rate := withoutZeroTail(c.taps), c.layout.receiver.Delay, c.link.Rate
	for delay > 0 && len(taps) > rate && allZero(taps[:rate]) {
		taps, delay = taps[rate:], delay-1
	}
	bias, _ := c.bias()
	return Integers{
		Signal: c.design.Signal, Complex: c.design.Complex(), Oversampling: rate,
		InputBits: c.InputBits, InputStep: c.step,
		Taps: taps, CoefficientBits: c.CoefficientBits, Bias: bias, Shift: c.shift, SampleBits: c.sampleBits,
		Metric: c.Metric, Target: c.target, TargetBits: c.TargetBits, Levels: c.levels, Energy: c.energy,
		TapScale: c.tapScale(), TargetScale: c.targetScale,
		Delay: delay, Depth: c.depth, SoftBits: c.SoftBits,
	}
}

func withoutZeroTail(taps []Int) []Int {
	for len(taps) > 1 && taps[len(taps)-1] == (Int{}) {
		taps = taps[:len(taps)-1]
	}
	return taps
}

// natsPerSoftBit sets the range of a ratio: about this times its width. Six
// bits then reach an error probability of 4e-5 in steps of a third of a nat.
const natsPerSoftBit = 1.7

func (s *search) build(c *candidate, events []predict.Event) (*Detector, error) {
	d, err := New(c.integers())
	if err != nil || s.SoftBits == 0 {
		return d, err
	}
	// The design's cost is the table's times TableDivisor over costScale.
	costScale := c.sampleScale() * c.levelScale
	if s.Metric == Euclidean {
		costScale *= c.targetScale
	}
	nats := s.link.View(c.rounded()).Sum(events).NatsPerCost() * float64(d.TableDivisor) / costScale
	step := natsPerSoftBit * float64(s.SoftBits) / float64(Signed(s.SoftBits).Max)
	d.LLRShift = int(min(max(round(math.Log2(step/nats)), 0), maxLLRShift))
	d.LLRScale = significant(math.Ldexp(nats, d.LLRShift), 4)
	return d, nil
}
