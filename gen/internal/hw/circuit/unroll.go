package circuit

// An open module is a loop cut at its State registers. Each becomes an input
// and, a stage later, an output. A row of such instances unrolls the loop: one
// beat takes a step in each of them.

// carry is a State of an open module.
type carry struct {
	in, out int32
	// name, initial and stage are those of the State.
	name    string
	initial int64
	stage   int
}

// Carried is what one step of an unrolled loop hands to the next, for each State.
type Carried struct {
	Name string
	Word
	// Initial is its value before the first step.
	Initial Word
}

// Unroll is Instantiate for one step of a loop. The step starts from what the
// one a stage before it returned, or from the initial values if that is nil.
// All steps must make the same States.
func (c *Circuit) Unroll(p Part, before []Carried, body Body) (outputs [][]Word, after []Carried) {
	return c.place(p, true, body, func(i int, state Carried) Word {
		if before == nil {
			return state.Initial
		}
		return c.At(before[i].Word, state.Stage)
	})
}

// carryIn stands in for State.
func (c *Circuit) carryIn(name string, f Format, initial int64, stage int) Word {
	w := c.node(Node{Op: Input, Name: name + "_before", Format: f, Kept: true, registered: true}, stage)
	c.carryAt[w.Bits[0].Node] = len(c.carries)
	c.carries = append(c.carries, carry{in: w.Bits[0].Node, name: name, initial: initial, stage: stage})
	return w
}

func (c *Circuit) carryOf(state Word) *carry { return &c.carries[c.carryAt[state.Bits[0].Node]] }

// carryOut makes a register the output that belongs to the input state.
func (c *Circuit) carryOut(state, register Word) {
	c.Output(register)
	c.carryOf(state).out = register.Bits[0].Node
}

// states describes the carries of an instance at a stage, as yet without their wires.
func (m *Module) states(stage int) []Carried {
	states := make([]Carried, len(m.carries))
	for i, k := range m.carries {
		f := m.Nodes[k.in].Format
		states[i] = Carried{k.name, Word{Format: f, Stage: stage + k.stage}, Constant(k.initial).As(f)}
	}
	return states
}
