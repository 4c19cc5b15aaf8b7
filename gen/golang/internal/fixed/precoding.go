//go:build go1.21

package fixed

import "encoding/binary"

// precoder holds the last decision of the trellis.
type precoder uint8

// undo replaces each decision d[n] by (d[n] + d[n-1]) mod symbols.
func (p *precoder) undo(decisions []uint8) {
	// A word holds eight decisions, and no sum carries into its neighbour.
	const ones = 0x0101010101010101
	last := uint64(*p)
	for ; len(decisions) >= 8; decisions = decisions[8:] {
		word := binary.LittleEndian.Uint64(decisions)
		sums := word + word<<8 + last
		wraps := (sums + (128-symbols)*ones) >> 7 & ones
		binary.LittleEndian.PutUint64(decisions, sums-wraps*symbols)
		last = word >> 56
	}
	for n, decision := range decisions {
		decisions[n], last = (decision+uint8(last))%symbols, uint64(decision)
	}
	*p = precoder(last)
}
