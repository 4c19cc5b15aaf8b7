package response

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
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
)

// Sampler turns the response to one symbol into a channel at any sampling phase.
type Sampler struct {
	Pulse *Response
	// Oversampling is the number of taps a symbol; 0 means 1.
	Oversampling int
	// WithNoise gives a channel its noise, which may depend on its taps and on
	// the time of the first, in symbols after the peak. It must be set.
	WithNoise func(c channel.Channel, start float64) (channel.Channel, error)
}

// Sampled is a channel at one phase, less the taps that are negligible beside its noise.
type Sampled struct {
	Channel channel.Channel
	// Start is the time of the first tap, in symbols after the peak.
	Start float64
	// Before and After count the taps that were dropped at each end.
	Before, After int
	// Floor is the measurement's own noise as a share of the largest tap, if
	// that set the ends, and else 0.
	Floor float64
}

// At returns the channel with a tap phase symbols after the pulse's peak.
func (s Sampler) At(phase float64) (Sampled, error) {
	taps, main := s.Pulse.Sample(phase, s.Oversampling)
	timeOf := func(tap int) float64 { return phase + float64(tap-main)/float64(max(s.Oversampling, 1)) }
	whole, err := s.WithNoise(channel.Channel{Taps: taps, Oversampling: s.Oversampling}, timeOf(0))
	if err != nil {
		return Sampled{}, err
	}
	negligible := min(trimOfEnergy*cvec.Energy(taps), trimOfNoise*whole.NoiseVariance)
	peak, floor := cmplx.Abs(cmplxs.MaxAbs(taps)), 0.0
	first, end := Trim(taps, negligible, trimOfPeak*peak)
	if s.Pulse.MayBeNoisy {
		if from, to, level := AboveFloor(taps); from > first || to < end {
			first, end, floor = max(first, from), min(end, to), level/peak
		}
	}
	if end-first > channel.MaxTaps {
		return Sampled{}, specerr.Errorf(fileKey, "%d taps are left after trimming, and the limit is %d; cut the file to the part that holds the response", end-first, channel.MaxTaps)
	}
	c, err := s.WithNoise(channel.Channel{Taps: taps[first:end], Oversampling: s.Oversampling}, timeOf(first))
	return Sampled{Channel: c, Start: timeOf(first), Before: first, After: len(taps) - end, Floor: floor}, err
}

// BestPhase returns the phase, within half a tap of the peak, at which a design
// with the given options predicts the fewest errors. It returns 0 if no phase
// can be designed for.
func (s Sampler) BestPhase(full design.Options) float64 {
	// The optimizing methods start from the monic design, which takes far less time.
	cheap := full
	if full.Target == nil && (full.Method == "" || full.Method == design.MinBER || full.Method == design.MaxSNR) {
		cheap.Method = design.Monic
	}
	coarse, fine := coarsePhase, finePhase
	if resolution := s.Pulse.Resolution(); resolution > coarsePhase {
		coarse, fine = resolution, resolution
	}
	best, least := 0.0, s.score(0, cheap)
	try := func(phase float64) {
		if score := s.score(phase, cheap); score.beats(least) {
			best, least = phase, score
		}
	}
	spacing := 1 / float64(max(s.Oversampling, 1))
	for phase := coarse; phase <= spacing/2*1.001; phase += coarse {
		try(-phase)
		try(phase)
	}
	for step := coarse / 2; step >= fine; step /= 2 {
		centre := best
		try(centre - step)
		try(centre + step)
	}
	if best != 0 && cheap.Method != full.Method && !s.score(best, full).beats(s.score(0, full)) {
		return 0
	}
	return best
}

type phaseScore struct{ errorRate, snrdB float64 }

func (s Sampler) score(phase float64, o design.Options) phaseScore {
	o.SumOnly = true
	if at, err := s.At(phase); err == nil {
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
