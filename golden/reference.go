package golden

import (
	"errors"
	"math"

	"github.com/cse-gen/cse-gen/quant"
)

// exactLimit is where float64 starts to skip integers.
const exactLimit = 1 << 53

var errInexact = errors.New("a value of the reference reached 2^53, where float64 is no longer exact; use fewer target bits or sample bits")

// Reference runs a textbook filter and Viterbi detector in float64 on input
// codes and returns an unnamed Set. Codes past InputBits saturate, and an
// incomplete last symbol period is left out. Every value is an integer below
// 2⁵³, so the result is exact, ties included; otherwise Reference fails.
func Reference(d *quant.Detector, input []int16) (Set, error) {
	set := Set{Input: make([]int16, len(input)-len(input)%d.CodesPerSymbol())}
	for i := range set.Input {
		set.Input[i] = int16(saturate(float64(input[i]), d.InputBits))
	}
	equalized, err := equalize(d, set.Input)
	if err != nil {
		return Set{}, err
	}

	v := newViterbi(d)
	for n, z := range equalized {
		set.Equalized = append(set.Equalized, int32(real(z)))
		if d.Complex {
			set.Equalized = append(set.Equalized, int32(imag(z)))
		}
		v.step(z)
		set.Decisions = append(set.Decisions, v.bestSurvivor()[0])
		set.LLR = v.appendLLRs(set.LLR, n-d.Depth)
	}
	set.Flush = v.bestSurvivor()[1:]
	for n := len(equalized) - d.Depth; n < len(equalized); n++ {
		set.FlushLLR = v.appendLLRs(set.FlushLLR, n)
	}
	if v.peak >= exactLimit {
		return Set{}, errInexact
	}
	return set, nil
}

// equalize returns z[n] for each symbol period of the codes.
func equalize(d *quant.Detector, codes []int16) ([]complex128, error) {
	samples := make([]complex128, len(codes)/d.Axes())
	for i := range samples {
		if d.Complex {
			samples[i] = complex(float64(codes[2*i]), float64(codes[2*i+1]))
		} else {
			samples[i] = complex(float64(codes[i]), 0)
		}
	}
	unit := math.Ldexp(1, d.Shift)
	round := func(sum float64) float64 {
		return saturate(math.Floor((sum+math.Floor(unit/2))/unit), d.SampleBits)
	}
	taps := toComplex(d.Taps...)
	equalized := make([]complex128, len(samples)/d.Oversampling)
	for n := range equalized {
		newest := (n+1)*d.Oversampling - 1
		sum := toComplex(d.Bias)[0]
		for k, tap := range taps[:min(len(taps), newest+1)] {
			sum += tap * samples[newest-k]
			if math.Abs(real(sum))+math.Abs(imag(sum))+unit >= exactLimit {
				return nil, errInexact
			}
		}
		equalized[n] = complex(round(real(sum)), round(imag(sum)))
	}
	return equalized, nil
}

// saturate clamps x to a two's complement word.
func saturate(x float64, width int) float64 {
	fullScale := math.Ldexp(1, width-1)
	return min(max(x, -fullScale), fullScale-1)
}

func toComplex(values ...quant.Int) []complex128 {
	out := make([]complex128, len(values))
	for k, v := range values {
		out[k] = complex(float64(v.Re), float64(v.Im))
	}
	return out
}
