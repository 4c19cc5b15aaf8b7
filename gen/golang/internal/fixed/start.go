//go:build go1.21

package fixed

// startMask counts the outputs since the start of a stream, up to Depth.
type startMask int

// apply clears the decisions on symbols from before the stream. Survivors start
// with the symbols of their states, which the branch costs read.
func (m *startMask) apply(decisions []uint8) {
	count := min(Depth-int(*m), len(decisions))
	clear(decisions[:count])
	*m += startMask(count)
}
