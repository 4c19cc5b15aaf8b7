package source

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/response"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

// coarseFile is the spacing of points, in symbols, from which interpolation cannot be trusted.
const coarseFile = 0.3

// sample sets the channel to the pulse at the spec's phase.
func (r *Resolved) sample(s *spec.Spec, pulse *response.Response, o design.Options) error {
	spacing, phase := 1/float64(max(s.Channel.Oversampling, 1)), s.Channel.Phase.Fraction
	resolution := pulse.Resolution()
	if resolution > 1.01*spacing {
		return specerr.Errorf("channel.oversampling", "the file has only %.3g points a symbol; give a finer one, or use 1", 1/resolution)
	}
	sampler := response.Sampler{
		Pulse:        pulse,
		Oversampling: s.Channel.Oversampling,
		WithNoise:    func(c channel.Channel) (channel.Channel, error) { return withNoise(c, s) },
	}
	why := ""
	if s.Channel.Phase.Best {
		phase, why = sampler.BestPhase(o), ", which predicts the fewest errors"
	}
	at, err := sampler.At(phase)
	if err != nil {
		return err
	}
	r.Channel = at.Channel
	r.note("Sampled %s%s.", describePhase(phase), why)
	r.note("Kept %d taps, with the main one at index %d; dropped %d before them and %d after.", len(r.Channel.Taps), cmplxs.MaxAbsIdx(r.Channel.Taps), at.Before, at.After)
	if at.Floor > 0 {
		r.note("The file has noise of its own, %s%% of the peak; the taps end where they sink into it.", numfmt.Digits(100*at.Floor, 2))
	}
	between := func(t float64) bool { return math.Abs(math.Remainder(t, resolution)) > resolution/100 }
	if resolution > coarseFile && (between(phase) || between(spacing)) {
		r.warn("The taps fall between the file's %s points a symbol, which are too few to interpolate well.", numfmt.Digits(1/resolution, 3))
	}
	return nil
}

func describePhase(phase float64) string {
	switch {
	case phase > 0:
		return numfmt.Digits(phase, 3) + " of a symbol after the peak"
	case phase < 0:
		return numfmt.Digits(-phase, 3) + " of a symbol before the peak"
	}
	return "at the peak"
}
