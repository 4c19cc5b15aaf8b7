package circuit

import "fmt"

// Control returns a register outside the pipeline, which Load connects. Like
// all control signals it is Static: no operation delays it.
func (m *Module) Control(name string, f Format, initial int64) Word {
	return m.node(Node{Op: Control, Name: name, Format: f, Initial: initial, Kept: true}, Static)
}

// Load makes a Control register take next at each clock edge with enable set.
func (m *Module) Load(register, enable, next Word) {
	n := &m.Nodes[register.Bits[0].Node]
	n.Args, n.Enable = []Word{next.As(n.Format)}, enable.Bits[0]
}

// Stall makes the pipeline move only while advance is set, and its State
// registers and memories change only for a beat. Bit n of valid says that stage
// n holds one. If advance is the constant 1, the Delay registers get no enable.
func (c *Circuit) Stall(advance, valid Word) {
	enable := func(n *Node, signal Bit) { n.Enable = signal }
	if _, constant := advance.Value(); !constant {
		c.broadcast(advance, func(n *Node) bool { return n.Op == Delay || n.Op == Read }, enable)
	}
	net{
		name: movesName, attach: (*Node).follow,
		wants: func(n *Node) (int, bool) { return n.Stage, n.followsBeats() },
	}.route(c.Module, func(stage int) Word { return c.And(movesName(stage), advance, valid.Slice(stage, 1)) })
}

// Reset makes a signal the synchronous reset of every register of a kind that
// has none yet. A constant signal stands for none.
func (c *Circuit) Reset(kind Op, signal Word) {
	if _, constant := signal.Value(); constant {
		return
	}
	c.broadcast(signal, func(n *Node) bool { return n.Op == kind && n.Reset.Node == 0 }, func(n *Node, signal Bit) { n.Reset = signal })
}

// ResetByStage gives the State registers of each stage a synchronous reset of
// their own, which signal builds under a name.
func (c *Circuit) ResetByStage(signal func(name string, stage int) Word) {
	name := func(stage int) string { return fmt.Sprintf("stage%d_clears", stage) }
	net{
		name: name, attach: func(n *Node, signal Bit) { n.Reset = signal },
		wants: func(n *Node) (int, bool) { return n.Stage, n.Op == State },
	}.route(c.Module, func(stage int) Word { return signal(name(stage), stage) })
}

// AsyncReset makes a signal the asynchronous, active-low reset of every State
// and Control register.
func (c *Circuit) AsyncReset(signal Word) {
	c.broadcast(signal, func(n *Node) bool { return n.Op == State || n.Op == Control }, func(n *Node, signal Bit) { n.AsyncReset = signal })
}

// Clock brings the clock to every module that has registers.
func (c *Circuit) Clock(clock Word) {
	net{
		name:    func(int) string { return c.Nodes[clock.Bits[0].Node].Name },
		wants:   func(n *Node) (int, bool) { return Static, n.Op.Clocked() },
		attach:  func(*Node, Bit) {},
		reached: func(m *Module, signal Bit) { m.ClockInput = signal },
	}.route(c.Module, func(int) Word { return clock })
}

func (c *Circuit) broadcast(signal Word, wants func(*Node) bool, attach func(*Node, Bit)) {
	net{
		name:   func(int) string { return c.Nodes[signal.Bits[0].Node].Name },
		wants:  func(n *Node) (int, bool) { return Static, wants(n) },
		attach: attach,
	}.route(c.Module, func(int) Word { return signal })
}

// net is a control signal that a pass carries down the hierarchy. It is one
// wire for each stage that wants it, or a single wire of stage Static.
type net struct {
	name    func(stage int) string
	wants   func(*Node) (stage int, ok bool)
	attach  func(*Node, Bit)
	reached func(*Module, Bit)

	// ports lists the stages for which each module below has been given a port.
	ports map[*Module][]int
}

func (t net) route(m *Module, source func(stage int) Word) {
	if t.ports == nil {
		t.ports = map[*Module][]int{}
	}
	wires := map[int]Word{}
	wire := func(stage int) Word {
		if !wires[stage].Present() {
			wires[stage] = source(stage)
			if t.reached != nil {
				t.reached(m, wires[stage].Bits[0])
			}
		}
		return wires[stage]
	}
	// A wire may add a node, so no pointer to a node is held across a call of it.
	for id := range len(m.Nodes) {
		n := m.Nodes[id]
		if stage, ok := t.wants(&n); ok && !n.Dead {
			signal := wire(stage).Bits[0]
			t.attach(&m.Nodes[id], signal)
		}
		if n.Op != Instance || n.Dead {
			continue
		}
		for _, stage := range t.portsOf(n.Module) {
			if stage != Static {
				stage += n.Stage
			}
			n.Args = append(n.Args, wire(stage))
		}
		m.Nodes[id].Args = n.Args
	}
}

func (t net) portsOf(m *Module) []int {
	if _, done := t.ports[m]; !done {
		t.ports[m] = nil
		t.route(m, func(stage int) Word {
			// A part whose own logic reads the signal has it already, under its name.
			for _, id := range m.Inputs {
				if stage == Static && m.Nodes[id].Name == t.name(stage) {
					return m.Signal(id)
				}
			}
			t.ports[m] = append(t.ports[m], stage)
			return m.Input(t.name(stage), 1, Static)
		})
	}
	return t.ports[m]
}
