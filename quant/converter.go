package quant

import (
	"math"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// fullScaleRange is the factor by which a given full scale may differ from the
// samples' rms level. Further off, the codes are all zero or all saturated.
const fullScaleRange = 1 << MaxBits

func checkFullScale(fullScale float64, d *design.Design) error {
	rms := math.Sqrt(d.Channel.Energy() + d.Channel.NoiseVariance + cvec.Power(d.Channel.Offset))
	if fullScale != 0 && (fullScale > rms*fullScaleRange || fullScale < rms/64) {
		return specerr.Errorf("fixed_point.input_full_scale", "%g does not suit samples whose rms level is %.3g; give it in the channel's units, or auto", fullScale, rms)
	}
	return nil
}

// chooseConverter sets the step, at the full scale where rounding and clipping
// together cost least, and puts the rounding noise on the link.
func (s *search) chooseConverter() {
	codes := Signed(s.InputBits)
	stepOf := func(fullScale float64) float64 { return fullScale / float64(-codes.Min) }
	if s.link = s.ideal; s.Digitized && s.InputFullScale != 0 {
		s.step = stepOf(s.InputFullScale)
		return
	}
	view := s.ideal.View(s.receiver)
	events := s.leadingEvents(view)
	// use returns the log of the error rate at a step. Clipping and rounding are
	// judged on the same link: a fine step lowers the noise, but the less noise
	// there is, the more clipping multiplies the errors.
	use := func(step float64) float64 {
		s.step, s.link = step, s.ideal.WithNoise(1, s.roundingNoise(1/step))
		view := s.link.View(s.receiver)
		sum := view.Sum(events)
		// A clipped sample lands on the last code itself, not anywhere in its step.
		s.overload = view.InputClipping(sum, s.design.Channel.Offset).Log(float64(codes.Min)*step, float64(codes.Max)*step)
		return sum.Log() + s.overload
	}
	best := s.InputFullScale
	if best == 0 {
		peak, least := view.InputClipping(view.Sum(events), s.design.Channel.Offset).Peak(), math.Inf(1)
		for fullScale := peak; fullScale > peak/32; fullScale *= 0.96 {
			candidate := significant(fullScale, 2)
			if log := use(stepOf(candidate)); log < least {
				best, least = candidate, log
			} else if log > least+0.01*(1+math.Abs(least)) {
				break
			}
		}
	}
	use(stepOf(best))
}
