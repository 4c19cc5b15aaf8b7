package verilog

import (
	"fmt"
	"strings"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// Every operand is written out at the width of its operator, and no signal is
// declared signed. Verilog's rules for extending operands thus never apply.

var infix = map[circuit.Op]string{
	circuit.Add: "+", circuit.Sub: "-", circuit.Xor: "^", circuit.Equal: "==", circuit.Less: "<", circuit.Mul: "*",
	circuit.And: "&&", circuit.Or: "||",
}

// value returns a word that stands alone, such as what a register loads.
func (p *printer) value(w circuit.Word) string {
	if inner, ok := p.inlinedAs(w); ok {
		return p.expression(inner)
	}
	return p.wires(w, "")
}

// expression returns what a node of logic computes.
func (p *printer) expression(n *circuit.Node) string {
	args := make([]string, len(n.Args))
	for i, arg := range n.Args {
		args[i] = p.value(arg)
		if inner, ok := p.inlinedAs(arg); ok && (inner.Op != circuit.Not || n.Op == circuit.Not) {
			args[i] = "(" + args[i] + ")"
		}
	}
	switch {
	case n.Op == circuit.Select:
		return fmt.Sprintf("%s ? %s : %s", args[0], args[1], args[2])
	case n.Op == circuit.Wire:
		return args[0]
	case n.Op == circuit.Lookup:
		return lookup(n, args[0])
	case n.Op == circuit.Not && n.Width > 1:
		return "~" + args[0]
	case n.Op == circuit.Not:
		return "!" + args[0]
	case n.Op == circuit.ShiftRight:
		return fmt.Sprintf("$signed(%s) >>> %s", args[0], args[1])
	case n.Op == circuit.Precedes:
		// The sign bit. Written as "< 0", it would cost Yosys a second carry chain.
		return fmt.Sprintf("|((%s - %s) >> %d)", args[0], args[1], n.Args[0].Width-1)
	case n.Op == circuit.Mul, n.Op == circuit.Less && n.Args[0].Signed():
		return fmt.Sprintf("$signed(%s) %s $signed(%s)", args[0], infix[n.Op], args[1])
	}
	return fmt.Sprintf("%s %s %s", args[0], infix[n.Op], args[1])
}

// entriesPerLine lays a table out in rows.
const entriesPerLine = 2

// lookup writes a table as a chain of conditions, whose last entry needs none.
func lookup(n *circuit.Node, index string) string {
	var text strings.Builder
	for i, entry := range n.Entries {
		if i%entriesPerLine == 0 {
			text.WriteString("\n     ")
		}
		if i < len(n.Entries)-1 {
			fmt.Fprintf(&text, " %s == %s ? %s :", index, literal(n.Args[0].Width, int64(i)), literal(n.Width, entry))
		} else {
			text.WriteString(" " + literal(n.Width, entry))
		}
	}
	return text.String()
}

func (p *printer) inlinedAs(w circuit.Word) (*circuit.Node, bool) {
	node := w.Bits[0].Node
	return &p.Nodes[node], p.inlined[node]
}

// wires returns a word as a literal, a signal, a part of one or a concatenation.
// The scope goes before each signal's name.
func (p *printer) wires(w circuit.Word, scope string) string {
	if value, constant := w.Value(); constant {
		return literal(w.Width, value)
	}
	return concatenation(p.parts(w.Bits, scope))
}

func literal(width int, value int64) string {
	if value < 0 {
		return fmt.Sprintf("-%d'd%d", width, -value)
	}
	return fmt.Sprintf("%d'd%d", width, value)
}

// partsPerLine keeps long concatenations readable.
const partsPerLine = 6

func concatenation(parts []string) string {
	if len(parts) == 1 {
		return parts[0]
	}
	var text strings.Builder
	text.WriteString("{")
	for i, part := range parts {
		if i > 0 {
			text.WriteString(",")
		}
		if len(parts) > partsPerLine && i%partsPerLine == 0 {
			text.WriteString("\n      ")
		} else if i > 0 {
			text.WriteString(" ")
		}
		text.WriteString(part)
	}
	return text.String() + "}"
}

// parts cuts bits into runs, highest first.
func (p *printer) parts(bits []circuit.Bit, scope string) []string {
	var parts []string
	for high := len(bits) - 1; high >= 0; {
		top := bits[high]
		run := func(belongs func(b circuit.Bit, below int32) bool) (length int) {
			for length <= high && belongs(bits[high-length], int32(length)) {
				length++
			}
			return length
		}
		repeats := run(func(b circuit.Bit, _ int32) bool { return b == top })
		length := run(func(b circuit.Bit, below int32) bool {
			return b == circuit.Bit{Node: top.Node, Index: top.Index - below}
		})
		switch {
		case top.Node == 0:
			length = run(func(b circuit.Bit, _ int32) bool { return b.Node == 0 })
			parts = append(parts, binary(bits[high-length+1:high+1]))
		case repeats > 1:
			// The last copy may head a run of its own, as in a sign extension.
			if length = repeats; repeats <= high && bits[high-repeats] == (circuit.Bit{Node: top.Node, Index: top.Index - 1}) {
				length--
			}
			parts = append(parts, replication(length, scope+p.slice(top, 1)))
		default:
			parts = append(parts, scope+p.slice(top, length))
		}
		high -= length
	}
	return parts
}

func replication(count int, bit string) string {
	if count == 1 {
		return bit
	}
	return fmt.Sprintf("{%d{%s}}", count, bit)
}

func binary(bits []circuit.Bit) string {
	digits := make([]byte, len(bits))
	for i, b := range bits {
		digits[len(bits)-1-i] = '0' + byte(b.Index)
	}
	return fmt.Sprintf("%d'b%s%s", len(bits), strings.TrimLeft(string(digits[:len(bits)-1]), "0"), digits[len(bits)-1:])
}

// slice returns length bits of a signal, from top downwards.
func (p *printer) slice(top circuit.Bit, length int) string {
	name := p.Nodes[top.Node].Name
	switch length {
	case p.Nodes[top.Node].Width:
		return name
	case 1:
		return fmt.Sprintf("%s[%d]", name, top.Index)
	}
	return fmt.Sprintf("%s[%d:%d]", name, top.Index, int(top.Index)-length+1)
}

// span returns the range in a declaration, with a space after it.
func span(width int) string {
	if width == 1 {
		return ""
	}
	return fmt.Sprintf("[%d:0] ", width-1)
}
