package c99

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
)

// printer writes statements in C. Its prefix starts every name at file scope.
type printer struct{ prefix string }

func (p printer) lines(list []ir.Stmt, depth int) string {
	var out []string
	line := func(format string, args ...any) {
		out = append(out, strings.Repeat("    ", depth)+fmt.Sprintf(format, args...))
	}
	for _, s := range list {
		switch s := s.(type) {
		case ir.Comment:
			if len(out) > 0 {
				out = append(out, "")
			}
			line("/* %s */", s)
		case ir.Let:
			line("%s %s = %s;", p.typeName(s.Type), s.Name, p.expression(s.X))
		case ir.Set:
			op, x := s.Update()
			line("%s %s= %s;", p.expression(s.Target), op, p.expression(x))
		case ir.IfLess:
			for _, set := range s.Then {
				line("%[1]s = %[2]s < %[3]s ? %[4]s : %[1]s;", p.expression(set.Target), p.expression(s.A), p.expression(s.B), p.expression(set.X))
			}
		case ir.For:
			line("%s", p.loop(s))
			out = append(out, p.lines(s.Body, depth+1))
			line("}")
		}
	}
	return strings.Join(out, "\n")
}

// loop returns the line that opens a loop.
func (p printer) loop(s ir.For) string {
	format := "for (size_t %[1]s = %[2]s; %[1]s < %[3]s; %[1]s++) {"
	if s.Down {
		format = "for (size_t %[1]s = %[3]s; %[1]s-- > %[2]s;) {"
	}
	return fmt.Sprintf(format, s.Index, p.expression(s.From), p.expression(s.To))
}

func (p printer) typeName(t ir.Type) string {
	switch t {
	case ir.Sum, ir.Metric, ir.Survivor:
		return p.prefix + "_" + string(t)
	}
	return string(t) + "_t"
}

func (p printer) expression(x ir.Expr) string {
	switch x := x.(type) {
	case ir.Const:
		return strconv.FormatInt(int64(x), 10)
	case ir.Var:
		return string(x)
	case ir.Cast:
		return "(" + p.typeName(x.Type) + ")" + p.operand(ir.Times, x.X, true)
	case ir.Element:
		return p.array(x.Array) + "[" + p.expression(x.Index) + "]"
	case ir.Binary:
		if x.Op == ir.Times && x.A == ir.Const(-1) {
			return "-" + p.operand(x.Op, x.B, true)
		}
		return p.operand(x.Op, x.A, false) + " " + string(x.Op) + " " + p.operand(x.Op, x.B, true)
	}
	panic(fmt.Sprintf("c99: unknown expression %T", x))
}

func (p printer) array(a ir.Array) string {
	name := a.Name
	switch {
	case a.Static:
		name = p.prefix + "_" + name
	case name == plan.Costs: // The two trellises share them.
		name = "d->" + name
	case a.Owner != "":
		name = a.Owner + "->" + name
	}
	if a.Row != nil {
		name += "[" + p.expression(a.Row) + "]"
	}
	return name
}

func (p printer) operand(parent ir.Op, x ir.Expr, right bool) string {
	if ir.Grouped(parent, x, right) {
		return "(" + p.expression(x) + ")"
	}
	return p.expression(x)
}
