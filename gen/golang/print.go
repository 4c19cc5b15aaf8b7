package golang

import (
	"fmt"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
)

// maxMoves is the most assignments in an if statement that the Go compiler
// still turns into conditional moves.
const maxMoves = 2

func statements(list []ir.Stmt) []jen.Code {
	var out []jen.Code
	for _, s := range list {
		switch s := s.(type) {
		case ir.Comment:
			if len(out) > 0 {
				out = append(out, jen.Empty())
			}
			out = append(out, jen.Comment(string(s)))
		case ir.Let:
			x := s.X
			if _, untyped := x.(ir.Const); untyped {
				x = ir.Cast{Type: s.Type, X: x}
			}
			out = append(out, jen.Id(string(s.Name)).Op(":=").Add(expression(x)))
		case ir.Set:
			out = append(out, assignment(s))
		case ir.IfLess:
			for sets := range slices.Chunk(s.Then, maxMoves) {
				out = append(out, choice(s, sets))
			}
		case ir.For:
			out = append(out, loop(s))
		}
	}
	return out
}

func assignment(s ir.Set) jen.Code {
	op, x := s.Update()
	return expression(s.Target).Op(string(op) + "=").Add(expression(x))
}

func choice(s ir.IfLess, sets []ir.Set) jen.Code {
	if extreme := s.Extreme(sets[0]); extreme != "" {
		return expression(sets[0].Target).Op("=").Id(extreme).Call(expression(sets[0].Target), expression(sets[0].X))
	}
	var targets, values []jen.Code
	for _, set := range sets {
		targets, values = append(targets, expression(set.Target)), append(values, expression(set.X))
	}
	return jen.If(expression(s.A).Op("<").Add(expression(s.B))).Block(jen.List(targets...).Op("=").List(values...))
}

func loop(s ir.For) jen.Code {
	first, test, limit, step := s.From, "<", s.To, "++"
	if s.Down {
		first, test, limit, step = ir.Sub(s.To, ir.Const(1)), ">=", s.From, "--"
	}
	return jen.For(
		expression(s.Index).Op(":=").Add(expression(first)),
		expression(s.Index).Op(test).Add(expression(limit)),
		expression(s.Index).Op(step),
	).Block(statements(s.Body)...)
}

func expression(x ir.Expr) *jen.Statement {
	switch x := x.(type) {
	case ir.Const:
		return literal(int64(x))
	case ir.Var:
		return jen.Id(string(x))
	case ir.Cast:
		return jen.Id(string(x.Type)).Call(expression(x.X))
	case ir.Element:
		array := jen.Id(x.Array.Name)
		if x.Array.Owner != "" {
			array = jen.Id(x.Array.Owner).Dot(x.Array.Name)
		}
		if x.Array.Row != nil {
			array = array.Index(expression(x.Array.Row))
		}
		return array.Index(expression(x.Index))
	case ir.Binary:
		if x.Op == ir.Times && x.A == ir.Const(-1) {
			return jen.Op("-").Add(operand(x.Op, x.B, true))
		}
		return operand(x.Op, x.A, false).Op(string(x.Op)).Add(operand(x.Op, x.B, true))
	}
	panic(fmt.Sprintf("golang: unknown expression %T", x))
}

func operand(parent ir.Op, x ir.Expr, right bool) *jen.Statement {
	if ir.Grouped(parent, x, right) {
		return jen.Parens(expression(x))
	}
	return expression(x)
}
