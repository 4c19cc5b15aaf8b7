// Package link sends seeded random symbols through a channel and adds its noise.
package link

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
)

// Frame is one transmission, which starts from silence.
type Frame struct {
	// Symbols holds the indices that were sent.
	Symbols []uint8
	// I and Q hold the samples received, one or two a symbol. Q is empty where
	// both the signal and the channel are real.
	I, Q []float64

	scratch, white planar.Sequence
	shifts         []float64
}

// Link is a source of Frames. It is safe for concurrent use.
type Link struct {
	channel channel.Channel
	levels  []complex128
	pairs   bool
	// colour turns white noise of unit variance on each axis into the channel's.
	colour []complex128
	// aggressors hold the crosstalk, which the noise of channel then leaves out.
	aggressors [][]complex128
	// fast selects the random numbers of Fast, which moves transitions by a
	// displacement if it has one.
	fast         bool
	displacement *displacement
}

// New returns the link that sends a signal through a channel.
func New(ch channel.Channel, s signal.Signal) (*Link, error) {
	if s.Size() == 0 {
		return nil, specerr.Errorf("signal", "%q is unknown; give one of %v", s, signal.All())
	}
	if err := ch.Validate(); err != nil {
		return nil, err
	}
	ch, aggressors := withoutCrosstalk(ch)
	colour, err := colouringFilter(ch.NoiseCorrelation)
	if err != nil {
		return nil, err
	}
	l := &Link{channel: ch, levels: s.Levels(), pairs: s.Complex() || ch.Complex(), colour: colour, aggressors: aggressors}
	variance := ch.NoiseVariance
	if l.pairs {
		variance /= 2
	}
	for k := range colour {
		colour[k] *= complex(math.Sqrt(variance), 0)
	}
	return l, nil
}

// Noiseless returns the same link without noise, crosstalk or jitter.
func (l *Link) Noiseless() *Link {
	quiet := *l
	quiet.colour = nil
	return &quiet
}

// Send fills f with that many independent, equally likely symbols and their
// samples, and reuses its memory. Each pair of seed and stream gives a frame of
// its own, with the same symbols and the same shape of noise at every SNR.
func (l *Link) Send(f *Frame, symbols int, seed, stream uint64) {
	if l.fast {
		l.sendFast(f, symbols, seed, stream)
		return
	}
	random := newRandom(seed, stream)
	rate := l.channel.SamplesPerSymbol()
	f.Symbols = planar.Resize(f.Symbols, symbols)
	planar.DrawDigits(f.Symbols, len(l.levels), random)
	f.scratch.Modulate(f.Symbols, l.levels, rate, l.pairs)
	samples := planar.Sequence{I: f.I, Q: f.Q}
	samples.Fill(symbols*rate, l.pairs, l.channel.Offset)
	samples.AddFiltered(f.scratch, l.channel.Taps)
	f.I, f.Q = samples.I, samples.Q
	if l.colour == nil {
		return
	}

	for _, axis := range f.scratch.Axes() {
		for i := range axis {
			axis[i] = random.NormFloat64()
		}
	}
	samples.AddFiltered(f.scratch, l.colour)
	l.addCrosstalk(samples, &f.scratch, seed, stream)
	if l.channel.Jitter.Sigma > 0 {
		l.moveTransitions(f, random)
	}
}

// moveTransitions shifts each transition in time, and adds what that changes.
func (l *Link) moveTransitions(f *Frame, random *rand.Rand) {
	change := make([]float64, len(l.channel.Taps))
	for m := 1; m < len(f.Symbols); m++ {
		if f.Symbols[m] == f.Symbols[m-1] {
			continue
		}
		l.channel.Displacement(change, random.NormFloat64())
		height := (l.levels[f.Symbols[m]] - l.levels[f.Symbols[m-1]]) / 2
		start := m * l.channel.SamplesPerSymbol()
		length := min(len(change), len(f.I)-start)
		for axis, samples := range (planar.Sequence{I: f.I, Q: f.Q}).Axes() {
			floats.AddScaled(samples[start:start+length], planar.Part(height, axis), change[:length])
		}
	}
}

// newRandom scrambles seed and stream, so that neighbouring ones are unrelated.
func newRandom(seed, stream uint64) *rand.Rand {
	const odd = 0x9e3779b97f4a7c15
	mixer := rand.NewPCG(seed*odd, stream*odd+1)
	return rand.New(rand.NewPCG(mixer.Uint64(), mixer.Uint64()))
}
