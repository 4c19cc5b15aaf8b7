package design_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
)

func BenchmarkMinBER(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	long := channel.Channel{Taps: make([]complex128, 500)}
	for k := range long.Taps {
		long.Taps[k] = complex(math.Exp(-float64(k)/2)+0.02*math.Exp(-float64(k)/150)*rng.NormFloat64(), 0)
	}
	for _, c := range []struct {
		name    string
		channel channel.Channel
		options design.Options
	}{
		{"paper/4-states", paperChannel(b, 12), design.Options{}},
		{"paper/16-states", paperChannel(b, 12), design.Options{TargetLength: 5}},
		{"paper/pam4-16-states", paperChannel(b, 20), design.Options{Signal: signal.PAM4}},
		{"lorentzian/16-states", lorentzian(b, 3, 1), design.Options{TargetLength: 5}},
		{"500-taps/64-tap-equalizer", long.WithSNR(14), design.Options{TargetLength: 5, EqualizerLength: 64}},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				mustDesign(b, c.channel, c.options)
			}
		})
	}
}
