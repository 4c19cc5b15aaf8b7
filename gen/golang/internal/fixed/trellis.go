//go:build go1.21

package fixed

import "slices"

const digitMask = 1<<digitBits - 1

// bestState returns the argmin of the path metrics. A tie goes to the lowest state.
func (t *trellis) bestState() int {
	return slices.Index(t.metrics[:], slices.Min(t.metrics[:]))
}

// symbol reads the survivor of a state. Age 0 is its newest symbol.
func (t *trellis) symbol(state, age int) uint8 {
	return uint8(t.paths[age%pathWords][state] >> (age / pathWords * digitBits) & digitMask)
}

// readBest writes the newest Depth symbols of the best survivor, oldest first.
func (t *trellis) readBest(dst []uint8) {
	best := t.bestState()
	for age := 0; age < Depth; age++ {
		dst[Depth-1-age] = t.symbol(best, age)
	}
}

// normalize takes over the survivors of another trellis, and its path metrics
// less their minimum, so that the next block cannot overflow.
func (t *trellis) normalize(other *trellis) {
	least := slices.Min(other.metrics[:])
	for s := range t.metrics {
		t.metrics[s] = other.metrics[s] - least
	}
	t.paths = other.paths
}
