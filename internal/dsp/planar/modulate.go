package planar

import "github.com/cse-gen/cse-gen/internal/dsp/vector"

// Modulate makes s hold the level of each symbol, followed by rate − 1 zeros.
func (s *Sequence) Modulate(symbols []uint8, levels []complex128, rate int, pairs bool) {
	s.Resize(len(symbols)*rate, pairs)
	for axis, values := range s.Axes() {
		var table [16]float64
		for index, level := range levels {
			table[index] = Part(level, axis)
		}
		if rate == 1 {
			vector.Levels(values, symbols, &table)
			continue
		}
		clear(values)
		for n, index := range symbols {
			values[n*rate] = table[index]
		}
	}
}
