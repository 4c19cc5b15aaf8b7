package source

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/response"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const (
	// Trimming drops at most these shares of the channel's energy and of the
	// noise, and no tap above this share of the largest.
	trimOfEnergy, trimOfNoise, trimOfPeak = 1e-5, 0.01, 5e-4
	// The search for a phase starts with coarsePhase symbols between trials, and
	// halves that down to finePhase.
	coarsePhase, finePhase = 1.0 / 8, 1.0 / 32
	// coarseFile is the spacing of points from which interpolation cannot be trusted.
	coarseFile = 0.3
)

// sampled is a response at one phase, with the spec's noise.
type sampled struct {
	channel.Channel
	// main is the tap at the phase. The others count what was trimmed.
	main, before, after int
	// floor is the file's own noise as a share of the peak, if that set the ends.
	floor float64
}

func sampleAt(s *spec.Spec, pulse *response.Response, phase float64) (sampled, error) {
	taps, main := pulse.Sample(phase, s.Channel.Oversampling)
	whole, err := withNoise(channel.Channel{Taps: taps, Oversampling: s.Channel.Oversampling}, s)
	if err != nil {
		return sampled{}, err
	}
	negligible := min(trimOfEnergy*cvec.Energy(taps), trimOfNoise*whole.NoiseVariance)
	peak, floor := cmplx.Abs(cmplxs.MaxAbs(taps)), 0.0
	first, end := response.Trim(taps, negligible, trimOfPeak*peak)
	if pulse.MayBeNoisy {
		if from, to, level := response.AboveFloor(taps); from > first || to < end {
			first, end, floor = max(first, from), min(end, to), level/peak
		}
	}
	if end-first > channel.MaxTaps {
		return sampled{}, specerr.Errorf(fileKey, "%d taps are left after trimming, and the limit is %d; cut the file to the part that holds the response", end-first, channel.MaxTaps)
	}
	whole.Taps = taps[first:end]
	c, err := withNoise(whole, s)
	return sampled{c, main - first, first, len(taps) - end, floor}, err
}

// sample sets the channel to the pulse at the spec's phase.
func (r *Resolved) sample(s *spec.Spec, pulse *response.Response, o design.Options) error {
	spacing, phase := 1/float64(max(s.Channel.Oversampling, 1)), s.Channel.Phase.Fraction
	resolution := pulse.Resolution()
	if resolution > 1.01*spacing {
		return specerr.Errorf("channel.oversampling", "the file has only %.3g points a symbol; give a finer one, or use 1", 1/resolution)
	}
	why := ""
	if s.Channel.Phase.Best {
		phase, why = bestPhase(s, pulse, spacing, o), ", which predicts the fewest errors"
	}
	at, err := sampleAt(s, pulse, phase)
	if err != nil {
		return err
	}
	r.Channel = at.Channel
	place := "at the peak"
	if phase > 0 {
		place = numfmt.Digits(phase, 3) + " of a symbol after the peak"
	} else if phase < 0 {
		place = numfmt.Digits(-phase, 3) + " of a symbol before the peak"
	}
	r.note("Sampled %s%s.", place, why)
	r.note("Kept %d taps, with the main one at index %d; dropped %d before them and %d after.", len(at.Taps), at.main, at.before, at.after)
	if at.floor > 0 {
		r.note("The file has noise of its own, %s%% of the peak; the taps end where they sink into it.", numfmt.Digits(100*at.floor, 2))
	}
	between := func(t float64) bool { return math.Abs(math.Remainder(t, resolution)) > resolution/100 }
	if resolution > coarseFile && (between(phase) || between(spacing)) {
		r.warn("The taps fall between the file's %s points a symbol, which are too few to interpolate well.", numfmt.Digits(1/resolution, 3))
	}
	return nil
}

// bestPhase scans one tap spacing about the peak. If no phase can be designed
// for, it returns the peak, whose error is then reported.
func bestPhase(s *spec.Spec, pulse *response.Response, spacing float64, full design.Options) float64 {
	// The optimizing methods start from the monic design, which takes far less time.
	cheap := full
	if full.Target == nil && (full.Method == "" || full.Method == design.MinBER || full.Method == design.MaxSNR) {
		cheap.Method = design.Monic
	}
	coarse, fine := coarsePhase, finePhase
	if resolution := pulse.Resolution(); resolution > coarsePhase {
		coarse, fine = resolution, resolution
	}
	best, least := 0.0, scorePhase(s, pulse, 0, cheap)
	try := func(phase float64) {
		if score := scorePhase(s, pulse, phase, cheap); score.beats(least) {
			best, least = phase, score
		}
	}
	for phase := coarse; phase <= spacing/2*1.001; phase += coarse {
		try(-phase)
		try(phase)
	}
	for step := coarse / 2; step >= fine; step /= 2 {
		centre := best
		try(centre - step)
		try(centre + step)
	}
	if best != 0 && cheap.Method != full.Method && !scorePhase(s, pulse, best, full).beats(scorePhase(s, pulse, 0, full)) {
		return 0
	}
	return best
}

type phaseScore struct{ errorRate, snrdB float64 }

func scorePhase(s *spec.Spec, pulse *response.Response, phase float64, o design.Options) phaseScore {
	o.SumOnly = true
	if at, err := sampleAt(s, pulse, phase); err == nil {
		if d, err := design.New(at.Channel, o); err == nil {
			return phaseScore{d.Prediction.SER, d.EffectiveSNRdB}
		}
	}
	return phaseScore{math.Inf(1), math.Inf(-1)}
}

// beats ignores differences that the last bits could make. The SNR decides
// between rates that have both underflowed, or both reached their cap.
func (a phaseScore) beats(b phaseScore) bool {
	const margin = 1e-4
	if a.errorRate == b.errorRate {
		return a.snrdB > b.snrdB+margin
	}
	return a.errorRate < b.errorRate*(1-margin)
}
