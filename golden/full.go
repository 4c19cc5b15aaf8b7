package golden

import (
	"slices"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden/internal/unquantized"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// whiteningTaps is the extra target length that coloured noise is given.
const whiteningTaps = 3

// FullLength returns the detector that shortens nothing, for trellises of up to
// 65,536 states.
//
// In white noise it is exact: the channel as the target of the raw samples, or
// at two samples a symbol its matched filter and autocorrelation. In coloured
// noise no finite trellis is exact, and it is the monic design with the longest
// equalizer and a target up to three taps longer than the channel.
func FullLength(ch channel.Channel, s signal.Signal) (*design.Design, error) {
	if s.Size() == 0 {
		return nil, specerr.Errorf("signal", "%q is unknown; give one of %v", s, signal.All())
	}
	if err := ch.Validate(); err != nil {
		return nil, err
	}
	periods := slices.Collect(slices.Chunk(ch.Taps, ch.SamplesPerSymbol()))
	heard := func(period []complex128) bool { return cvec.Energy(period) > 0 }
	delay := slices.IndexFunc(periods, heard)
	for periods = periods[delay:]; !heard(periods[len(periods)-1]); {
		periods = periods[:len(periods)-1]
	}
	span, longest := len(periods), unquantized.LongestTarget(s)
	if span > longest {
		return nil, specerr.Errorf("channel", "it spans %d symbols, which needs %d^%d states at full length, and simulation is limited to %d states (%d symbols); cut the channel, as channel.length does for a model, or compare with a long target such as monic:10",
			span, s.Size(), span-1, unquantized.MaxStates, longest)
	}
	if ch.Jitter.Sigma > 0 || cvec.Energy(ch.NoiseCorrelation) > 1 {
		return design.New(ch, design.Options{
			Signal: s, Method: design.Monic, TargetLength: min(span+whiteningTaps, longest), EqualizerLength: design.MaxEqualizerTaps,
		})
	}

	taps := slices.Concat(periods...)
	d := &design.Design{
		Channel: ch, Signal: s, Method: design.Fixed,
		Equalizer: []complex128{1}, Target: taps, Delay: delay, Lambda: ch.NoiseVariance, MSE: ch.NoiseVariance,
	}
	if ch.SamplesPerSymbol() == 2 {
		taps = append(taps, 0)[:2*span]
		d.Method, d.Equalizer, d.Target, d.Delay, d.MSE = design.Matched, cvec.Mirror(taps), nil, delay+span-1, 0
		for k := range span {
			d.Target = append(d.Target, cvec.Correlate(taps, taps, 2*k))
		}
	}
	return d, nil
}
