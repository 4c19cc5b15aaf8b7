package golang

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/dave/jennifer/jen"

	"github.com/cse-gen/cse-gen/gen/internal/code"
)

// maxMoves is the most assignments in an if statement that the Go compiler
// still turns into conditional moves.
const maxMoves = 2

func statements(list []code.Stmt) []jen.Code {
	var out []jen.Code
	for _, s := range list {
		switch s := s.(type) {
		case code.Comment:
			if len(out) > 0 {
				out = append(out, jen.Empty())
			}
			out = append(out, jen.Comment(string(s)))
		case code.Let:
			x := s.X
			if _, untyped := x.(code.Const); untyped {
				x = code.Cast{Type: s.Type, X: x}
			}
			out = append(out, jen.Id(string(s.Name)).Op(":=").Add(expression(x)))
		case code.Set:
			out = append(out, assignment(s))
		case code.IfLess:
			for sets := range slices.Chunk(s.Then, maxMoves) {
				out = append(out, choice(s, sets))
			}
		case code.For:
			out = append(out, loop(s))
		}
	}
	return out
}

func assignment(s code.Set) jen.Code {
	op, x := s.Update()
	return expression(s.Target).Op(string(op) + "=").Add(expression(x))
}

func choice(s code.IfLess, sets []code.Set) jen.Code {
	if extreme := s.Extreme(sets[0]); extreme != "" {
		return expression(sets[0].Target).Op("=").Id(extreme).Call(expression(sets[0].Target), expression(sets[0].X))
	}
	var targets, values []jen.Code
	for _, set := range sets {
		targets, values = append(targets, expression(set.Target)), append(values, expression(set.X))
	}
	return jen.If(expression(s.A).Op("<").Add(expression(s.B))).Block(jen.List(targets...).Op("=").List(values...))
}

func loop(s code.For) jen.Code {
	first, test, limit, step := s.From, "<", s.To, "++"
	if s.Down {
		first, test, limit, step = code.Sub(s.To, code.Const(1)), ">=", s.From, "--"
	}
	return jen.For(
		expression(s.Index).Op(":=").Add(expression(first)),
		expression(s.Index).Op(test).Add(expression(limit)),
		expression(s.Index).Op(step),
	).Block(statements(s.Body)...)
}

func expression(x code.Expr) *jen.Statement {
	switch x := x.(type) {
	case code.Const:
		return jen.Id(strconv.FormatInt(int64(x), 10))
	case code.Var:
		return jen.Id(string(x))
	case code.Cast:
		return jen.Id(string(x.Type)).Call(expression(x.X))
	case code.Element:
		array := jen.Id(x.Array.Name)
		if x.Array.Owner != "" {
			array = jen.Id(x.Array.Owner).Dot(x.Array.Name)
		}
		if x.Array.Row != nil {
			array = array.Index(expression(x.Array.Row))
		}
		return array.Index(expression(x.Index))
	case code.Binary:
		if x.Op == code.Times && x.A == code.Const(-1) {
			return jen.Op("-").Add(operand(x.Op, x.B, true))
		}
		return operand(x.Op, x.A, false).Op(string(x.Op)).Add(operand(x.Op, x.B, true))
	}
	panic(fmt.Sprintf("golang: unknown expression %T", x))
}

func operand(parent code.Op, x code.Expr, right bool) *jen.Statement {
	if code.Grouped(parent, x, right) {
		return jen.Parens(expression(x))
	}
	return expression(x)
}
