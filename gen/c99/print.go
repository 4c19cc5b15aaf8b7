package c99

import (
	"fmt"
	"strconv"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
)

// printer writes statements in C. As MISRA C asks, it gives every precedence by
// parentheses, and a constant the sign of what it meets.
type printer struct {
	// prefix starts every name at file scope.
	prefix string
	// unsignedVars tells which variables are counters or survivors.
	unsignedVars map[ir.Var]bool
}

func newPrinter(prefix string) printer {
	return printer{prefix, map[ir.Var]bool{plan.N: true, plan.Live: true}}
}

func (p printer) assignments(s ir.Stmt) (out []string) {
	switch s := s.(type) {
	case ir.Let:
		p.unsignedVars[s.Name] = s.Type == ir.Survivor
		out = append(out, fmt.Sprintf("%s %s = %s;", p.typeName(s.Type), s.Name, p.expression(s.X)))
	case ir.Set:
		op, x := s.Update()
		out = append(out, fmt.Sprintf("%s %s= %s;", p.expression(s.Target), op, p.beside(s.Target, x, p.expression(x))))
	case ir.IfLess:
		less := p.operand(ir.Times, s.A, false) + " < " + p.operand(ir.Times, s.B, true)
		for _, set := range s.Then {
			value := p.beside(set.Target, set.X, p.operand(ir.Times, set.X, true))
			out = append(out, fmt.Sprintf("%[1]s = (%[2]s) ? %[3]s : %[1]s;", p.expression(set.Target), less, value))
		}
	}
	return out
}

func (p printer) loop(s ir.For) string {
	p.unsignedVars[s.Index] = true
	return p.loopLine(s)
}

func (p printer) loopLine(s ir.For) string {
	bound := func(x ir.Expr) string { return p.beside(s.Index, x, p.expression(x)) }
	if !s.Down {
		return fmt.Sprintf("for (size_t %[1]s = %[2]s; %[1]s < %[3]s; %[1]s++) {", s.Index, p.expression(s.From), bound(s.To))
	}
	if from, ok := s.From.(ir.Const); !ok || from < 1 {
		panic("c99: an unsigned loop cannot count down to 0")
	}
	return fmt.Sprintf("for (size_t %[1]s = %[3]s; %[1]s >= %[2]s; %[1]s--) {", s.Index, bound(s.From), p.expression(ir.Sub(s.To, ir.Const(1))))
}

// unsigned reports whether an expression has an unsigned type.
func (p printer) unsigned(x ir.Expr) bool {
	switch x := x.(type) {
	case ir.Var:
		return p.unsignedVars[x]
	case ir.Element:
		return x.Array.Name == plan.Paths
	case ir.Binary:
		return p.unsigned(x.A) || p.unsigned(x.B)
	}
	return false
}

// beside returns the text of x, with a suffix if x is a constant that meets an unsigned value.
func (p printer) beside(other, x ir.Expr, text string) string {
	if k, ok := x.(ir.Const); ok && k >= 0 && p.unsigned(other) {
		return text + "u"
	}
	return text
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
		return p.beside(x.B, x.A, p.operand(x.Op, x.A, false)) + " " + string(x.Op) + " " + p.beside(x.A, x.B, p.operand(x.Op, x.B, true))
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
	if inner, ok := x.(ir.Binary); ir.Grouped(parent, x, right) || ok && inner.Op == ir.Times {
		return "(" + p.expression(x) + ")"
	}
	return p.expression(x)
}
