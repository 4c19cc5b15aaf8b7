// Package circuit holds synchronous hardware as data: modules of nodes with
// proven ranges, joined by words that know their pipeline stage. An operation
// delays its operands to a common stage, so a pipeline cannot be out of step.
//
// The pipeline moves as a whole, and a stage may hold no beat. A Delay register
// copies its input on every move. A State register keeps a value from one beat
// to the next, so it changes only when a beat leaves its stage.
//
// A datapath is built without clock, enables or resets. Passes add those and
// finish the circuit, in this order: Stall, Reset, AsyncReset, Clock, Prune,
// PackDelays and Name. A printer or a simulator then has nothing left to decide.
package circuit

// Op is what a node computes from its Args.
type Op int

// The operations. Arithmetic is modulo 2^Width, on operands of that width.
const (
	Input      Op = iota + 1 // a port
	Delay                    // a pipeline register
	State                    // a register that keeps its value between beats
	Control                  // a register outside the pipeline, with an enable of its own
	Memory                   // Depth words; each beat writes b at address a
	Read                     // a pipeline register that loads word b of memory a
	Instance                 // a copy of Module, with one operand for each of its inputs
	Pin                      // an output of instance a. An instance's pins follow it in order
	Wire                     // a, under a name
	Add                      // a + b
	Sub                      // a − b
	Mul                      // a · b
	ShiftRight               // the floor of a / 2^b
	And                      // a && b
	Or                       // a || b
	Xor                      // a ^ b
	Not                      // a with every bit inverted
	Equal                    // a = b
	Less                     // a < b, signed if a is
	Precedes                 // a − b is negative, modulo the operands' width
	Select                   // b if a, else c
	Lookup                   // Entries[a]
)

// Clocked reports whether the node changes only at a clock edge.
func (op Op) Clocked() bool { return op >= Delay && op <= Read }

// Node is one named signal.
type Node struct {
	Format
	Op   Op
	Args []Word
	// Name is unique in its module once the pass Name has run.
	Name string
	Note string
	// Section indexes Module.Sections.
	Section int
	// Stage is that of the beat in a Delay, of the beat that updates a State or a
	// Memory, or the one that an Instance counts its own stages from.
	Stage int

	// A clocked node takes Initial while Reset is set, and otherwise loads while
	// Enable is set. The zero Bit means no reset, and no condition.
	Reset, Enable Bit
	Initial       int64
	// AsyncReset holds the node at Initial while it is low, with no clock edge.
	AsyncReset Bit

	Depth   int     // of a Memory
	Module  *Module // of an Instance
	Entries []int64 // of a Lookup
	// Apart marks a Memory in which a word is undefined when read in the clock that writes it.
	Apart bool

	// Kept marks a node that is seen from outside, and so must stay under its name.
	Kept bool
	// Dead marks a node that nothing depends on. Printers and simulators skip it.
	Dead bool
	// registered is set where the bits come straight from flip-flops.
	registered bool
}

// Reads returns the operands, the enable and the resets.
func (n *Node) Reads() []Word {
	reads := n.Args[:len(n.Args):len(n.Args)]
	for _, control := range []Bit{n.Enable, n.Reset, n.AsyncReset} {
		if control.Node != 0 {
			reads = append(reads, control.Word())
		}
	}
	return reads
}

// Section is a run of nodes that do one job.
type Section struct {
	Title string
	// Text holds lines that explain the nodes.
	Text []string
}

// Module lists nodes so that logic follows its operands within a section.
type Module struct {
	Name string
	// Text says what the module does.
	Text []string
	// Nodes[0] is a placeholder for the constants.
	Nodes    []Node
	Sections []Section
	// Inputs and Outputs are the nodes that are ports.
	Inputs, Outputs []int32
	// ClockInput is the zero Bit in a module without registers.
	ClockInput Bit

	section int
	names   scope
	// later[source][i] is where bit i of a node is found one stage on.
	later map[source][]Bit
	// delayed[n] names the signal that Delay node n is a copy of.
	delayed map[int32]lineage
	// An open module has carries in place of State registers.
	open    bool
	carries []carry
	// carryAt[n] is the place in carries of input n.
	carryAt map[int32]int
}

