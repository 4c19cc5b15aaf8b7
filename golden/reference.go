package golden

import (
	"errors"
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
	if err := set.check(d); err != nil {
		return Set{}, err
	}
	r := &reference{}
	r.load(d)
	set, err := set.play(d, r)
	if r.reset(); r.peak >= exactLimit {
		return Set{}, errInexact
	}
	return set, err
}

// block is a trellis search that started at some period of the stream.
type block struct {
	*viterbi
	start int
}

// reference is the filter in front of the reference's trellis searches.
type reference struct {
	d *quant.Detector
	// samples holds what the taps multiply, newest first.
	taps, samples []complex128
	// blocks holds the searches by the number of their block. Without blocks there is one.
	blocks   map[int]block
	periods  int
	previous int
	// peak bounds the magnitude of every value so far, but for those of blocks.
	peak float64
}

func (r *reference) load(d *quant.Detector) {
	r.d, r.taps, r.samples = d, toComplex(d.Taps...), make([]complex128, len(d.Taps))
	r.reset()
}

func (r *reference) reset() {
	for number := range r.blocks {
		r.retire(number)
	}
	clear(r.samples)
	r.blocks, r.periods, r.previous = map[int]block{0: {newViterbi(r.d), 0}}, 0, 0
}

func (r *reference) retire(number int) {
	if b, ok := r.blocks[number]; ok {
		r.peak = max(r.peak, b.peak)
		delete(r.blocks, number)
	}
}

func (r *reference) period(out *Set, codes []int16) { r.advance(out, codes, knowledge{}) }

func (r *reference) advance(out *Set, codes []int16, k knowledge) {
	d, z := r.d, r.equalize(codes)
	out.Equalized = append(out.Equalized, int32(real(z)))
	if d.Complex {
		out.Equalized = append(out.Equalized, int32(imag(z)))
	}
	if first := r.periods + d.BlockOverlap; d.BlockLength > 0 && first%d.BlockLength == 0 {
		r.retire(first/d.BlockLength - 2)
		r.blocks[first/d.BlockLength] = block{newViterbi(d), r.periods}
	}
	for _, b := range r.blocks {
		b.step(z, k)
	}
	r.periods++
	out.Decisions, out.LLR = r.appendOutput(out.Decisions, out.LLR, r.periods-1-d.Depth)
}

// appendOutput appends the symbol of period n, and its LLRs.
func (r *reference) appendOutput(decisions []uint8, llrs []int8, n int) ([]uint8, []int8) {
	d, number := r.d, 0
	if d.BlockLength > 0 {
		number = max(n, 0) / d.BlockLength
	}
	b := r.blocks[number]
	symbol := int(b.bestSurvivor()[d.Depth-(r.periods-1-n)])
	if d.Precoding {
		symbol, r.previous = (symbol+r.previous)%d.Symbols(), symbol
	}
	return append(decisions, uint8(symbol)), b.appendLLRs(llrs, n-b.start)
}

func (r *reference) flush(out *Set) {
	for n := r.periods - r.d.Depth; n < r.periods; n++ {
		out.Flush, out.FlushLLR = r.appendOutput(out.Flush, out.FlushLLR, n)
	}
	r.reset()
}

func (r *reference) frame(out *Set, codes []int16, priors []int8) {
	d, width := r.d, r.d.CodesPerSymbol()
	// The filter delays the frame's symbols, so the first steps decide none of them.
	steps := make([]knowledge, d.Delay+len(codes)/width)
	symbols := steps[d.Delay:]
	for i := range min(len(d.Tail), len(symbols)) {
		symbols[len(symbols)-1-i] = knowledge{known: true, symbol: int(d.Tail[len(d.Tail)-1-i])}
	}
	for i := range min(len(d.Head), len(symbols)) {
		symbols[i] = knowledge{known: true, symbol: int(d.Head[i])}
	}
	for i := 0; i < len(priors); i += d.Ratios() {
		symbols[i/d.Ratios()].priors = priors[i:][:d.Ratios()]
	}
	codes = append(slices.Clone(codes), make([]int16, d.Delay*width)...)
	var stream Set
	for n, k := range steps {
		r.advance(&stream, codes[n*width:][:width], k)
	}
	r.flush(&stream)
	out.Decisions = append(out.Decisions, append(stream.Decisions, stream.Flush...)[d.Latency:]...)
	out.LLR = append(out.LLR, append(stream.LLR, stream.FlushLLR...)[d.Latency*d.Ratios():]...)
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
		r.peak = max(r.peak, math.Abs(real(sum))+math.Abs(imag(sum))+unit)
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
