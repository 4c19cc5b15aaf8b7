package golden

import (
	"errors"
	"fmt"
	"math"
	"slices"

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
	return Expect(d, Set{Input: input})
}

// Expect is Reference for the input and the events of a set. It returns the set
// with its outputs filled in.
func Expect(d *quant.Detector, set Set) (Set, error) {
	set.Input = slices.Clone(set.Input[:len(set.Input)-len(set.Input)%d.CodesPerSymbol()])
	for i, code := range set.Input {
		set.Input[i] = int16(saturate(float64(code), d.InputBits))
	}
	earliest := 0
	for _, event := range set.Events {
		if event.Kind != Flush || event.Period < earliest || event.Period > len(set.Input)/d.CodesPerSymbol() {
			return Set{}, fmt.Errorf("the event %+v is of no known kind, out of order, or past the input", event)
		}
		earliest = event.Period
	}
	r := &reference{viterbi: newViterbi(d), taps: toComplex(d.Taps...), samples: make([]complex128, len(d.Taps))}
	if set = set.play(d, r); r.peak >= exactLimit {
		return Set{}, errInexact
	}
	return set, nil
}

// reference is the filter in front of the reference's trellis search.
type reference struct {
	*viterbi
	// samples holds what the taps multiply, newest first.
	taps, samples []complex128
}

func (r *reference) period(out *Set, codes []int16) {
	z := r.equalize(codes)
	out.Equalized = append(out.Equalized, int32(real(z)))
	if r.d.Complex {
		out.Equalized = append(out.Equalized, int32(imag(z)))
	}
	r.step(z)
	out.Decisions = append(out.Decisions, r.bestSurvivor()[0])
	out.LLR = r.appendLLRs(out.LLR, r.steps-1-r.d.Depth)
}

func (r *reference) flush(out *Set) {
	out.Flush = append(out.Flush, r.bestSurvivor()[1:]...)
	for n := r.steps - r.d.Depth; n < r.steps; n++ {
		out.FlushLLR = r.appendLLRs(out.FlushLLR, n)
	}
	clear(r.samples)
	clear(r.metrics)
	r.steps, r.best = 0, 0
}

// equalize takes the codes of a symbol period and returns its z.
func (r *reference) equalize(codes []int16) complex128 {
	d := r.d
	for sample := range slices.Chunk(codes, d.Axes()) {
		copy(r.samples[1:], r.samples)
		if r.samples[0] = complex(float64(sample[0]), 0); d.Complex {
			r.samples[0] += complex(0, float64(sample[1]))
		}
	}
	unit := math.Ldexp(1, d.Shift)
	sum := complex(float64(d.Bias.Re), float64(d.Bias.Im))
	for k, tap := range r.taps {
		sum += tap * r.samples[k]
		r.observe(math.Abs(real(sum)) + math.Abs(imag(sum)) + unit)
	}
	round := func(sum float64) float64 {
		return saturate(math.Floor((sum+math.Floor(unit/2))/unit), d.SampleBits)
	}
	return complex(round(real(sum)), round(imag(sum)))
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
