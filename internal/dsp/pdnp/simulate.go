package pdnp

import (
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/design/signal"
)

const (
	// A simulation has from leastSymbols to mostSymbols, as simulationWork allows,
	// which counts channel taps.
	leastSymbols, mostSymbols, simulationWork = 1 << 15, 1 << 18, 1 << 27
	// jitterWork is what moving a transition costs for each tap.
	jitterWork = 32
	// trainingStream keeps the noise apart from that of every other simulation.
	trainingStream = 9 << 60
)

// Simulate returns the seeded transmission on which a model's table is trained.
func Simulate(ch channel.Channel, s signal.Signal) (link.Frame, error) {
	source, err := link.New(ch, s)
	if err != nil {
		return link.Frame{}, err
	}
	work := len(ch.Taps) * ch.SamplesPerSymbol()
	if ch.Jitter.Sigma > 0 {
		work *= jitterWork
	}
	var frame link.Frame
	source.Send(&frame, len(ch.Taps)+min(max(simulationWork/work, leastSymbols), mostSymbols), 1, trainingStream)
	// The channel starts from silence.
	silent := len(ch.Taps) / ch.SamplesPerSymbol()
	return link.Frame{Symbols: frame.Symbols[silent:], I: frame.I[silent*ch.SamplesPerSymbol():]}, nil
}
