// Package sim runs a finished circuit clock by clock, so that tests can tell a
// fault in the datapath from one in the printer.
package sim

import (
	"fmt"
	"math/rand/v2"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// net indexes Simulator.bits. Nets 0 and 1 are the constants.
type net = int32

// cell is a node of one instance, with its words resolved to nets.
type cell struct {
	*circuit.Node
	out           []net
	args          [][]net
	enable, reset net
	// running is the asynchronous reset, which the interpreter samples at the clock edge.
	running net
	// words is the content of a Memory.
	words [][]uint8
	// memory is what a Read reads.
	memory *cell
}

// Simulator holds the value of every wire in the flattened circuit.
type Simulator struct {
	bits, next []uint8
	// top[n] is the first net of node n of the top module.
	top []net
	// logic is in the order of evaluation.
	logic, clocked []*cell
	settled        bool
	r              *rand.Rand
}

// New returns a simulator whose registers and memories start at random values.
// It panics if the logic has a loop.
func New(top *circuit.Module, r *rand.Rand) *Simulator {
	s := &Simulator{bits: []uint8{0, 1}, r: r}
	s.top = s.flatten(top, r)
	s.next = make([]uint8, len(s.bits))
	s.sortLogic()
	return s
}

func noise(count int, r *rand.Rand) []uint8 {
	bits := make([]uint8, count)
	for i := range bits {
		bits[i] = uint8(r.Uint32() & 1)
	}
	return bits
}

func nets(first []net, w circuit.Word) []net {
	out := make([]net, len(w.Bits))
	for i, b := range w.Bits {
		out[i] = first[b.Node] + b.Index
	}
	return out
}

// flatten adds one instance of a module, and returns the first net of each node.
func (s *Simulator) flatten(m *circuit.Module, r *rand.Rand) []net {
	first, memories := make([]net, len(m.Nodes)), map[int32][][]uint8{}
	for id := range int32(len(m.Nodes)) {
		if n := &m.Nodes[id]; !n.Dead {
			first[id], s.bits = net(len(s.bits)), append(s.bits, noise(n.Width, r)...)
			for range n.Depth {
				memories[id] = append(memories[id], noise(n.Width, r))
			}
		}
	}
	cells := map[int32]*cell{}
	for id := range int32(len(m.Nodes)) {
		n := &m.Nodes[id]
		if n.Dead || n.Op == circuit.Input || n.Op == circuit.Pin {
			continue
		}
		c := &cell{Node: n, out: nets(first, m.Signal(id)), enable: 1, reset: first[n.Reset.Node] + n.Reset.Index, words: memories[id]}
		cells[id] = c
		for _, arg := range n.Args {
			c.args = append(c.args, nets(first, arg))
		}
		if c.running = 1; n.AsyncReset.Node != 0 {
			c.running = first[n.AsyncReset.Node] + n.AsyncReset.Index
		}
		if n.Enable.Node != 0 {
			c.enable = first[n.Enable.Node] + n.Enable.Index
		}
		switch {
		case n.Op == circuit.Instance:
			inner := s.flatten(n.Module, r)
			for i, port := range n.Module.Inputs {
				s.connect(nets(inner, n.Module.Signal(port)), c.args[i])
			}
			for i, port := range n.Module.Outputs {
				s.connect(nets(first, m.Signal(id+1+int32(i))), nets(inner, n.Module.Signal(port)))
			}
		case n.Op == circuit.Read:
			c.memory, s.clocked = cells[n.Args[0].Bits[0].Node], append(s.clocked, c)
		case n.Op.Clocked():
			s.clocked = append(s.clocked, c)
		default:
			s.logic = append(s.logic, c)
		}
	}
	return first
}

var port = &circuit.Node{Op: circuit.Wire, Name: "a port"}

func (s *Simulator) connect(to, from []net) {
	s.logic = append(s.logic, &cell{Node: port, out: to, args: [][]net{from}})
}

// sortLogic puts each cell after those that drive it.
func (s *Simulator) sortLogic() {
	driver := make([]*cell, len(s.bits))
	for _, c := range s.logic {
		for _, out := range c.out {
			driver[out] = c
		}
	}
	var sorted []*cell
	open := map[*cell]bool{}
	var visit func(*cell)
	visit = func(c *cell) {
		if driver[c.out[0]] == nil {
			return
		}
		if open[c] {
			panic(fmt.Sprintf("sim: %s depends on itself", c.Name))
		}
		open[c] = true
		for _, arg := range c.args {
			for _, in := range arg {
				if driver[in] != nil {
					visit(driver[in])
				}
			}
		}
		for _, out := range c.out {
			driver[out] = nil
		}
		sorted = append(sorted, c)
	}
	for _, c := range s.logic {
		visit(c)
	}
	s.logic = sorted
}

// Set drives up to 64 bits of an input of the top module.
func (s *Simulator) Set(w circuit.Word, value int64) {
	s.store(nets(s.top, w), value)
	s.settled = false
}

// Get returns up to 64 bits of the top module, sign-extended if their format is signed.
func (s *Simulator) Get(w circuit.Word) int64 {
	s.settle()
	return s.load(nets(s.top, w), w.Signed())
}

// read gives noise for a word that is undefined. A stage without a beat may hold any address.
func (s *Simulator) read(dst []uint8, memory *cell, address int64) {
	written := s.bits[memory.enable] == 1 && s.load(memory.args[0], false) == address
	if address >= int64(len(memory.words)) || memory.Apart && written {
		copy(dst, noise(len(dst), s.r))
	} else {
		copy(dst, memory.words[address])
	}
}

// Tick makes one rising clock edge.
func (s *Simulator) Tick() {
	s.settle()
	copy(s.next, s.bits)
	var writes []*cell
	for _, c := range s.clocked {
		next := s.next[c.out[0]:][:len(c.out)]
		switch {
		case s.bits[c.reset] == 1, s.bits[c.running] == 0:
			for i := range next {
				next[i] = uint8(c.Initial >> i & 1)
			}
		case s.bits[c.enable] == 0:
		case c.Op == circuit.Memory:
			writes = append(writes, c)
		case c.Op == circuit.Read:
			s.read(next, c.memory, s.load(c.args[1], false))
		default:
			s.gather(next, c.args[0])
		}
	}
	for _, c := range writes {
		// Before the first reset an address may be any pattern.
		if address := s.load(c.args[0], false); address < int64(len(c.words)) {
			s.gather(c.words[address], c.args[1])
		}
	}
	s.bits, s.next, s.settled = s.next, s.bits, false
}
