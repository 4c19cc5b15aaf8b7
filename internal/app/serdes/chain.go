package serdes

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Transmitter shapes the symbols. Its zero value sends rectangles of unit power.
type Transmitter struct {
	// Amplitude is the volts of the outermost level.
	Amplitude float64
	// FFE has taps a symbol apart, and is scaled so that their magnitudes add to 1.
	FFE []float64
	// RiseTime is that of a Gaussian edge from 20% to 80%, in symbols.
	RiseTime float64
}

func (t Transmitter) flat() bool { return len(t.FFE) == 0 && t.RiseTime == 0 }

// gain returns the volts of a symbol of size 1.
func (t Transmitter) gain(levels []complex128) float64 {
	if t.Amplitude == 0 {
		return 1
	}
	return t.Amplitude / real(levels[len(levels)-1])
}

// at returns the FFE and the edge at f cycles a symbol.
func (t Transmitter) at(f float64) complex128 {
	// riseDeviations is the time from 20% to 80% of a Gaussian edge.
	const riseDeviations = 1.6832
	x := math.Pi * f * t.RiseTime / riseDeviations
	edge := complex(math.Exp(-2*x*x), 0)
	if len(t.FFE) == 0 {
		return edge
	}
	var sum complex128
	delay := cmplx.Rect(1, -2*math.Pi*f)
	for _, tap := range slices.Backward(t.FFE) {
		sum = sum*delay + complex(tap, 0)
	}
	return edge * sum / complex(floats.Norm(t.FFE, 1), 0)
}

// Receiver filters all that arrives. Its frequencies are in cycles a symbol.
type Receiver struct {
	// Bandwidth is that of a fourth-order Butterworth filter, or 0 for none.
	Bandwidth float64
	CTLE      *CTLE
}

// CTLE is a continuous-time linear equalizer of two stages.
type CTLE struct {
	Gains
	Zero, LowFrequency float64
	Poles              [2]float64
}

// Gains are those at DC of a CTLE's main stage and of its low-frequency stage.
type Gains struct {
	GaindB    float64 `json:"gain_db"`
	LowGaindB float64 `json:"low_gain_db"`
}

// DefaultCTLE returns the zeros and poles of IEEE 802.3ck, with gains of 0 dB.
func DefaultCTLE() CTLE {
	return CTLE{Zero: 1 / 2.5, Poles: [2]float64{1 / 2.5, 1}, LowFrequency: 1.0 / 80}
}

func (r Receiver) flat() bool { return r.Bandwidth == 0 && r.CTLE == nil }

// withGains returns the receiver with other gains in its CTLE.
func (r Receiver) withGains(g Gains) Receiver {
	r.CTLE = new(*r.CTLE)
	r.CTLE.Gains = g
	return r
}

// filter returns the transfer function over cycles a symbol.
func (r Receiver) filter() func(f float64) complex128 {
	var gain, lowGain float64
	c := r.CTLE
	if c != nil {
		gain, lowGain = math.Pow(10, c.GaindB/20), math.Pow(10, c.LowGaindB/20)
	}
	return func(f float64) complex128 {
		above, below := complex128(1), complex128(1)
		if r.Bandwidth > 0 {
			x := f / r.Bandwidth
			below = complex(1-3.414214*x*x+x*x*x*x, 2.613126*(x-x*x*x))
		}
		if c != nil {
			above = complex(gain, f/c.Zero) * complex(lowGain, f/c.LowFrequency)
			below *= complex(1, f/c.Poles[0]) * complex(1, f/c.Poles[1]) * complex(1, f/c.LowFrequency)
		}
		return above / below
	}
}
