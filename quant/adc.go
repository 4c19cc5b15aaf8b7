package quant

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

// fullScaleRange is the factor by which a given full scale may differ from the
// samples' rms level. Further off, the codes are all zero or all saturated.
const fullScaleRange = 1 << MaxBits

func checkFullScale(fullScale float64, d *design.Design) error {
	rms := d.Channel.RMS()
	if fullScale != 0 && (fullScale > rms*fullScaleRange || fullScale < rms/64) {
		return specerr.Errorf("fixed_point.input_full_scale", "%g does not suit samples whose rms level is %.3g; give it in the channel's units, or auto", fullScale, rms)
	}
	return nil
}

const (
	// runCoverdB is the most that the automatic full scale gives up to cover runs.
	runCoverdB = 0.1
	// notableRunClipping is the share of a run's margin that clipping must take
	// to earn a warning.
	notableRunClipping = 0.1
)

// clipLoss returns the loss from the ADC's clipping. A clipped sample lands on
// the last code itself, not anywhere in its step.
func clipLoss(c *errevent.Clipping, step float64, bits int) float64 {
	codes := Signed(bits)
	return c.Log(float64(codes.Min)*step, float64(codes.Max)*step)
}

// chooseADC sets the step, and puts the rounding noise on the link. The
// automatic full scale is the one at which rounding and clipping cost least on
// random data. It is raised to cover runs if that costs little.
func (s *search) chooseADC() {
	stepOf := func(fullScale float64) float64 { return math.Ldexp(fullScale, 1-s.InputBits) }
	if s.link = s.ideal; s.digitized() {
		s.step = stepOf(s.InputFullScale)
		return
	}
	view := s.ideal.View(s.receiver)
	sum := view.Sum(leadingEvents(view))
	// use returns the log of the error rate at a full scale. Clipping and rounding
	// are judged on the same link: a fine step lowers the noise, but the less noise
	// there is, the more clipping multiplies the errors.
	use := func(fullScale float64) float64 {
		s.step = stepOf(fullScale)
		s.link = s.ideal.WithNoise(1, roundingNoise(s.axes(), 1/s.step))
		view := s.link.View(s.receiver)
		sum := view.Sum(sum.Events)
		s.overload = clipLoss(view.InputClipping(sum, s.design.Channel.Offset), s.step, s.InputBits)
		return sum.Log() + s.overload
	}
	if s.InputFullScale != 0 {
		use(s.InputFullScale)
		return
	}
	peak, best, least := view.InputClipping(sum, s.design.Channel.Offset).Peak(), 0.0, math.Inf(1)
	for fullScale := peak; fullScale > peak/32; fullScale *= 0.96 {
		candidate := significant(fullScale, 2)
		if log := use(candidate); log < least {
			best, least = candidate, log
		} else if log > least+0.01*(1+math.Abs(least)) {
			break
		}
	}
	if len(s.clippedRuns(best)) > 0 && sum.LossdB(use(s.coveringFullScale())) <= sum.LossdB(least)+runCoverdB {
		return
	}
	use(best)
}

// A run is one symbol repeated, or a symbol and its negative in turn. Random
// data seldom holds a long one, but real data often does, and on a long channel
// its samples settle far outside the usual range.
type run struct {
	name string
	// level is the greatest magnitude of a settled sample on either axis, and
	// margin is half the distance to the run of the neighbouring symbol.
	level, margin float64
}

// runs returns the constant and the alternating run of the outermost symbols.
func (s *search) runs() []run {
	runs := []run{{name: "one outer symbol"}, {name: "alternating outer symbols"}}
	ch := s.design.Channel
	for i, sign := range []complex128{1, -1} {
		gains, x := make([]complex128, ch.SamplesPerSymbol()), complex128(1)
		for period := range slices.Chunk(ch.Taps, len(gains)) {
			for phase, tap := range period {
				gains[phase] += tap * x
			}
			x *= sign
		}
		for _, gain := range gains {
			runs[i].margin = max(runs[i].margin, cmplx.Abs(gain)*s.ideal.Alphabet.Distance/2)
			for _, x := range s.design.Signal.Levels() {
				runs[i].level = max(runs[i].level, peakOf([]complex128{gain*x + ch.Offset}))
			}
		}
	}
	return runs
}

// clippedRuns returns the runs that a full scale does not cover. Clipping by less
// than half the noise's deviation disturbs a sample less than the noise that it cuts off.
func (s *search) clippedRuns(fullScale float64) []run {
	harmless := math.Sqrt(s.design.Channel.NoiseVariance/float64(s.axes())) / 2
	return slices.DeleteFunc(s.runs(), func(r run) bool { return r.level <= fullScale+harmless })
}

// coveringFullScale returns the least full scale of two digits whose last code
// holds the level of every run.
func (s *search) coveringFullScale() float64 {
	codes, needed := Signed(s.InputBits), 0.0
	for _, r := range s.runs() {
		needed = max(needed, r.level*float64(-codes.Min)/(float64(codes.Max)+0.5))
	}
	unit := math.Pow(10, math.Floor(math.Log10(needed)+tieGuard)-1)
	return significant(math.Ceil(needed/unit-tieGuard)*unit, 2)
}

// clippedRunWarning names a run that the full scale does not cover, or is empty.
func (s *search) clippedRunWarning() string {
	fullScale := math.Ldexp(s.step, s.InputBits-1)
	for _, r := range s.clippedRuns(fullScale) {
		if r.level-fullScale > notableRunClipping*r.margin {
			return fmt.Sprintf("The ADC's full scale is %.3g, but a long run of %s settles at %.3g. Such runs are clipped, and may make far more errors than are predicted for random data. If your data has them, set fixed_point.input_full_scale to %g.",
				fullScale, r.name, r.level, s.coveringFullScale())
		}
	}
	return ""
}
