package circuit

import "slices"

// Count is the size of a module with all its instances.
type Count struct {
	// Adders include subtractors. Multiplexers have two inputs of any width.
	Adders, Comparators, Multipliers, Multiplexers int
	FlipFlops, MemoryBits                          int
	// Cells counts one-bit cells: a full adder, a multiplexer or a gate with the
	// flip-flop that it may feed, or a flip-flop alone. An a×b multiplier takes
	// 2·a·b, for the gates of its partial products and their adders.
	Cells int
}

// Count returns the size of the live nodes.
func (m *Module) Count() Count { return m.count(map[*Module]Count{}) }

func (m *Module) count(known map[*Module]Count) Count {
	c, ok := known[m]
	if ok {
		return c
	}
	for id := range m.Nodes {
		n := &m.Nodes[id]
		if n.Dead {
			continue
		}
		switch n.Op {
		case Instance:
			c.add(n.Module.count(known))
		case Delay, State, Control:
			c.add(Count{FlipFlops: n.Width, Cells: m.loneFlipFlops(n)})
		case Memory:
			c.MemoryBits += n.Width * n.Depth
		case Add, Sub:
			c.add(Count{Adders: 1, Cells: n.Width})
		case Less, Precedes, Equal:
			c.add(Count{Comparators: 1, Cells: n.Args[0].Width})
		case Mul:
			c.add(Count{Multipliers: 1, Cells: 2 * significant(n.Args[0]) * significant(n.Args[1])})
		case Select:
			c.add(Count{Multiplexers: 1, Cells: n.Width})
		case ShiftRight:
			c.add(Count{Multiplexers: n.Args[1].Width, Cells: n.Width * n.Args[1].Width})
		case Lookup:
			c.Cells += n.Width
		case And, Or, Xor:
			c.Cells++
		case Input, Pin, Wire, Not, Read:
		}
	}
	known[m] = c
	return c
}

func (c *Count) add(d Count) {
	c.Adders += d.Adders
	c.Comparators += d.Comparators
	c.Multipliers += d.Multipliers
	c.Multiplexers += d.Multiplexers
	c.FlipFlops += d.FlipFlops
	c.MemoryBits += d.MemoryBits
	c.Cells += d.Cells
}

// loneFlipFlops counts the bits of a register that share no cell with logic.
func (m *Module) loneFlipFlops(n *Node) (count int) {
	for _, b := range n.Args[0].Bits {
		if from := &m.Nodes[b.Node]; from.registered || from.Op == Input {
			count++
		}
	}
	return count
}

// significant returns the width of a word without its extension.
func significant(w Word) int { return len(slices.Compact(slices.Clone(w.Bits))) }
