package circuit

import (
	"fmt"
	"slices"
)

// source is a node's output for the beat in one stage.
type source struct {
	node  int32
	stage int
}

// lineage names a chain of delays: sum_q, sum_q2, sum_q3.
type lineage struct {
	name  string
	steps int
}

func (l lineage) String() string {
	if l.steps == 1 {
		return l.name + "_q"
	}
	return fmt.Sprintf("%s_q%d", l.name, l.steps)
}

// At returns w delayed to a stage. Each bit is delayed once, however many ask.
func (c *Circuit) At(w Word, stage int) Word {
	if !w.Present() || w.Stage == Static {
		return w
	}
	if stage < w.Stage {
		panic(fmt.Sprintf("circuit: a word of stage %d is wanted at stage %d", w.Stage, stage))
	}
	for w.Stage < stage {
		w = c.delay(w)
	}
	return w
}

// Registered returns w straight from flip-flops, which takes a stage unless it already is.
func (c *Circuit) Registered(w Word) Word {
	if slices.ContainsFunc(w.Bits, func(b Bit) bool { return b.Node != 0 && !c.Nodes[b.Node].registered }) {
		return c.At(w, w.Stage+1)
	}
	return w
}

// Register returns w one stage later, in a new register of its own name.
func (c *Circuit) Register(name string, w Word) Word {
	if w.Stage == Static {
		return w
	}
	return c.copyOf(lineage{name, 1}, w)
}

// RegisterAll returns the words one stage after the latest, in one register.
// Constants and absent words take no bits of it.
func (c *Circuit) RegisterAll(name string, words []Word) []Word {
	return c.jointly(words, func(bus Word) Word { return c.Register(name, bus) })
}

// AllAt returns the words delayed to a stage. Those that share a register go
// on sharing one.
func (c *Circuit) AllAt(words []Word, stage int) []Word {
	return c.jointly(words, func(bus Word) Word { return c.At(bus, stage) })
}

// Bundle returns the words as fields of one named wire.
func (c *Circuit) Bundle(name string, words []Word) []Word {
	return c.jointly(words, func(bus Word) Word { return c.Wire(name, bus) })
}

// jointly applies f to the concatenation of the words that vary.
func (c *Circuit) jointly(words []Word, f func(bus Word) Word) []Word {
	fixed := func(w Word) bool { return !slices.ContainsFunc(w.Bits, func(b Bit) bool { return b.Node != 0 }) }
	varying := slices.DeleteFunc(slices.Clone(words), fixed)
	if len(varying) == 0 {
		return words
	}
	bus, low := f(c.Concat(varying...)), 0
	out := slices.Clone(words)
	for i, w := range words {
		if !fixed(w) {
			out[i], low = bus.Slice(low, w.Width).As(w.Format), low+w.Width
		}
	}
	return out
}

// Copies returns the bits of w that registers already hold in a stage from its
// own on. A bit that none holds is the zero Bit, and so is a constant.
func (c *Circuit) Copies(w Word, stage int) []Bit {
	copies := slices.Clone(w.Bits)
	for i, b := range copies {
		for at := w.Stage; at < stage && b.Node != 0; at++ {
			b = c.laterOf(b.Node, at)[b.Index]
		}
		if copies[i] = b; c.Nodes[b.Node].Dead {
			copies[i] = Bit{}
		}
	}
	return copies
}

// State returns a register that holds, for the beat in a stage, what Drive gave
// it for the beat before.
func (c *Circuit) State(name string, f Format, initial int64, stage int) Word {
	if c.open {
		return c.carryIn(name, f, initial, stage)
	}
	w := c.node(Node{Op: State, Name: name + "_q", Format: f, Initial: initial, Stage: stage}, stage)
	c.delayed[w.Bits[0].Node] = lineage{name, 1}
	return w
}

// Drive connects a State. One stage on, the register also serves as the
// delayed copy of next.
func (c *Circuit) Drive(state, next Word) {
	next = c.At(next.As(state.Format), state.Stage)
	if c.open {
		register := c.copyOf(lineage{c.carryOf(state).name, 1}, next.During(state.Stage))
		c.carryOut(state, register)
		c.remember(next, register)
		return
	}
	c.Nodes[state.Bits[0].Node].Args = []Word{next}
	c.remember(next, state)
}

// Previous returns the value that w had for the beat before, or 0 after reset.
func (c *Circuit) Previous(name string, w Word, stage int) Word {
	state := c.State(name, w.union(Constant(0).Format), 0, stage)
	c.Drive(state, w)
	return state
}

// Concat joins words into one pattern, the first lowest.
func (c *Circuit) Concat(words ...Word) Word {
	stage := Latest(words...)
	aligned := make([]Word, len(words))
	for i, w := range words {
		aligned[i] = c.At(w, stage)
	}
	return concat(aligned...)
}

func (c *Circuit) delay(w Word) Word {
	out := Word{Format: w.Format, Bits: make([]Bit, w.Width), Stage: w.Stage + 1}
	for i, b := range w.Bits {
		if b.Node == 0 {
			out.Bits[i] = b
			continue
		}
		if c.laterOf(b.Node, w.Stage)[b.Index].Node == 0 {
			c.delayPart(b.Node, w)
		}
		out.Bits[i] = c.laterOf(b.Node, w.Stage)[b.Index]
	}
	return out
}

// delayPart registers those bits of a node that w needs and that have no copy yet.
func (c *Circuit) delayPart(node int32, w Word) {
	later := c.laterOf(node, w.Stage)
	part := Word{Stage: w.Stage}
	for _, b := range w.Bits {
		if b.Node == node && later[b.Index].Node == 0 && !slices.Contains(part.Bits, b) {
			part.Bits = append(part.Bits, b)
		}
	}
	part.Width = len(part.Bits)
	if _, whole := c.Whole(part); whole {
		part.Format = c.Nodes[node].Format
	}
	from, ok := c.delayed[node]
	if !ok {
		from.name = c.Nodes[node].Name
	}
	c.remember(part, c.copyOf(lineage{from.name, from.steps + 1}, part))
}

func (c *Circuit) copyOf(name lineage, w Word) Word {
	out := c.node(Node{Op: Delay, Name: name.String(), Format: w.Format, Args: []Word{w}, Stage: w.Stage + 1}, w.Stage+1)
	c.delayed[out.Bits[0].Node] = name
	return out
}

// remember notes that a register holds the bits of w one stage on.
func (c *Circuit) remember(w, register Word) {
	for i, b := range w.Bits {
		if b.Node == 0 {
			continue
		}
		if later := c.laterOf(b.Node, w.Stage); later[b.Index].Node == 0 {
			later[b.Index] = register.Bits[i]
		}
	}
}

func (c *Circuit) laterOf(node int32, stage int) []Bit {
	key := source{node, stage}
	if c.later[key] == nil {
		c.later[key] = make([]Bit, c.Nodes[node].Width)
	}
	return c.later[key]
}
