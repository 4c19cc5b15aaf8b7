package circuit

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"slices"
	"strconv"
)

// Part asks for an instance of a module.
type Part struct {
	// Kind names the module, and Text explains it.
	Kind string
	Text []string
	// Variant must tell apart all parts of a Kind whose bodies differ for inputs
	// of the same formats and stages.
	Variant string
	// Name is that of the instance, and the prefix of its outputs.
	Name string
	// Stage is stage 0 inside the module. Inputs that come sooner wait outside.
	Stage  int
	Inputs []Port
}

// Port is a list of inputs of a Part. Absent words are allowed.
type Port struct {
	Name  string
	Words []Word
	// Suffixes tell the words apart. Without them they are numbered.
	Suffixes []string
	// Bus joins the words in one port, the first lowest.
	Bus bool
}

func (p Port) nameOf(i int) string {
	switch {
	case p.Suffixes != nil:
		return p.Name + p.Suffixes[i]
	case p.Bus || len(p.Words) == 1:
		return p.Name
	}
	return fmt.Sprint(p.Name, i)
}

// Body builds a module from the words of each Port, and returns lists of outputs.
// It must read no other word of the module around it.
type Body func(inputs [][]Word) (outputs [][]Word)

type builtPart struct {
	*Module
	outputs [][]Word
}

// Instantiate adds an instance and returns its outputs. The body runs once for
// each Kind, Variant and shape of the inputs, so time and memory grow with the
// distinct parts. Constants and repeated bits take no port and fold as they
// would without the module.
func (c *Circuit) Instantiate(p Part, body Body) [][]Word {
	// Inside an open module the part is open too, and its carries pass through.
	var states []Word
	outputs, after := c.place(p, c.open, body, func(i int, s Carried) Word {
		initial, _ := s.Initial.Value()
		states = append(states, c.carryIn(p.Name+"_"+s.Name, s.Format, initial, s.Stage))
		return states[i]
	})
	for i, s := range after {
		c.carryOut(states[i], s.Word)
	}
	return outputs
}

// place adds an instance. If it is open, carried supplies each of its states.
func (c *Circuit) place(p Part, open bool, body Body, carried func(int, Carried) Word) ([][]Word, []Carried) {
	p.Stage = max(p.Stage, 0)
	b := c.bind(p)
	b.noteFlag(open)
	key := p.Kind + "\x00" + p.Variant + "\x00" + string(b.shape)
	part := c.parts[key]
	if part == nil {
		part = c.intern(c.build(p, b, open, body))
		c.parts[key] = part
	}
	// outside[n] has the bits, in this module, of the part's port n.
	outside := make(map[int32][]Bit, len(b.ports)+len(part.Outputs))
	for i, port := range b.ports {
		outside[int32(i+1)] = port.outside.Bits
	}
	states := part.states(p.Stage)
	if len(part.Outputs) > 0 {
		n := Node{Op: Instance, Name: "u_" + p.Name, Format: Raw(1), Module: part.Module, Stage: p.Stage}
		for _, input := range part.Inputs[:len(part.Inputs)-len(states)] {
			n.Args = append(n.Args, b.ports[input-1].outside)
		}
		for i, state := range states {
			before := carried(i, state)
			n.Args, outside[part.carries[i].in] = append(n.Args, before), before.Bits
		}
		instance := []Word{c.node(n, Static)}
		for _, output := range part.Outputs {
			inner := &part.Nodes[output]
			pin := Node{Op: Pin, Name: p.Name + "_" + inner.Name, Format: inner.Format, Args: instance, registered: inner.registered}
			outside[output] = c.node(pin, Static).Bits
			if from, ok := part.delayed[output]; ok {
				c.delayed[outside[output][0].Node] = lineage{p.Name + "_" + from.name, from.steps}
			}
		}
	}
	outputs := make([][]Word, len(part.outputs))
	for i, words := range part.outputs {
		for _, w := range words {
			w.Bits = slices.Clone(w.Bits)
			for k, bit := range w.Bits {
				if bit.Node != 0 {
					w.Bits[k] = outside[bit.Node][bit.Index]
				}
			}
			outputs[i] = append(outputs[i], w.shifted(p.Stage))
		}
	}
	for i, k := range part.carries {
		states[i].Bits = outside[k.out]
		states[i].Stage++
	}
	return outputs, states
}

