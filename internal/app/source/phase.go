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

// samplerOf samples a pulse that only the spec's own noise is added to.
func samplerOf(s *spec.Spec, pulse *response.Response) response.Sampler {
	return response.Sampler{
		Pulse:        pulse,
		Oversampling: s.Channel.Oversampling,
		WithNoise:    func(c channel.Channel, _ float64) (channel.Channel, error) { return withNoise(c, s) },
	}
}

func tapSpacing(s *spec.Spec) float64 { return 1 / float64(max(s.Channel.Oversampling, 1)) }

func checkResolution(s *spec.Spec, pulse *response.Response) error {
	if resolution := pulse.Resolution(); resolution > 1.01*tapSpacing(s) {
		return specerr.Errorf("channel.oversampling", "the file has only %.3g points a symbol; give a finer one, or use 1", 1/resolution)
	}
	return nil
}

// sample sets the channel to a pulse at the spec's phase. resolution is that of
// the file, which a filter may have made finer.
func (r *Resolved) sample(s *spec.Spec, sampler response.Sampler, resolution float64, o design.Options) (response.Sampled, error) {
	spacing, phase := tapSpacing(s), s.Channel.Phase.Fraction
	why := ""
	if s.Channel.Phase.Best {
		phase, why = sampler.BestPhase(o), ", which predicts the fewest errors"
	}
	at, err := sampler.At(phase)
	if err != nil {
		return at, err
	}
	r.Channel = at.Channel
	r.note("Sampled %s%s.", describePhase(phase), why)
	r.note("Kept %d taps, with the main one at index %d; dropped %d before them and %d after.", len(r.Channel.Taps), cmplxs.MaxAbsIdx(r.Channel.Taps), at.Before, at.After)
	if at.Floor > 0 {
		r.note("The file has noise of its own, %s%% of the peak; the taps end where they sink into it.", numfmt.Digits(100*at.Floor, 2))
	}
	between := func(t float64) bool { return math.Abs(math.Remainder(t, resolution)) > resolution/100 }
	if resolution > coarseFile && (between(phase) || between(spacing) || sampler.Pulse.Resolution() != resolution) {
		r.warn("The taps fall between the file's %s points a symbol, which are too few to interpolate well.", numfmt.Digits(1/resolution, 3))
	}
	return at, nil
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
