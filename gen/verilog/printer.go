package verilog

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
)

// printer turns the nodes that a core's outputs need into lines of Verilog.
type printer struct {
	*circuit.Circuit
	// The rest is indexed by node.
	needed []bool
	names  []string
	// inlined marks a node that is written inside its only reader.
	inlined []bool
	// read marks the bits that some logic reads.
	read [][]bool
}

func newPrinter(core *datapath.Core) *printer {
	outputs := []circuit.Word{core.Decisions, core.Ratios}
	watched := slices.Concat([]circuit.Word{core.Input, core.Equalized}, core.Loop.Metrics, core.Loop.Sample)
	for _, r := range core.Registers {
		watched = append(watched, r.Word)
	}
	count := len(core.Nodes)
	p := &printer{
		Circuit: core.Circuit, needed: core.Needed(slices.Concat(outputs, watched)...),
		names: make([]string, count), inlined: make([]bool, count), read: make([][]bool, count),
	}
	readers := make([]int, count)
	for id, n := range p.Nodes {
		if p.needed[id] {
			p.read[id] = make([]bool, n.Width)
		}
	}
	for id, n := range p.Nodes {
		for i := 0; i < len(n.Args) && p.needed[id]; i++ {
			p.markRead(n.Args[i], readers)
			if inner, whole := p.Whole(n.Args[i]); whole {
				p.inlined[inner] = readsWellInside(p.Nodes[inner], n)
			}
		}
	}
	for _, w := range outputs {
		p.markRead(w, readers)
	}
	for _, w := range slices.Concat(outputs, watched) {
		for _, b := range w.Bits {
			p.inlined[b.Node] = false
		}
	}
	for id, n := range readers {
		p.inlined[id] = p.inlined[id] && n == 1
	}
	p.assignNames()
	return p
}

// readsWellInside picks what a register loads, and simple conditions.
func readsWellInside(inner, reader circuit.Node) bool {
	if inner.Op == circuit.Input || inner.Op.Clocked() {
		return false
	}
	return reader.Op.Clocked() || inner.Width == 1 && inner.Op != circuit.Select && inner.Op != circuit.Precedes
}

func (p *printer) markRead(w circuit.Word, readers []int) {
	var last int32
	for _, b := range w.Bits {
		if b.Node != 0 {
			p.read[b.Node][b.Index] = true
			if b.Node != last {
				readers[b.Node]++
			}
		}
		last = b.Node
	}
}

// assignNames tells signals of one name apart by a number.
func (p *printer) assignNames() {
	taken := map[string]int{}
	for id, n := range p.Nodes {
		if !p.needed[id] || p.inlined[id] {
			continue
		}
		p.names[id] = n.Name
		if taken[n.Name]++; taken[n.Name] > 1 {
			p.names[id] = fmt.Sprintf("%s_n%d", n.Name, taken[n.Name])
		}
	}
}

// unread returns the parts of signals that no logic reads.
func (p *printer) unread() []string {
	var parts []string
	for id, read := range p.read {
		var bits []circuit.Bit
		for i, isRead := range read {
			if !isRead {
				bits = append(bits, circuit.Bit{Node: int32(id), Index: int32(i)})
			}
		}
		parts = append(parts, p.parts(bits, "")...)
	}
	return parts
}

// section is the Verilog of a circuit.Section.
type section struct {
	circuit.Section
	Declarations []string
	// Delays are the assignments to pipeline registers.
	Delays []string
	States []stateBlock
}

// stateBlock holds the registers that a beat updates as it leaves one stage.
type stateBlock struct {
	Stage           int
	Resets, Updates []string
}

func (p *printer) sections() []section {
	sections := make([]section, len(p.Sections))
	for id := range p.Nodes {
		n, name := &p.Nodes[id], p.names[id]
		if name == "" || n.Op == circuit.Input {
			continue
		}
		s := &sections[n.Section]
		s.Section = p.Sections[n.Section]
		if !n.Op.Clocked() {
			s.Declarations = append(s.Declarations, fmt.Sprintf("wire %s%s = %s;%s", span(n.Width), name, p.expression(n), p.comment(n)))
			continue
		}
		s.Declarations = append(s.Declarations, fmt.Sprintf("reg %s%s;%s", span(n.Width), name, p.comment(n)))
		switch n.Op {
		case circuit.Delay:
			s.Delays = append(s.Delays, fmt.Sprintf("%s <= %s;", name, p.expression(n)))
		case circuit.State:
			block := s.stateBlock(n.Stage)
			block.Resets = append(block.Resets, fmt.Sprintf("%s <= %s;", name, literal(n.Width, n.Reset)))
			block.Updates = append(block.Updates, fmt.Sprintf("%s <= %s;", name, p.expression(n)))
		}
	}
	return slices.DeleteFunc(sections, func(s section) bool { return s.Declarations == nil })
}

func (s *section) stateBlock(stage int) *stateBlock {
	i := slices.IndexFunc(s.States, func(b stateBlock) bool { return b.Stage == stage })
	if i < 0 {
		i, s.States = len(s.States), append(s.States, stateBlock{Stage: stage})
	}
	return &s.States[i]
}

// comment gives a signal's note and its range.
func (p *printer) comment(n *circuit.Node) string {
	note := n.Note
	if n.Op == circuit.Delay {
		if inner, ok := p.inlinedAs(n.Args[0]); ok {
			note = inner.Note
		}
	}
	if n.Exact && n.Width > 1 {
		if note != "" {
			note += "; "
		}
		note += fmt.Sprintf("%d to %d", n.Range.Min, n.Range.Max)
	}
	if note == "" {
		return ""
	}
	return "  // " + note
}
