package verilog

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// registers writes one always block for the clocked nodes of each reset.
func (p *printer) registers(nodes []int32) {
	resets := func(id int32) [2]circuit.Bit { return [2]circuit.Bit{p.Nodes[id].AsyncReset, p.Nodes[id].Reset} }
	for _, block := range groupBy(nodes, resets) {
		first, edges, head := &p.Nodes[block[0]], "posedge "+p.wires(p.ClockInput.Word(), ""), ""
		var conditions []string
		if first.AsyncReset.Node != 0 {
			low := p.wires(first.AsyncReset.Word(), "")
			edges, conditions = edges+" or negedge "+low, append(conditions, "!"+low)
		}
		if first.Reset.Node != 0 {
			conditions = append(conditions, p.value(first.Reset.Word()))
		}
		p.line("")
		p.line("always @(%s)", edges)
		for _, condition := range conditions {
			p.line("  %sif (%s) begin", head, condition)
			for _, id := range block {
				n := &p.Nodes[id]
				p.line("    %s <= %s;", n.Name, literal(n.Width, n.Initial))
			}
			head = "end else "
		}
		groups := groupBy(block, func(id int32) circuit.Bit { return p.Nodes[id].Enable })
		if len(groups) == 1 {
			p.loads("  ", head, block)
			continue
		}
		p.line("  %sbegin", head)
		for _, group := range groups {
			if len(group) == 1 {
				p.line("    %s%s", p.condition(group[0]), p.load(group[0]))
			} else {
				p.loads("    ", "", group)
			}
		}
		p.line("  end")
	}
}

// loads writes the assignments to nodes that share an enable.
func (p *printer) loads(indent, head string, group []int32) {
	p.line("%s%s%sbegin", indent, head, p.condition(group[0]))
	for _, id := range group {
		p.line("%s  %s", indent, p.load(id))
	}
	p.line("%send", indent)
}

func (p *printer) condition(id int32) string {
	if enable := p.Nodes[id].Enable; enable.Node != 0 {
		return fmt.Sprintf("if (%s) ", p.value(enable.Word()))
	}
	return ""
}

func (p *printer) load(id int32) string {
	n := &p.Nodes[id]
	switch n.Op {
	case circuit.Memory:
		return fmt.Sprintf("%s[%s] <= %s;", n.Name, p.value(n.Args[0]), p.value(n.Args[1]))
	case circuit.Read:
		return fmt.Sprintf("%s <= %s[%s];", n.Name, p.value(n.Args[0]), p.value(n.Args[1]))
	default:
		return fmt.Sprintf("%s <= %s;", n.Name, p.value(n.Args[0]))
	}
}
