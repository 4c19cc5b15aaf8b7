package link

import (
	"math"
	"math/bits"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
)

// crosstalkSeed keeps the aggressors' symbols apart from the victim's and from the noise.
const crosstalkSeed = 0x5bd1e995a54ff53a

// withoutCrosstalk returns the channel with the Gaussian part of its noise alone,
// and the aggressors' responses in the units of the samples.
func withoutCrosstalk(ch channel.Channel) (gaussian channel.Channel, aggressors [][]complex128) {
	if len(ch.Crosstalk) == 0 {
		return ch, nil
	}
	for _, taps := range ch.Crosstalk {
		aggressors = append(aggressors, cvec.Scaled(math.Sqrt(ch.NoiseVariance), taps))
	}
	lags := ch.GaussianLags()
	share := real(lags[0])
	ch.NoiseVariance, ch.NoiseCorrelation, ch.Crosstalk = share*ch.NoiseVariance, cvec.Scaled(1/share, lags), nil
	return ch, aggressors
}

// addCrosstalk sends symbols of its own through each aggressor, and overwrites
// scratch. An aggressor's clock is not the victim's, so with two samples a symbol
// it falls on either sample, by a draw for each frame.
func (l *Link) addCrosstalk(samples planar.Sequence, scratch *planar.Sequence, seed, stream uint64) {
	if len(l.aggressors) == 0 {
		return
	}
	random := newRandom(seed^crosstalkSeed, stream)
	rate := l.channel.SamplesPerSymbol()
	for _, taps := range l.aggressors {
		scratch.Fill(len(samples.I), l.pairs, 0)
		var index, fraction uint64
		for i, n := random.IntN(rate), 0; i < len(scratch.I); i, n = i+rate, n+1 {
			if n%8 == 0 {
				fraction = random.Uint64()
			}
			index, fraction = bits.Mul64(fraction, uint64(len(l.levels)))
			if scratch.I[i] = real(l.levels[index]); l.pairs {
				scratch.Q[i] = imag(l.levels[index])
			}
		}
		samples.AddFiltered(*scratch, taps)
	}
}
