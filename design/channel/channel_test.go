package channel_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

func Example() {
	c, _ := channel.Exponential(0.5, 9, 1)
	c = c.WithSNR(10)
	fmt.Printf("%d taps, variance %.6f\n", len(c.Taps), c.NoiseVariance)
	// Output: 9 taps, variance 0.158178
}

func must(c channel.Channel, err error) channel.Channel {
	if err != nil {
		panic(err)
	}
	return c
}

func TestRecordingTaps(t *testing.T) {
	c := must(channel.Recording(channel.Lorentzian, 2, 0, 1))
	// s(0) = 1 and s(±1) = 1/2.
	if len(c.Taps) != 26 || c.Taps[12] != 0.25 || c.Taps[13] != -0.25 {
		t.Errorf("Lorentzian taps are %v", c.Taps)
	}
	for _, density := range []float64{0.5, 2.5, 6} {
		var sum complex128
		for _, h := range must(channel.Recording(channel.Perpendicular, density, 0, 1)).Taps {
			sum += h
		}
		if math.Abs(real(sum)-1) > 1e-4 {
			t.Errorf("perpendicular taps at density %g add up to %g, not to the whole transition", density, sum)
		}
	}
}

func TestEverySecondHalfSpacedTapIsTheSymbolSpacedOne(t *testing.T) {
	for name, c := range map[string]struct {
		model func(int) channel.Channel
		first int
	}{
		"exponential":   {func(n int) channel.Channel { return must(channel.Exponential(0.3, 7, n)) }, 0},
		"lorentzian":    {func(n int) channel.Channel { return must(channel.Recording(channel.Lorentzian, 3, 0, n)) }, 0},
		"perpendicular": {func(n int) channel.Channel { return must(channel.Recording(channel.Perpendicular, 2, 9, n)) }, 0},
		"proakis-a":     {channel.ProakisA, 8},
		"proakis-b":     {channel.ProakisB, 8},
		"proakis-c":     {channel.ProakisC, 8},
	} {
		one, two := c.model(1), c.model(2)
		for k, h := range one.Taps {
			if got := two.Taps[c.first+2*k]; got != h {
				t.Errorf("%s: tap %d is %v, want %v", name, k, got, h)
			}
		}
		if ratio := two.Energy() / one.Energy(); ratio < 0.8 || ratio > 1.1 {
			t.Errorf("%s: the energies differ by a factor of %.3f", name, ratio)
		}
	}
}

func TestJitterLagsMatchMovedTransitions(t *testing.T) {
	const symbols, lags = 60_000, 4
	for _, shape := range []channel.Transition{channel.Lorentzian, channel.Perpendicular} {
		c := must(channel.Recording(shape, 1.2, 0, 2))
		c.Jitter.Sigma = 0.1
		rng := rand.New(rand.NewPCG(1, 2))
		w, moved, last := make([]float64, 2*symbols+len(c.Taps)), make([]float64, len(c.Taps)), 1.0
		for m := range symbols {
			x := float64(2*rng.IntN(2) - 1)
			c.Displacement(moved, rng.NormFloat64())
			for k, v := range moved {
				w[2*m+k] += (x - last) / 2 * v
			}
			last = x
		}
		want := c.NoiseLags()
		if a, b := real(want[0][0]), real(want[1][0]); math.Abs(a-b) < 0.1*a {
			t.Errorf("%s: both phases have the variance %g", shape, a)
		}
		scale := max(real(want[0][0]), real(want[1][0]))
		for phase := range 2 {
			for k := range lags {
				got := 0.0
				for m := range symbols {
					got += w[2*m+phase] * w[2*m+phase+k] / symbols
				}
				if math.Abs(got-real(want[phase][k])) > 0.04*scale {
					t.Errorf("%s, phase %d, lag %d: simulated %.5f, stated %.5f", shape, phase, k, got, real(want[phase][k]))
				}
			}
		}
	}
}

func TestJitterStopsAtHalfASymbol(t *testing.T) {
	c := must(channel.Recording(channel.Lorentzian, 1, 0, 1))
	c.Jitter.Sigma = 0.25
	moved := make([]float64, len(c.Taps))
	// s(−1/2) − s(0) at density 1.
	if c.Displacement(moved, 100); moved[12] != -0.5 {
		t.Errorf("the centre moves by %g, want -0.5", moved[12])
	}
}

func TestValidate(t *testing.T) {
	type C = channel.Channel
	lags := func(r ...complex128) func(*C) { return func(c *C) { c.NoiseCorrelation = r } }
	taps := func(h ...complex128) func(*C) { return func(c *C) { c.Taps = h; *c = c.WithSNR(10) } }
	for name, c := range map[string]struct {
		change func(*C)
		key    string
	}{
		"millivolts":        {taps(1e-3, 5e-4), ""},
		"null in the noise": {lags(1, 0.5), ""},
		"complex lags":      {lags(1, 0.3i), ""},
		"no taps":           {taps(), "channel.taps"},
		"too many":          {taps(make([]complex128, channel.MaxTaps+1)...), "channel.taps"},
		"zeros":             {taps(0, 0), "channel.taps"},
		"NaN":               {taps(1, complex(math.NaN(), 0)), "channel.taps"},
		"tiny":              {taps(1e-200), "channel.taps"},
		"huge":              {taps(1e200), "channel.taps"},
		"oversampling":      {func(c *C) { c.Oversampling = 3 }, "channel.oversampling"},
		"no noise":          {func(c *C) { c.NoiseVariance = 0 }, "noise"},
		"too quiet":         {func(c *C) { *c = c.WithSNR(151) }, "noise"},
		"too loud":          {func(c *C) { *c = c.WithSNR(-61) }, "noise"},
		"lag 0":             {lags(2, 0.5), "noise.autocorrelation"},
		"negative spectrum": {lags(1, 0.51), "noise.autocorrelation"},
		"negative off axis": {lags(1, 0.51i), "noise.autocorrelation"},
		"jitter on taps":    {func(c *C) { c.Jitter.Sigma = 0.1 }, "noise.jitter"},
	} {
		ch := C{Taps: []complex128{1, 0.5}, NoiseVariance: 0.1}
		c.change(&ch)
		err, key := ch.Validate(), ""
		if about, ok := errors.AsType[*specerr.Error](err); ok {
			key = about.Key
		}
		if key != c.key || key == "" && err != nil {
			t.Errorf("%s: got %v, want the key %q", name, err, c.key)
		}
	}
}

func TestModelsRefuseBadParameters(t *testing.T) {
	second := func(_ channel.Channel, err error) error { return err }
	for key, err := range map[string]error{
		"channel.decay":   second(channel.Exponential(math.NaN(), 9, 1)),
		"channel.length":  second(channel.Exponential(0.5, channel.MaxTaps, 2)),
		"channel.density": second(channel.Recording(channel.Lorentzian, 0, 0, 1)),
		"channel.model":   second(channel.Recording("other", 2, 0, 1)),
	} {
		if about, ok := errors.AsType[*specerr.Error](err); !ok || about.Key != key {
			t.Errorf("got %v, want the key %s", err, key)
		}
	}
}
