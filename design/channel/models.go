package channel

import (
	"math"

	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

// Exponential returns h(t) = exp(−decay·t) for 0 ≤ t < length symbols. Like
// every model, it has no noise yet.
func Exponential(decay float64, length, oversampling int) (Channel, error) {
	c := Channel{Oversampling: oversampling}
	if !(decay >= 0) || math.IsInf(decay, 0) {
		return Channel{}, specerr.Errorf("channel.decay", "%g is not a rate of decay; give a finite number from 0", decay)
	}
	if err := c.checkSpan(length); err != nil {
		return Channel{}, err
	}
	c.sample(0, length*c.SamplesPerSymbol(), func(t float64) float64 { return math.Exp(-decay * t) })
	return c, nil
}

// ProakisA returns the telephone channel of good quality from Proakis's Digital
// Communications. At two samples a symbol, the taps between the published ones
// follow a raised-cosine pulse of roll-off 0.5.
func ProakisA(oversampling int) Channel {
	return interpolated(oversampling, 0.04, -0.05, 0.07, -0.21, -0.5, 0.72, 0.36, 0, 0.21, 0.03, 0.07)
}

// ProakisB is like ProakisA, for the channel with a null at half the symbol rate.
func ProakisB(oversampling int) Channel { return interpolated(oversampling, 0.407, 0.815, 0.407) }

// ProakisC is like ProakisA, for the channel with the worst spectrum of five taps.
func ProakisC(oversampling int) Channel {
	return interpolated(oversampling, 0.227, 0.460, 0.688, 0.460, 0.227)
}

// pulseReach is the symbols on each side of its centre at which the
// raised-cosine pulse is cut.
const pulseReach = 4

func interpolated(oversampling int, taps ...float64) Channel {
	c := Channel{Oversampling: oversampling}
	start, count := 0.0, len(taps)
	if oversampling == 2 {
		start, count = -pulseReach, 2*(len(taps)-1+2*pulseReach)
	}
	c.sample(start, count, func(t float64) float64 {
		sum := 0.0
		for k, h := range taps {
			sum += h * raisedCosine(t-float64(k))
		}
		return sum
	})
	return c
}

func raisedCosine(t float64) float64 {
	switch {
	case t == 0:
		return 1
	case t == math.Round(t) || math.Abs(t) > pulseReach:
		return 0
	}
	return math.Sin(math.Pi*t) / (math.Pi * t) * math.Cos(math.Pi*t/2) / (1 - t*t)
}

// sample sets Taps to count values of h, the first at start symbols.
func (c *Channel) sample(start float64, count int, h func(t float64) float64) {
	c.Taps = make([]complex128, count)
	for k := range c.Taps {
		c.Taps[k] = complex(h(start+float64(k)/float64(c.SamplesPerSymbol())), 0)
	}
}

// checkSpan checks that a model of that many symbols has an allowed number of taps.
func (c Channel) checkSpan(symbols int) error {
	if err := c.checkOversampling(); err != nil {
		return err
	}
	if most := MaxTaps / c.SamplesPerSymbol(); symbols < 1 || symbols > most {
		return specerr.Errorf("channel.length", "%d is out of range; give 1 to %d symbols, as the limit is %d channel taps", symbols, most, MaxTaps)
	}
	return nil
}
