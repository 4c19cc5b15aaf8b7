// Package waveform makes recordings as an instrument with its own clock takes
// them. It works from the pulse's formula, and shares no code with the front end.
package waveform

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
)

const (
	// reach is the symbols on each side at which a pulse is cut, and steps the points a symbol in its table.
	reach, steps = 24, 256
	rollOff      = 0.1
)

// Link sends symbols through Taps and then a root-raised-cosine pulse with a
// roll-off of 0.1. Time is in symbols.
type Link struct {
	Taps []complex128
	// Sigma is that of the noise after a matched filter. In the recording the noise is white.
	Sigma   float64
	Complex bool
	// PerSymbol is the true mean number of samples a symbol.
	PerSymbol float64
	// Wander is the amplitude of a sine of WanderPeriod that is added to the time.
	Wander, WanderPeriod float64
	// Carrier is in cycles a symbol. Drift is the amplitude, in radians, of a sine of WanderPeriod.
	Carrier, Drift float64
	// Transmitter and Receiver act before and after the carrier.
	Transmitter, Receiver Imbalance
	Offset                complex128
	Mirrored              bool
}

// Imbalance delays Q by Skew symbols, scales it by 1 + Gain, and turns its axis by Angle radians.
type Imbalance struct{ Skew, Gain, Angle float64 }

func (m Imbalance) of(signal func(t float64) complex128, t float64) complex128 {
	v := signal(t)
	if m == (Imbalance{}) {
		return v
	}
	return complex(real(v), (1+m.Gain)*imag(signal(t-m.Skew)*cmplx.Rect(1, m.Angle)))
}

var pulse = func() []float64 {
	table := make([]float64, 2*reach*steps+2)
	for i := range table {
		t := float64(i)/steps - reach + 1e-7 // off the points where the formula is 0/0
		table[i] = (math.Sin(math.Pi*t*(1-rollOff)) + 4*rollOff*t*math.Cos(math.Pi*t*(1+rollOff))) / (math.Pi * t * (1 - 16*rollOff*rollOff*t*t))
	}
	return table
}()

// under calls use with the pulse's value for each of so many symbols that reaches a time.
func under(t float64, symbols int, use func(n int, weight float64)) {
	whole := math.Floor(t)
	step, share := math.Modf((t - whole) * steps)
	for n := max(int(whole)-reach+1, 0); n <= min(int(whole)+reach, symbols-1); n++ {
		i := (int(whole)-n+reach)*steps + int(step)
		use(n, pulse[i]+share*(pulse[i+1]-pulse[i]))
	}
}

func (l Link) sway(t float64) float64 {
	if l.WanderPeriod == 0 {
		return 0
	}
	return math.Sin(2 * math.Pi * t / l.WanderPeriod)
}

func (l Link) time(sample int) float64 {
	t := float64(sample) / l.PerSymbol
	return t + l.Wander*l.sway(t)
}

func (l Link) phasor(t float64) complex128 {
	return cmplx.Rect(1, 2*math.Pi*l.Carrier*t+l.Drift*l.sway(t))
}

// Record returns the samples of the levels x.
func (l Link) Record(x []complex128, seed uint64) []complex128 {
	filtered := make([]complex128, len(x))
	for n := range filtered {
		for k, tap := range l.Taps[:min(len(l.Taps), n+1)] {
			filtered[n] += tap * x[n-k]
		}
	}
	baseband := func(t float64) complex128 {
		var re, im float64
		under(t, len(x), func(n int, weight float64) { re, im = re+weight*real(filtered[n]), im+weight*imag(filtered[n]) })
		return complex(re, im)
	}
	sent := func(t float64) complex128 { return l.Transmitter.of(baseband, t) * l.phasor(t) }
	rng, sigma := rand.New(rand.NewPCG(seed, 15)), l.Sigma*math.Sqrt(l.PerSymbol)
	y := make([]complex128, int(float64(len(x))*l.PerSymbol))
	for i := range y {
		noise := complex(sigma*rng.NormFloat64(), 0)
		if l.Complex {
			noise = complex(real(noise), sigma*rng.NormFloat64()) / math.Sqrt2
		}
		if y[i] = l.Receiver.of(sent, l.time(i)) + l.Offset + noise; l.Mirrored {
			y[i] = cmplx.Conj(y[i])
		}
	}
	return y
}

// Locked returns what the ideal receiver makes of a recording with balanced I and
// Q: the matched filter's output on the true clock and carrier, one for each symbol.
func (l Link) Locked(y []complex128) []complex128 {
	locked := make([]complex128, int(float64(len(y))/l.PerSymbol))
	for i, v := range y {
		t := l.time(i)
		v = (v - l.Offset) / l.phasor(t) / complex(l.PerSymbol, 0)
		under(t, len(locked), func(n int, weight float64) { locked[n] += complex(weight*real(v), weight*imag(v)) })
	}
	return locked
}
