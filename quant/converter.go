package quant

import (
	"math"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/internal/cvec"
	"github.com/cse-gen/cse-gen/internal/keyed"
)

// fullScaleRange is the factor by which a given full scale may differ from the
// samples' rms level. Further off, the codes are all zero or all saturated.
const fullScaleRange = 1 << MaxBits

func checkFullScale(fullScale float64, d *design.Design) error {
	rms := math.Sqrt(d.Channel.Energy() + d.Channel.NoiseVariance + cvec.Power(d.Channel.Offset))
	if fullScale != 0 && (fullScale > rms*fullScaleRange || fullScale < rms/64) {
		return keyed.Errorf("fixed_point.input_full_scale", "%g does not suit samples whose rms level is %.3g; give it in the channel's units, or auto", fullScale, rms)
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
	use := func(step float64) float64 {
		s.step, s.link = step, s.ideal.WithNoise(1, s.roundingNoise(1/step))
		return s.link.View(s.receiver).Sum(events).Log()
	}
	// Clipping is judged with the rounding noise of a full scale that clips nothing.
	peak := view.InputClipping(view.Sum(events), s.design.Channel.Offset).Peak()
	use(stepOf(min(peak, 4*math.Sqrt(s.design.Channel.Energy()+s.design.Channel.NoiseVariance))))
	view = s.link.View(s.receiver)
	clipping := view.InputClipping(view.Sum(events), s.design.Channel.Offset)
	overload := func(step float64) float64 {
		return clipping.Log((float64(codes.Min)-0.5)*step, (float64(codes.Max)+0.5)*step)
	}

	best := s.InputFullScale
	if best == 0 {
		least := math.Inf(1)
		for fullScale := clipping.Peak(); fullScale > clipping.Peak()/32; fullScale *= 0.96 {
			candidate := significant(fullScale, 2)
			log := use(stepOf(candidate)) + overload(stepOf(candidate))
			if log < least {
				best, least = candidate, log
			} else if log > least+0.01*(1+math.Abs(least)) {
				break
			}
		}
	}
	use(stepOf(best))
	s.overload = overload(s.step)
}
