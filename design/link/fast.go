package link

import (
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/internal/dsp/vector"
)

// Fast returns the same link with other random numbers, which vector code draws
// many times as fast. They too are the same on every processor. Golden vectors
// keep to those of New.
func (l *Link) Fast() *Link {
	fast := *l
	fast.fast = true
	if l.channel.Jitter.Sigma > 0 {
		fast.displacement = expandDisplacement(l.channel)
	}
	return &fast
}

// Filters returns those that make the noise at the samples. One takes white
// Gaussian noise of unit variance on each axis, and each of the others the
// symbols of an aggressor. Treat them as read-only.
func (l *Link) Filters() (gaussian []complex128, aggressors [][]complex128) {
	return l.colour, l.aggressors
}

func (l *Link) sendFast(f *Frame, symbols int, seed, stream uint64) {
	random := newRandom(seed, stream)
	var noise vector.Noise
	noise.Seed(random)
	rate := l.channel.SamplesPerSymbol()
	f.Symbols = planar.Resize(f.Symbols, symbols)
	planar.DrawSymbols(f.Symbols, len(l.levels), random)
	f.scratch.Modulate(f.Symbols, l.levels, rate, l.pairs)
	paths := []planar.Path{{Source: f.scratch, Taps: l.channel.Taps}}
	if l.colour != nil {
		f.white.Resize(symbols*rate, l.pairs)
		for _, axis := range f.white.Axes() {
			noise.Fill(axis)
		}
		paths = append(paths, planar.Path{Source: f.white, Taps: l.colour})
	}
	samples := planar.Sequence{I: f.I, Q: f.Q}
	samples.Resize(symbols*rate, l.pairs)
	samples.Mix(l.channel.Offset, paths...)
	f.I, f.Q = samples.I, samples.Q
	if l.colour == nil {
		return
	}
	l.addCrosstalk(samples, &f.scratch, seed, stream)
	if l.displacement != nil {
		l.moveTransitionsFast(f, &noise)
	} else if l.channel.Jitter.Sigma > 0 {
		l.moveTransitions(f, random)
	}
}
