// Package circuit builds pipelined hardware as data: nodes with proven ranges,
// joined by words that know their pipeline stage. An operation delays its
// operands to a common stage, so a pipeline cannot be out of step.
//
// The pipeline moves as a whole, and a stage may hold no beat. A Delay register
// copies its input on every move. A State register keeps a value from one beat
// to the next, so it changes only when a beat leaves its stage.
package circuit

// Op is what a node computes from its Args.
type Op int

// The operations. Arithmetic is modulo 2^Width, on operands of that width.
const (
	Input      Op = iota + 1 // a port
	Setting                  // a register behind the write port
	Delay                    // a pipeline register
	State                    // a register that keeps its value between beats
	Add                      // a + b
	Sub                      // a − b
	Mul                      // a · b
	ShiftRight               // the floor of a / 2^b
	Xor                      // a ^ b
	Not                      // ~a
	Equal                    // a = b
	Less                     // a < b, signed if a is
	Precedes                 // a − b is negative, modulo the operands' width
	Select                   // b if a, else c
)

// Clocked reports whether the node's output comes straight from flip-flops.
func (op Op) Clocked() bool { return op == Setting || op == Delay || op == State }

// Node is one named signal.
type Node struct {
	Format
	Op   Op
	Args []Word
	// Name need not be unique.
	Name string
	Note string
	// Section indexes Circuit.Sections.
	Section int
	// Stage is that of the beat in a Delay, or of the beat that updates a State.
	Stage int
	// Reset is the value of a State or a Setting after reset.
	Reset int64
}

// Section is a run of nodes that do one job.
type Section struct {
	Title string
	// Text holds lines that explain the nodes.
	Text []string
}

// Circuit lists nodes so that each follows its operands. Only a State may
// come before its own.
type Circuit struct {
	// Nodes[0] is a placeholder for the constants.
	Nodes    []Node
	Sections []Section

	// later[source][i] is where bit i of a node is found one stage on.
	later map[source][]Bit
	// delayed[n] names the signal that Delay node n is a copy of.
	delayed map[int32]lineage
}

// New returns an empty circuit.
func New() *Circuit {
	return &Circuit{Nodes: make([]Node, 1), later: map[source][]Bit{}, delayed: map[int32]lineage{}}
}

// Begin opens the section that new nodes go into.
func (c *Circuit) Begin(title string, text ...string) {
	c.Sections = append(c.Sections, Section{title, text})
}

// Input returns a port, which is at stage 0.
func (c *Circuit) Input(name string, width int) Word {
	return c.node(Node{Op: Input, Name: name, Format: Raw(width)}, 0)
}

// Setting returns a register that the user can write.
func (c *Circuit) Setting(name string, f Format, reset int64) Word {
	return c.node(Node{Op: Setting, Name: name, Format: f, Reset: reset}, Static)
}

// Annotate gives a note to the operation that has just made w. It does nothing
// if w needed no logic.
func (c *Circuit) Annotate(w Word, note string) Word {
	newest := &c.Nodes[len(c.Nodes)-1]
	if int(w.Bits[0].Node) == len(c.Nodes)-1 && !newest.Op.Clocked() && newest.Note == "" {
		newest.Note = note
	}
	return w
}

// Whole returns the node whose bits w is, all of them and in order.
func (c *Circuit) Whole(w Word) (node int32, ok bool) {
	node = w.Bits[0].Node
	if node == 0 || w.Width != c.Nodes[node].Width {
		return 0, false
	}
	for i, b := range w.Bits {
		if b != (Bit{node, int32(i)}) {
			return 0, false
		}
	}
	return node, true
}

// Needed marks the nodes that the words depend on.
func (c *Circuit) Needed(words ...Word) []bool {
	needed := make([]bool, len(c.Nodes))
	pending := append([]Word(nil), words...)
	for len(pending) > 0 {
		w := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for _, b := range w.Bits {
			if b.Node != 0 && !needed[b.Node] {
				needed[b.Node] = true
				pending = append(pending, c.Nodes[b.Node].Args...)
			}
		}
	}
	return needed
}

func (c *Circuit) node(n Node, stage int) Word {
	n.Section = len(c.Sections) - 1
	w := Word{Format: n.Format, Bits: make([]Bit, n.Width), Stage: stage}
	for i := range w.Bits {
		w.Bits[i] = Bit{int32(len(c.Nodes)), int32(i)}
	}
	c.Nodes = append(c.Nodes, n)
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
