package datapath

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// history is the newest symbols of each survivor, kept inside the loop for the
// costs that read them. The survivors that give the outputs follow a stage later.
type history struct {
	*Core
	// ages counts the symbols from age 0. Those that every state names are not stored.
	ages      int
	registers []circuit.Word
}

func (c *Core) newHistory(ages, stage int) history {
	h, known := history{Core: c, ages: ages}, c.Trellis.KnownAges()
	if ages <= known {
		return h
	}
	for state := range c.Trellis.States {
		var initial int64
		for age := min(ages, c.Trellis.Ages()) - 1; age >= known; age-- {
			initial = initial<<c.symbolBits() | int64(c.Trellis.Initial(state, age))
		}
		register := c.State(fmt.Sprint("history", state), circuit.Raw((ages-known)*c.symbolBits()), initial, stage)
		c.Nodes[register.Bits[0].Node].Note = fmt.Sprintf("symbols from age %d on, newest lowest", known)
		h.registers = append(h.registers, register)
	}
	return h
}

// symbol returns what a state's survivor has at an age.
func (h history) symbol(state, age int) circuit.Word {
	if symbol, known := h.Trellis.Known(state, age); known {
		return h.constantSymbol(symbol)
	}
	return h.registers[state].Slice((age-h.Trellis.KnownAges())*h.symbolBits(), h.symbolBits())
}

func (c *Core) constantSymbol(symbol int) circuit.Word {
	return circuit.Constant(int64(symbol)).As(circuit.Raw(c.symbolBits()))
}

// choose returns option(a) for the symbol a that a state's survivor has at an age.
func (h history) choose(name string, state, age int, option func(symbol int) circuit.Word) circuit.Word {
	if age >= h.Trellis.Ages() {
		options := make([]circuit.Word, h.Trellis.Symbols)
		for a := range options {
			options[a] = option(a)
		}
		return h.Mux(name, h.symbol(state, age), options)
	}
	members, made := h.Trellis.Members(state, age), map[int]circuit.Word{}
	for _, a := range members {
		made[a] = option(a)
	}
	// A symbol outside the class takes the option of its neighbour in the multiplexer.
	options := make([]circuit.Word, h.Trellis.Symbols)
	for a := range options {
		options[a] = made[slices.MinFunc(members, func(m, n int) int { return (m ^ a) - (n ^ a) })]
	}
	return h.Mux(name, h.symbol(state, age), options)
}

// follow makes each state take over the history of the branch that survived.
func (h history) follow(s selection) {
	known := h.Trellis.KnownAges()
	for state, register := range h.registers {
		var newest, older []circuit.Word
		for _, b := range h.Trellis.Into[state] {
			var symbols []circuit.Word
			for age := known; age < h.ages-1; age++ {
				symbols = append(symbols, h.symbol(h.Trellis.Edges[b].From, age))
			}
			newest, older = append(newest, h.constantSymbol(h.suppliedSymbol(b))), append(older, h.Concat(symbols...))
		}
		next := h.Pick(fmt.Sprintf("history%d_newest", state), s.survivors[state], newest)
		if older[0].Present() {
			next = h.Concat(next, h.Pick(fmt.Sprintf("history%d_older", state), s.survivors[state], older))
		}
		h.Drive(register, next)
	}
}
