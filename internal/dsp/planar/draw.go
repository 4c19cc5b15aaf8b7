package planar

import (
	"encoding/binary"
	"math/bits"
	"math/rand/v2"
)

// DrawSymbols fills dst with equally likely indices below size.
func DrawSymbols(dst []uint8, size int, random *rand.Rand) {
	if size&(size-1) == 0 {
		// Each byte of a draw gives several symbols, eight at a time.
		width, mask := uint(bits.Len(uint(size-1)))%8, uint64(size-1)*0x0101010101010101
		for filled := 8 / int(width) * 8; len(dst) >= 64; {
			word, room := random.Uint64(), (*[64]uint8)(dst)
			for at := 0; at < filled; at += 8 {
				binary.LittleEndian.PutUint64(room[at&56:], word&mask)
				word >>= width
			}
			dst = dst[filled:]
		}
	}
	DrawDigits(dst, size, random)
}

// DrawDigits takes eight symbols from each draw, as the leading digits of a fraction.
func DrawDigits(dst []uint8, size int, random *rand.Rand) {
	var index, fraction uint64
	for n := range dst {
		if n%8 == 0 {
			fraction = random.Uint64()
		}
		index, fraction = bits.Mul64(fraction, uint64(size))
		dst[n] = uint8(index)
	}
}
