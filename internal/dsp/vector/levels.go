package vector

// Levels sets dst[n] = table[symbols[n] mod 16].
func Levels(dst []float64, symbols []uint8, table *[16]float64) {
	whole := len(dst) / batch * batch
	if whole > 0 {
		active.levels(dst[:whole], symbols[:whole], table)
	}
	levelsGo(dst[whole:], symbols[whole:], table)
}

func levelsGo(dst []float64, symbols []uint8, table *[16]float64) {
	for n, index := range symbols[:len(dst)] {
		dst[n] = table[index%16]
	}
}
