package circuit

import "slices"

// Prune marks as Dead every node of the module that no kept node depends on.
func (m *Module) Prune() {
	var pending []int32
	for id := range m.Nodes {
		n := &m.Nodes[id]
		if n.Dead = !n.Kept; n.Kept {
			pending = append(pending, int32(id))
		}
	}
	for len(pending) > 0 {
		id := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		n := &m.Nodes[id]
		if n.Op == Instance { // every output of an instance is connected
			for pin := range int32(len(n.Module.Outputs)) {
				m.Nodes[id+1+pin].Dead = false
			}
		}
		for _, w := range n.Reads() {
			for _, b := range w.Bits {
				if b.Node != 0 && m.Nodes[b.Node].Dead {
					m.Nodes[b.Node].Dead, pending = false, append(pending, b.Node)
				}
			}
		}
	}
}

// Readers counts, for each node, the runs of its bits that live nodes read.
func (m *Module) Readers() []int {
	readers := make([]int, len(m.Nodes))
	for id := range m.Nodes {
		if m.Nodes[id].Dead {
			continue
		}
		for _, w := range m.Nodes[id].Reads() {
			for i, b := range w.Bits {
				if i == 0 || b.Node != w.Bits[i-1].Node {
					readers[b.Node]++
				}
			}
		}
	}
	return readers
}

// shortestDelayLine is the fewest registers that are clearer as one.
const shortestDelayLine = 3

// PackDelays turns each run of Delay registers that nothing else reads into
// one shift register. The flip-flops stay the same.
func (c *Circuit) PackDelays() {
	for _, m := range c.Modules() {
		readers := m.Readers()
		for id := len(m.Nodes) - 1; id > 0; id-- {
			if n := &m.Nodes[id]; n.Op == Delay && !n.Dead {
				m.packBefore(n, readers)
			}
		}
	}
}

// packBefore packs the registers that lead up to last.
func (m *Module) packBefore(last *Node, readers []int) {
	var run []int32 // newest last
	for n := last; ; n = &m.Nodes[run[len(run)-1]] {
		id, whole := m.Whole(n.Args[0])
		if !whole || m.Nodes[id].Op != Delay || m.Nodes[id].Kept || readers[id] > 1 {
			break
		}
		run = append(run, id)
	}
	if len(run)+1 < shortestDelayLine {
		return
	}
	slices.Reverse(run)
	line, width := &m.Nodes[run[0]], last.Width
	for _, id := range run[1:] {
		m.Nodes[id].Dead = true
	}
	input, rest := line.Args[0], (len(run)-1)*width
	line.Format, line.Name, line.Note = Raw(rest+width), m.delayed[run[0]].name+"_line", "delay line, newest lowest"
	line.Args = []Word{concat(input, m.Signal(run[0]).Slice(0, rest))}
	last.Args = []Word{m.Signal(run[0]).Slice(rest, width)}
}
