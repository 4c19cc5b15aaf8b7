package capture

import (
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// series is a sequence with one value a symbol period.
type series struct {
	length int
	at     func(n int) complex128
}

// lane returns one sampling phase.
func (s Samples) lane(phase int) series {
	return series{s.periods(), func(n int) complex128 { return s.At(n*s.perSymbol() + phase) }}
}

func levelsOf(symbols []uint8, levels []complex128) series {
	return series{len(symbols), func(n int) complex128 { return levels[symbols[n]] }}
}

func (s series) mean(start, length int) complex128 {
	return cmplxs.Sum(s.part(start, length)) / complex(float64(length), 0)
}

// part returns a copy of length values from start.
func (s series) part(start, length int) []complex128 {
	out := make([]complex128, length)
	for n := range out {
		out[n] = s.at(start + n)
	}
	return out
}

// window is part less its mean.
func (s series) window(start, length int) []complex128 { return centre(s.part(start, length)) }

// centre subtracts the mean from v in place, and returns v.
func centre(v []complex128) []complex128 {
	cmplxs.AddConst(-cmplxs.Sum(v)/complex(float64(len(v)), 0), v)
	return v
}

// slide returns the lag at which |Σ conj(probe[n])·long[lag+n]|
// is largest, and that magnitude. long repeats. The sums come block by block
// from the FFT, so memory depends on the probe alone.
func slide(probe []complex128, long series) (best int, peak float64) {
	size := 1 << bits.Len(uint(min(4*len(probe), long.length+len(probe))-1))
	matched := make([]complex128, size)
	copy(matched, probe)
	fourier.CoefficientsRadix2(matched)
	block := make([]complex128, size)
	for start, valid := 0, size-len(probe)+1; start < long.length; start += valid {
		for n := range block {
			block[n] = long.at((start + n) % long.length)
		}
		fourier.CoefficientsRadix2(block)
		for i, m := range matched {
			block[i] *= cmplx.Conj(m)
		}
		fourier.SequenceRadix2(block)
		for lag, sum := range block[:min(valid, long.length-start)] {
			// Of equal peaks the upright one wins, and then the first.
			if score := math.Sqrt(cvec.Power(sum)) + 1e-4*real(sum); score > peak*(1+1e-9) {
				best, peak = start+lag, score
			}
		}
	}
	return best, peak / float64(size)
}
