package planar

// Modulate makes s hold the level of each symbol, followed by rate − 1 zeros.
func (s *Sequence) Modulate(symbols []uint8, levels []complex128, rate int, pairs bool) {
	s.Resize(len(symbols)*rate, pairs)
	for axis, values := range s.Axes() {
		var table [256]float64
		for index, level := range levels {
			table[index] = Part(level, axis)
		}
		rest := symbols
		if rate > 1 {
			clear(values)
		}
		for ; rate == 1 && len(rest) >= 8 && len(values) >= 8; rest, values = rest[8:], values[8:] {
			values[0], values[1], values[2], values[3] = table[rest[0]], table[rest[1]], table[rest[2]], table[rest[3]]
			values[4], values[5], values[6], values[7] = table[rest[4]], table[rest[5]], table[rest[6]], table[rest[7]]
		}
		for n, index := range rest {
			values[n*rate] = table[index]
		}
	}
}
