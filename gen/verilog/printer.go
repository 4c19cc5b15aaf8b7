package verilog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// printer writes one module of a finished circuit as Verilog.
type printer struct {
	*circuit.Module
	// inlined marks a node that is written inside its only reader.
	inlined []bool
	text    strings.Builder
}

// newPrinters names the circuit, and returns a printer for each module, the top first.
func newPrinters(name string, c *circuit.Circuit) (printers []*printer) {
	c.Name(name, func(m *circuit.Module) []bool {
		printers = append(printers, &printer{Module: m, inlined: inlinedNodes(m)})
		return printers[len(printers)-1].inlined
	})
	return printers
}

func inlinedNodes(m *circuit.Module) []bool {
	inlined, readers := make([]bool, len(m.Nodes)), m.Readers()
	for id := range m.Nodes {
		reader := &m.Nodes[id]
		if reader.Dead {
			continue
		}
		for _, w := range reader.Reads() {
			if inner, whole := m.Whole(w); whole && readers[inner] == 1 {
				inlined[inner] = readsWellInside(&m.Nodes[inner], reader)
			}
		}
	}
	return inlined
}

// readsWellInside picks what a register loads, and simple conditions.
func readsWellInside(inner, reader *circuit.Node) bool {
	switch {
	case inner.Kept, inner.Op <= circuit.Wire, inner.Op == circuit.Lookup:
		return false
	case reader.Op == circuit.Instance, reader.Op == circuit.Wire, reader.Op == circuit.Lookup:
		return false
	case reader.Op.Clocked():
		return inner.Note == "" || reader.Op == circuit.Delay
	}
	return inner.Width == 1 && inner.Op != circuit.Select && inner.Op != circuit.Precedes
}

// moduleText fills the template of a module.
type moduleText struct {
	Name  string
	Text  []string
	Ports []string
	Body  string
}

// print returns the module with its ports in the given order.
func (p *printer) print(ports []int32) moduleText {
	m := moduleText{Name: p.Name, Text: p.Text}
	for _, id := range ports {
		n, kind := &p.Nodes[id], "output wire"
		if n.Op == circuit.Input {
			kind = "input  wire"
		} else if n.Op.Clocked() {
			kind = "output reg "
		}
		m.Ports = append(m.Ports, fmt.Sprintf("%s %-9s%s", kind, span(n.Width), n.Name))
	}
	declared, loaded := make([][]int32, len(p.Sections)), make([][]int32, len(p.Sections))
	for id := range int32(len(p.Nodes)) {
		n := &p.Nodes[id]
		if n.Dead || p.inlined[id] || n.Op == circuit.Input || n.Op == circuit.Pin {
			continue
		}
		if !n.Op.Clocked() || !p.isOutput(id) {
			declared[n.Section] = append(declared[n.Section], id)
		}
		if n.Op.Clocked() {
			section := p.lastSection(n)
			loaded[section] = append(loaded[section], id)
		}
	}
	for i, s := range p.Sections {
		p.section(s, declared[i], loaded[i])
	}
	if unread := p.unread(); len(unread) > 0 {
		p.line("")
		p.line("// Bits that no output depends on, such as those that a shift drops.")
		p.line("wire %s = &%s;", p.Claim("unused_bits"), concatenation(append([]string{"1'b0"}, unread...)))
	}
	m.Body = p.text.String()
	return m
}

func (p *printer) isOutput(id int32) bool { return p.Nodes[id].Kept && slices.Contains(p.Outputs, id) }

// lastSection returns the section by which all that a register reads is declared.
func (p *printer) lastSection(n *circuit.Node) int {
	section := n.Section
	for _, w := range n.Reads() {
		for _, b := range w.Bits {
			if p.Nodes[b.Node].Op != circuit.Input {
				section = max(section, p.Nodes[b.Node].Section)
			}
		}
	}
	return section
}

func (p *printer) line(format string, args ...any) {
	if format != "" {
		p.text.WriteString(strings.ReplaceAll(fmt.Sprintf("  "+format, args...), " \n", "\n"))
	}
	p.text.WriteString("\n")
}

