// Package prbs generates the standard pseudo-random bit sequences, and finds
// the state of one from noisy observations of its bits.
package prbs

import (
	"maps"
	"math/bits"
	"slices"
)

// Polynomial holds the lags of a recurrence, the largest last:
// b[n] is the exclusive or of b[n − lag].
type Polynomial []int

var standard = map[int]Polynomial{
	7: {6, 7}, 9: {5, 9}, 11: {9, 11}, 13: {1, 2, 12, 13}, 15: {14, 15}, 23: {18, 23}, 31: {28, 31},
}

// Orders lists the orders that have a standard sequence.
func Orders() []int { return slices.Sorted(maps.Keys(standard)) }

// Standard returns the polynomial of an order, or nil.
func Standard(order int) Polynomial { return standard[order] }

// Order returns the bits of state.
func (p Polynomial) Order() int { return p[len(p)-1] }

// Period returns the bits after which the sequence repeats.
func (p Polynomial) Period() int { return 1<<p.Order() - 1 }

// Reciprocal returns the polynomial of the sequence played backwards.
func (p Polynomial) Reciprocal() Polynomial {
	var lags Polynomial
	for _, lag := range slices.Backward(p[:len(p)-1]) {
		lags = append(lags, p.Order()-lag)
	}
	return append(lags, p.Order())
}

// Generator is a shift register. A copy runs on by itself.
type Generator struct {
	order int
	taps  uint32
	// state holds the next order bits, the first of them lowest.
	state uint32
}

// From returns the generator whose first bits are those of state, lowest first.
func (p Polynomial) From(state uint32) Generator {
	g := Generator{order: p.Order(), state: state}
	for _, lag := range p {
		g.taps |= 1 << (g.order - lag)
	}
	return g
}

// Next returns one bit.
func (g *Generator) Next() uint8 {
	bit := uint8(g.state & 1)
	g.state = g.state>>1 | parity(g.state&g.taps)<<(g.order-1)
	return bit
}

// Rewind steps back by count bits.
func (g *Generator) Rewind(count int) {
	for range count {
		newest := g.state >> (g.order - 1)
		g.state = g.state << 1 & (1<<g.order - 1)
		g.state |= newest ^ parity(g.state&g.taps)
	}
}

func parity(v uint32) uint32 { return uint32(bits.OnesCount32(v) & 1) }
