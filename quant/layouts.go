package quant

import (
	"cmp"
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

// maxGains is how many scales of z are tried for one shape.
const maxGains = 6

// A layout is a shape at one scale of z: all of a trellis but its word length and depth.
type layout struct {
	*shape
	target, levels []Int
	energy         int64
	// targetScale and levelScale are the integer units in 1.0 of the design's
	// target and of a symbol. Their product is that of z.
	targetScale, levelScale float64
	// receiver is the shape's, with the energy term rounded.
	receiver errevent.Receiver
	loss     float64
	// ties is the tieFactor, or 0 for another metric than the euclidean.
	ties float64
}

func (l *layout) sampleScale() float64 { return l.targetScale * l.levelScale }

// clampLoss returns the loss from clamping z to a word.
func clampLoss(c *errevent.Clipping, scale float64, width int) float64 {
	word := Signed(width)
	return c.Log((float64(word.Min)-0.5)/scale, (float64(word.Max)+0.5)/scale)
}

// sampleScales returns the range of scales of z that are worth trying, and the
// largest that the word lengths allow.
func (s *search) sampleScales() (low, high, limit float64) {
	clipping := s.link.View(s.receiver).OutputClipping(s.baseline)
	width := cmp.Or(s.SampleBits, MaxBits)
	// Above this the taps overflow even with no shift.
	tapLimit := float64(largest(s.CoefficientBits)) / (peakOf(s.receiver.Filter) * s.step)
	least := math.Inf(1)
	for scale := min(float64(largest(s.SampleBits))/clipping.Peak(), tapLimit); scale <= tapLimit; scale *= 1.05 {
		loss := s.noiseLoss(roundingNoise(s.axes(), scale)) + clampLoss(clipping, scale, width)
		if !(loss < least) {
			break
		}
		limit, least = scale, loss
	}
	low, high = limit/1.4, limit
	if s.SampleBits == 0 {
		// Rounding z takes between these shares of the budget.
		unit := s.noiseLoss(roundingNoise(s.axes(), 1)) / s.slack
		low, high = min(low, math.Sqrt(unit/0.8)), min(high, math.Sqrt(unit/0.07))
	}
	return low, high, limit
}

func (s *search) layouts() []*layout {
	low, high, limit := s.sampleScales()
	var all []*layout
	for _, c := range s.shapes(2*high/s.alphabet.unit, limit/s.alphabet.unit) {
		unit := c.scale * s.alphabet.unit
		last := max(1, math.Floor(high/unit))
		first := min(math.Ceil(low/unit), last)
		var gains []int64
		for i := range maxGains {
			gains = append(gains, round(first*math.Pow(last/first, float64(i)/(maxGains-1))))
		}
		for _, gain := range slices.Compact(gains) {
			all = append(all, s.newLayout(c, gain))
		}
	}
	return all
}

// newLayout applies a gain to a shape. Either the levels or the target can
// carry it. The levels keep the target narrow, but make the energy term coarse.
// An energy term that is a multiple of the gain lets the table's divisor take it out again.
func (s *search) newLayout(c *shape, gain int64) *layout {
	levelRoom := maxLevel / round(peakOf(floatsOf(s.alphabet.points, 1)))
	if s.LevelsOf != nil {
		levelRoom = 1
	}
	targetRoom := max(largest(s.TargetBits)/round(peakOf(floatsOf(c.form, 1))), 1)
	onTarget := min((gain+levelRoom-1)/levelRoom, targetRoom)
	if s.Loadable {
		// A loaded target has only the steps that the levels leave it.
		onTarget = min(gain/min((gain+targetRoom-1)/targetRoom, levelRoom), targetRoom)
	}
	options := []*layout{s.scaled(c, onTarget, min(gain/onTarget, levelRoom), 1)}
	if !s.alphabet.equalEnergy() && c.receiver.Energy != 0 {
		onTarget = min(gain, targetRoom)
		for _, multiple := range []int64{2 * onTarget, onTarget, 1} {
			options = append(options, s.scaled(c, onTarget, min(gain/onTarget, levelRoom), multiple))
		}
	}
	least := math.Inf(1)
	for _, l := range options {
		least = min(least, l.loss)
	}
	return options[max(0, slices.IndexFunc(options, func(l *layout) bool { return l.loss <= least+s.slack/20 }))]
}

func (s *search) scaled(c *shape, targetGain, levelGain, energyMultiple int64) *layout {
	l := &layout{
		shape:  c,
		target: times(c.form, targetGain), levels: times(s.alphabet.points, levelGain),
		targetScale: c.scale * float64(targetGain), levelScale: s.alphabet.unit * float64(levelGain),
		receiver: c.receiver, loss: c.loss,
	}
	if s.Metric == Euclidean {
		l.ties = tieFactor(l.target, s.ages())
	}
	switch {
	case s.Metric == Correlation:
		// The shape has q[0] − μ at lag 0. Any μ added to both leaves the cost as it is.
		room := largest(s.TargetBits)
		l.energy = Interval{-room - l.target[0].Re, room - l.target[0].Re}.clamp(round(s.design.EnergyTerm * l.targetScale))
		l.target[0].Re += l.energy
	case !s.alphabet.equalEnergy():
		scale := l.targetScale * l.targetScale
		l.energy = energyMultiple * round(c.receiver.Energy*scale/float64(energyMultiple))
		l.receiver.Energy = float64(l.energy) / scale
		l.loss = s.lossOf(l.receiver)
	}
	return l
}