func (p *printer) section(s circuit.Section, declared, loaded []int32) {
	if len(declared)+len(loaded) == 0 {
		return
	}
	if s.Title != "" {
		p.line("")
		p.line("// ---- %s", s.Title)
		for _, text := range s.Text {
			p.line("// %s", text)
		}
	}
	if len(declared) > 0 {
		p.line("")
	}
	for _, id := range declared {
		switch n := &p.Nodes[id]; {
		case n.Op == circuit.Instance:
			p.instance(id)
		case n.Op == circuit.Memory:
			p.line("%sreg %s%s[0:%d];%s", memoryAttribute(n), span(n.Width), n.Name, n.Depth-1, p.comment(n))
		case n.Op.Clocked():
			p.line("reg %s%s;%s", span(n.Width), n.Name, p.comment(n))
		case p.isOutput(id):
			p.line("assign %s = %s;%s", n.Name, p.expression(n), p.comment(n))
		default:
			p.line("wire %s%s = %s;%s", span(n.Width), n.Name, p.expression(n), p.comment(n))
		}
	}
	p.registers(loaded)
}

// memoryAttribute tells synthesis where a read need not be ordered against a write.
func memoryAttribute(n *circuit.Node) string {
	if n.Apart {
		return "(* no_rw_check *) "
	}
	return ""
}

// instance declares the wires on an instance's outputs, and connects it by name.
func (p *printer) instance(id int32) {
	n := &p.Nodes[id]
	var connections []string
	connect := func(port int32, signal string) {
		connections = append(connections, fmt.Sprintf(".%s(%s)", n.Module.Nodes[port].Name, signal))
	}
	for i, port := range n.Module.Inputs {
		connect(port, p.wires(n.Args[i], ""))
	}
	var wires []int32
	for i, port := range n.Module.Outputs {
		pin := id + 1 + int32(i)
		if connect(port, p.Nodes[pin].Name); !p.isOutput(pin) {
			wires = append(wires, pin)
		}
	}
	for _, alike := range groupBy(wires, func(pin int32) int { return p.Nodes[pin].Width }) {
		var names []string
		for _, pin := range alike {
			names = append(names, p.Nodes[pin].Name)
		}
		p.line("%s;", fill("wire "+span(p.Nodes[alike[0]].Width), names))
	}
	p.line("%s);", fill(n.Module.Name+" "+n.Name+" (", connections))
}

// lineWidth is where lists are broken.
const lineWidth = 116

// fill writes a list after its head, in as few lines as fit.
func fill(head string, items []string) string {
	var text strings.Builder
	text.WriteString(head)
	column := len(head)
	for i, item := range items {
		switch {
		case i == 0:
		case column+len(item) > lineWidth:
			text.WriteString(",\n      ")
			column = 4
		default:
			text.WriteString(", ")
		}
		text.WriteString(item)
		column += len(item) + 2
	}
	return text.String()
}

// groupBy sorts nodes into groups with one key each, in the order of first appearance.
func groupBy[K comparable](nodes []int32, key func(int32) K) (groups [][]int32) {
	place := map[K]int{}
	for _, id := range nodes {
		k := key(id)
		if _, ok := place[k]; !ok {
			place[k], groups = len(groups), append(groups, nil)
		}
		groups[place[k]] = append(groups[place[k]], id)
	}
	return groups
}

// unread returns the parts of signals that no logic reads.
func (p *printer) unread() (parts []string) {
	read := make([][]bool, len(p.Nodes))
	for id := range p.Nodes {
		if n := &p.Nodes[id]; !n.Dead {
			read[id] = make([]bool, n.Width)
		}
	}
	mark := func(words ...circuit.Word) {
		for _, w := range words {
			for _, b := range w.Bits {
				if b.Node != 0 {
					read[b.Node][b.Index] = true
				}
			}
		}
	}
	mark(p.ClockInput.Word())
	for _, id := range p.Outputs {
		mark(p.Signal(id))
	}
	for id := range p.Nodes {
		if n := &p.Nodes[id]; !n.Dead {
			mark(n.Reads()...)
		}
	}
	for id, flags := range read {
		var bits []circuit.Bit
		for i, isRead := range flags {
			if !isRead {
				bits = append(bits, circuit.Bit{Node: int32(id), Index: int32(i)})
			}
		}
		parts = append(parts, p.parts(bits, "")...)
	}
	return parts
}

// comment gives a signal's note and its range.
func (p *printer) comment(n *circuit.Node) string {
	note := n.Note
	if n.Op == circuit.Delay {
		if inner, ok := p.inlinedAs(n.Args[0]); ok && note == "" {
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
