package prbs

import (
	"math/bits"
	"slices"
)

// SSPRQ returns one period of the short stress pattern random quaternary of
// IEEE 802.3: 65,535 indices of pam4 levels, from the lowest.
func SSPRQ() []uint8 {
	var a []uint8
	for _, section := range []struct {
		seed   uint32
		length int
	}{{0x00000002, 10924}, {0x34013FF7, 10922}, {0x0CCCCCCC, 10922}} {
		// A seed holds the 31 bits before the first, the newest lowest.
		g := Standard(31).From(bits.Reverse32(section.seed) >> 1)
		for n := range 31 + section.length {
			if bit := g.Next(); n >= 31 {
				a = append(a, bit^1)
			}
		}
	}
	plain, shifted := grayPairs(a), grayPairs(slices.Concat(a[1:], a[:len(a)-1]))
	half := len(shifted) / 2
	return slices.Concat(plain, inverted(plain), shifted[:half], inverted(shifted[half:]))
}

// grayPairs maps the bits 00, 01, 11 and 10 to the levels 0 to 3.
func grayPairs(b []uint8) []uint8 {
	levels := make([]uint8, len(b)/2)
	for n := range levels {
		levels[n] = b[2*n]<<1 | (b[2*n] ^ b[2*n+1])
	}
	return levels
}

func inverted(levels []uint8) []uint8 {
	out := make([]uint8, len(levels))
	for n, level := range levels {
		out[n] = 3 - level
	}
	return out
}
