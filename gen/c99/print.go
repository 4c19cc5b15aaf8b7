package c99

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/cse-gen/cse-gen/gen/internal/code"
)

// printer writes statements in C. Its prefix starts every name at file scope.
type printer struct{ prefix string }

func (p printer) lines(list []code.Stmt, depth int) string {
	var out []string
	line := func(format string, args ...any) {
		out = append(out, strings.Repeat("    ", depth)+fmt.Sprintf(format, args...))
	}
	for _, s := range list {
		switch s := s.(type) {
		case code.Comment:
			if len(out) > 0 {
				out = append(out, "")
			}
			line("/* %s */", s)
		case code.Let:
			line("%s %s = %s;", p.typeName(s.Type), s.Name, p.expression(s.X))
		case code.Set:
			op, x := s.Update()
			line("%s %s= %s;", p.expression(s.Target), op, p.expression(x))
		case code.IfLess:
			for _, set := range s.Then {
				line("%[1]s = %[2]s < %[3]s ? %[4]s : %[1]s;", p.expression(set.Target), p.expression(s.A), p.expression(s.B), p.expression(set.X))
			}
		case code.For:
			if s.Down {
				line("for (size_t %[1]s = %[3]s; %[1]s-- > %[2]s;) {", s.Index, p.expression(s.From), p.expression(s.To))
			} else {
				line("for (size_t %[1]s = %[2]s; %[1]s < %[3]s; %[1]s++) {", s.Index, p.expression(s.From), p.expression(s.To))
			}
			out = append(out, p.lines(s.Body, depth+1))
			line("}")
		}
	}
	return strings.Join(out, "\n")
}

func (p printer) typeName(t code.Type) string {
	switch t {
	case code.Sum, code.Metric, code.Survivor:
		return p.prefix + "_" + string(t)
	}
	return string(t) + "_t"
}

func (p printer) expression(x code.Expr) string {
	switch x := x.(type) {
	case code.Const:
		return strconv.FormatInt(int64(x), 10)
	case code.Var:
		return string(x)
	case code.Cast:
		return "(" + p.typeName(x.Type) + ")" + p.operand(code.Times, x.X, true)
	case code.Element:
		return p.array(x.Array) + "[" + p.expression(x.Index) + "]"
	case code.Binary:
		if x.Op == code.Times && x.A == code.Const(-1) {
			return "-" + p.operand(x.Op, x.B, true)
		}
		return p.operand(x.Op, x.A, false) + " " + string(x.Op) + " " + p.operand(x.Op, x.B, true)
	}
	panic(fmt.Sprintf("c99: unknown expression %T", x))
}

func (p printer) array(a code.Array) string {
	name := a.Name
	switch {
	case a.Static:
		name = p.prefix + "_" + name
	case a.Owner != "":
		name = a.Owner + "->" + name
	}
	if a.Row != nil {
		name += "[" + p.expression(a.Row) + "]"
	}
	return name
}

func (p printer) operand(parent code.Op, x code.Expr, right bool) string {
	if code.Grouped(parent, x, right) {
		return "(" + p.expression(x) + ")"
	}
	return p.expression(x)
}
