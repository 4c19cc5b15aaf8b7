package frontend

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// sinc interpolates a recording, and keeps it from aliasing at two samples a symbol.
type sinc struct {
	// phases[p] weighs the samples from i − reach + 1 to i + reach for the
	// position i + p/steps. The nearest phase is off by less than −60 dB.
	phases       [][]float64
	reach, steps int
	// cutoff is a share of the symbol rate.
	cutoff float64
}

func newSinc(perSymbol float64) *sinc {
	stretch := max(perSymbol/2, 1)
	s := &sinc{reach: int(math.Ceil(12 * stretch)), steps: int(math.Ceil(1024 / stretch)), cutoff: min(perSymbol/2, 1)}
	if perSymbol < 1.5 { // the images of the signal lie close to it
		s.reach = 24
	}
	for p := range s.steps + 1 {
		s.phases = append(s.phases, lowPass(2*s.reach, float64(s.reach-1)+float64(p)/float64(s.steps), 0.5/stretch))
	}
	return s
}

// at returns x at a position that is at least reach from both ends.
func (s *sinc) at(x []float64, position float64) float64 {
	i := int(position)
	return floats.Dot(s.phases[int((position-float64(i))*float64(s.steps)+0.5)], x[i-s.reach+1:i+s.reach+1])
}

// lowPass returns a sinc under Kaiser's window, with unit gain at DC and a stop
// band near −63 dB. The cutoff is in cycles a sample.
func lowPass(length int, centre, cutoff float64) []float64 {
	const beta = 6
	taps := make([]float64, length)
	for k := range taps {
		t := float64(k) - centre
		u := 2 * t / float64(length)
		taps[k] = besselI0(beta * math.Sqrt(max(1-u*u, 0)))
		if x := 2 * math.Pi * cutoff * t; x != 0 {
			taps[k] *= math.Sin(x) / x
		}
	}
	floats.Scale(1/floats.Sum(taps), taps)
	return taps
}

func besselI0(x float64) float64 {
	sum, term := 1.0, 1.0
	for k := 1.0; term > 1e-12; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}