// binding is how the inputs of a Part map to the ports of its module.
type binding struct {
	// ports[i] is node i + 1 of the module.
	ports  []boundPort
	inside [][]Word
	// shape encodes all that a body can learn of its inputs.
	shape []byte
}

type boundPort struct {
	group, word int
	outside     Word
	registered  bool
}

func (c *Circuit) bind(p Part) binding {
	type stagedBit struct {
		Bit
		stage int
	}
	b := binding{inside: make([][]Word, len(p.Inputs))}
	bound := map[stagedBit]Bit{}
	for group, port := range p.Inputs {
		b.note(int64(len(port.Words)))
		opened := false
		for i, w := range port.Words {
			w = c.At(w, max(w.Stage, p.Stage))
			inner := w.shifted(-p.Stage)
			inner.Bits, opened = slices.Clone(w.Bits), opened && port.Bus
			for k, bit := range w.Bits {
				if bit.Node == 0 {
					continue
				}
				key := stagedBit{bit, w.Stage}
				if _, ok := bound[key]; !ok {
					if !opened {
						b.ports, opened = append(b.ports, boundPort{group: group, word: i, registered: true}), true
					}
					bound[key] = b.extend(bit, c.Nodes[bit.Node].registered)
				}
				inner.Bits[k] = bound[key]
			}
			if opened && !port.Bus && b.ports[len(b.ports)-1].outside.Width == w.Width {
				b.ports[len(b.ports)-1].outside.Format = w.Format
			}
			b.inside[group] = append(b.inside[group], inner)
			b.noteWord(inner)
		}
	}
	for _, port := range b.ports {
		b.noteFlag(port.registered)
	}
	return b
}

// extend adds a bit to the newest port, and returns it as the module sees it.
func (b *binding) extend(bit Bit, registered bool) Bit {
	port := &b.ports[len(b.ports)-1]
	port.outside.Bits, port.registered = append(port.outside.Bits, bit), port.registered && registered
	port.outside.Width++
	return Bit{int32(len(b.ports)), int32(port.outside.Width - 1)}
}

func (b *binding) note(values ...int64) {
	for _, v := range values {
		b.shape = binary.AppendVarint(b.shape, v)
	}
}

func (b *binding) noteFlag(set bool) { b.shape = strconv.AppendBool(b.shape, set) }

func (b *binding) noteWord(w Word) {
	b.note(int64(w.Width), int64(w.Stage), w.Range.Min, w.Range.Max)
	b.noteFlag(w.Exact)
	for _, bit := range w.Bits {
		b.note(int64(bit.Node), int64(bit.Index))
	}
}

func (c *Circuit) build(p Part, b binding, open bool, body Body) *builtPart {
	parent, m := c.Module, newModule(p.Kind)
	m.Text, m.open = p.Text, open
	for _, port := range b.ports {
		m.node(Node{Op: Input, Name: p.Inputs[port.group].nameOf(port.word), Format: port.outside.Format, registered: port.registered}, Static)
	}
	c.Module = m
	outputs := body(b.inside)
	c.Module = parent

	for _, w := range slices.Concat(outputs...) {
		for _, bit := range w.Bits {
			if n := &m.Nodes[bit.Node]; bit.Node != 0 && n.Op != Input && !n.Kept {
				m.Output(bit.Word())
			}
		}
	}
	m.Prune()
	for i := range b.ports {
		if input := int32(i + 1); !m.Nodes[input].Dead {
			m.Inputs = append(m.Inputs, input)
		}
	}
	for _, k := range m.carries {
		m.Inputs = append(m.Inputs, k.in)
	}
	return &builtPart{m, outputs}
}

// intern returns an earlier part of the same kind that came out the same, if there is one.
func (c *Circuit) intern(part *builtPart) *builtPart {
	for _, other := range c.kinds[part.Name] {
		if reflect.DeepEqual(other.Nodes, part.Nodes) && reflect.DeepEqual(other.outputs, part.outputs) {
			return other
		}
	}
	c.kinds[part.Name] = append(c.kinds[part.Name], part)
	return part
}

// shifted renumbers the stage of a word.
func (w Word) shifted(stages int) Word {
	if w.Present() && w.Stage != Static {
		w.Stage += stages
	}
	return w
}
