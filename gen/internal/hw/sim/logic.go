package sim

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

func (s *Simulator) settle() {
	if s.settled {
		return
	}
	for _, c := range s.logic {
		switch c.Op {
		case circuit.Wire:
			s.gather(s.bits[c.out[0]:], c.args[0])
		case circuit.Select:
			s.gather(s.bits[c.out[0]:], c.args[2-s.bits[c.args[0][0]]])
		default:
			s.store(c.out, s.arithmetic(c))
		}
	}
	s.settled = true
}

// arithmetic computes a cell whose operands have at most 64 bits.
func (s *Simulator) arithmetic(c *cell) int64 {
	signed := c.Op == circuit.ShiftRight || c.Op == circuit.Less && c.Args[0].Signed()
	a := s.load(c.args[0], signed)
	b := s.load(c.args[len(c.args)-1], signed && c.Op == circuit.Less)
	switch c.Op {
	case circuit.Add:
		return a + b
	case circuit.Sub:
		return a - b
	case circuit.Mul:
		return a * b
	case circuit.ShiftRight:
		return a >> b
	case circuit.And:
		return a & b
	case circuit.Or:
		return a | b
	case circuit.Xor:
		return a ^ b
	case circuit.Not:
		return ^a
	case circuit.Lookup:
		return c.Entries[a]
	case circuit.Equal:
		return flag(a == b)
	case circuit.Less:
		return flag(a < b)
	case circuit.Precedes:
		return (a - b) >> (len(c.args[0]) - 1)
	default:
		panic(fmt.Sprintf("sim: %s has the unknown operation %d", c.Name, c.Op))
	}
}

func flag(set bool) int64 {
	if set {
		return 1
	}
	return 0
}

func (s *Simulator) gather(dst []uint8, from []net) {
	for i, in := range from {
		dst[i] = s.bits[in]
	}
}

func (s *Simulator) load(from []net, signed bool) (value int64) {
	for i, in := range from {
		value |= int64(s.bits[in]) << i
	}
	if unused := 64 - len(from); signed && unused > 0 {
		value = value << unused >> unused
	}
	return value
}

func (s *Simulator) store(to []net, value int64) {
	for i, out := range to {
		s.bits[out] = uint8(value >> i & 1)
	}
}
