package coefficients

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/quant"
)

const (
	q15Bits = 16
	// arm_fir_init_q15 takes an even number of taps, and at least this many.
	q15LeastTaps = 4
	// On Helium, arm_fir_q15 loads whole vectors of this many taps.
	q15VectorTaps = 8
	wordsPerLine  = 8
)

// header is the data of the C header.
type header struct {
	Name              string
	Equalizer, Target table
	Shift             int
	Bias              []int64
	// OutputShift takes the output of arm_fir_q15 on raw codes to the scale of z.
	OutputShift int
	// Patterns is nil, and Tables empty, unless the metric is the pattern one.
	Patterns *quant.Patterns
	Tables   []table
}

func newHeader(name string, d *quant.Detector, equalizer, target table) header {
	return header{
		Name: name, Equalizer: equalizer, Target: target,
		Shift:       d.Shift,
		Bias:        []int64{d.Bias.Re, d.Bias.Im}[:d.Axes()],
		OutputShift: q15Bits - 1 - equalizer.Q15Shift() - d.Shift,
	}
}

// Q15Shift returns the left shift that puts a word's sign bit at bit 15.
func (t table) Q15Shift() int { return q15Bits - t.Bits }

// Q15Length returns the number of taps that CMSIS-DSP is given.
func (t table) Q15Length() int { return max(len(t.taps)+len(t.taps)%2, q15LeastTaps) }

// Q15 returns one axis of the taps for arm_fir_q15. The array runs backwards
// in time, so the padding to Q15Length goes in front, where it adds no delay.
// Zeros after that length fill the last vector.
func (t table) Q15(axis int) []int64 {
	words := make([]int64, t.Q15Length())
	for k, tap := range t.Taps() {
		words[k] = tap[axis] << t.Q15Shift()
	}
	slices.Reverse(words)
	for len(words)%q15VectorTaps != 0 {
		words = append(words, 0)
	}
	return words
}

// Lines lays words out as the lines of a C initializer.
func (t table) Lines(words []int64) []string {
	width := 0
	for _, word := range words {
		width = max(width, len(fmt.Sprint(word)))
	}
	var lines []string
	for chunk := range slices.Chunk(words, wordsPerLine) {
		cells := make([]string, len(chunk))
		for i, word := range chunk {
			cells[i] = fmt.Sprintf("%*d,", width, word)
		}
		lines = append(lines, strings.Join(cells, " "))
	}
	return lines
}
