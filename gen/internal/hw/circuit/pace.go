package circuit

import "fmt"

// Some logic keeps a pace of its own: it goes on through a gap between beats,
// and stops only while the whole pipeline does. Stall leaves its enables alone.

// Moves returns a signal that Stall sets in the clocks in which a beat leaves a stage.
func (c *Circuit) Moves(name string, stage int) Word {
	return c.node(Node{Op: Wire, Name: name, Format: flag, Stage: stage}, Static)
}

// OwnState returns a State that belongs to no beat. Load connects it.
func (c *Circuit) OwnState(name string, f Format, initial int64) Word {
	return c.State(name, f, initial, Static)
}

// WriteWhile is Write for the clocks in which enable is set, and not for beats.
func (c *Circuit) WriteWhile(memory, enable, address, data Word) {
	n := &c.Nodes[memory.Bits[0].Node]
	n.Args, n.Stage, n.Enable = []Word{address, data.As(memory.Format)}, Static, enable.Bits[0]
}

// Pace takes the State registers of the module and its parts off the beats. That
// of a stage changes while moves is set, and takes its initial value while clears is.
func (c *Circuit) Pace(moves, clears func(stage int) Word) {
	wants := func(n *Node) (int, bool) { return n.Stage, n.Op == State && n.Stage != Static }
	net{name: movesName, wants: wants, attach: func(n *Node, signal Bit) { n.Enable = signal }}.route(c.Module, moves)
	net{
		name:  func(stage int) string { return fmt.Sprintf("stage%d_clears", stage) },
		wants: wants, attach: func(n *Node, signal Bit) { n.Reset = signal },
	}.route(c.Module, clears)
}

func movesName(stage int) string { return fmt.Sprintf("stage%d_moves", stage) }

// followsBeats reports whether Stall is to connect the node.
func (n *Node) followsBeats() bool {
	if n.Op == Wire {
		return n.Args == nil
	}
	return (n.Op == State || n.Op == Memory) && n.Stage != Static && n.Enable.Node == 0
}

func (n *Node) follow(moves Bit) {
	if n.Op == Wire {
		n.Args = []Word{moves.Word()}
	} else {
		n.Enable = moves
	}
}