func newModule(name string) *Module {
	return &Module{
		Name: name, Nodes: []Node{{Dead: true}}, Sections: make([]Section, 1),
		later: map[source][]Bit{}, delayed: map[int32]lineage{}, carryAt: map[int32]int{},
	}
}

// Circuit is a top module and the modules below it.
type Circuit struct {
	// Module takes the new nodes. It is the top, except while Instantiate builds a part.
	*Module
	// parts holds the modules by what was asked for, and kinds the distinct ones.
	parts map[string]*builtPart
	kinds map[string][]*builtPart
}

// New returns an empty circuit.
func New() *Circuit {
	return &Circuit{Module: newModule(""), parts: map[string]*builtPart{}, kinds: map[string][]*builtPart{}}
}

// Modules returns m and every module below it once, each before its first part.
func (m *Module) Modules() []*Module {
	var all []*Module
	seen := map[*Module]bool{}
	var visit func(*Module)
	visit = func(m *Module) {
		all, seen[m] = append(all, m), true
		for i := range m.Nodes {
			if n := &m.Nodes[i]; n.Op == Instance && !n.Dead && !seen[n.Module] {
				visit(n.Module)
			}
		}
	}
	visit(m)
	return all
}

// Begin opens the section that new nodes go into, and returns its index.
func (m *Module) Begin(title string, text ...string) int {
	m.Sections, m.section = append(m.Sections, Section{title, text}), len(m.Sections)
	return m.section
}

// Resume sends new nodes to an earlier section.
func (m *Module) Resume(section int) { m.section = section }

// Input returns a port that carries the beat in a stage, or that is Static.
func (m *Module) Input(name string, width, stage int) Word {
	m.Inputs = append(m.Inputs, int32(len(m.Nodes)))
	return m.node(Node{Op: Input, Name: name, Format: Raw(width), Kept: true}, stage)
}

// Output makes the node that w is a port.
func (m *Module) Output(w Word) {
	m.Keep(w)
	m.Outputs = append(m.Outputs, w.Bits[0].Node)
}

// Keep marks the words as seen from outside, by a test bench or a proof.
func (m *Module) Keep(words ...Word) {
	for _, w := range words {
		for _, b := range w.Bits {
			m.Nodes[b.Node].Kept = b.Node != 0
		}
	}
}

// Annotate gives a note to the operation that has just made w. It does nothing
// if w needed no logic.
func (m *Module) Annotate(w Word, note string) Word {
	newest := &m.Nodes[len(m.Nodes)-1]
	if int(w.Bits[0].Node) == len(m.Nodes)-1 && newest.Op >= Wire && newest.Note == "" {
		newest.Note = note
	}
	return w
}

// Whole returns the node whose bits w is, all of them and in order.
func (m *Module) Whole(w Word) (node int32, ok bool) {
	node = w.Bits[0].Node
	if node == 0 || w.Width != m.Nodes[node].Width {
		return 0, false
	}
	for i, b := range w.Bits {
		if b != (Bit{node, int32(i)}) {
			return 0, false
		}
	}
	return node, true
}

// Signal returns all the bits of a node, as they are in this clock.
func (m *Module) Signal(node int32) Word {
	w := Word{Format: m.Nodes[node].Format, Bits: make([]Bit, m.Nodes[node].Width), Stage: Static}
	for i := range w.Bits {
		w.Bits[i] = Bit{node, int32(i)}
	}
	return w
}

func (m *Module) node(n Node, stage int) Word {
	n.Section, n.registered = m.section, n.registered || n.Op.Clocked()
	m.Nodes = append(m.Nodes, n)
	w := m.Signal(int32(len(m.Nodes) - 1))
	w.Stage = stage
	return w
}

// operate adds a node whose operands all have the format in.
func (c *Circuit) operate(op Op, name string, out, in Format, args ...Word) Word {
	stage := Latest(args...)
	for i, arg := range args {
		args[i] = c.At(arg.As(in), stage)
	}
	return c.node(Node{Op: op, Name: name, Format: out, Args: args}, stage)
}
