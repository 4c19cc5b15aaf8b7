package c99

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
)

// lanePrinter writes statements on vectors of unsigned lanes, in which sums wrap
// and only comparisons are signed. It keeps the first error.
type lanePrinter struct {
	*plan.Lanes
	// prefix starts every name at file scope.
	prefix  string
	lookups []lookup
	// counters holds the indices of loops, which are no vectors.
	counters map[ir.Var]bool
	err      error
}

// lookup is a function that gives each lane one of some constants.
type lookup struct {
	Name, Table string
	Count       int
	// Rows holds the constants, with zeros up to a multiple of the widest vector.
	Rows []string
	// Planes holds them less Least, one byte at a time and in runs of 16.
	Planes [][]string
	Least  int64

	choices []int64
}

func newLanePrinter(prefix string, l *plan.Lanes) *lanePrinter {
	return &lanePrinter{Lanes: l, prefix: prefix, counters: map[ir.Var]bool{}}
}

func (p *lanePrinter) refuse(err error) { p.err = cmp.Or(p.err, err) }

func (p *lanePrinter) call(function string, arguments ...string) string {
	return p.prefix + "_" + function + "(" + strings.Join(arguments, ", ") + ")"
}

func (p *lanePrinter) assignments(s ir.Stmt) (out []string) {
	switch s := s.(type) {
	case ir.Let:
		out = append(out, fmt.Sprintf("%s_vector %s = %s;", p.prefix, s.Name, p.vector(s.X)))
	case ir.Set:
		out = append(out, fmt.Sprintf("%s = %s;", p.vector(s.Target), p.vector(s.X)))
	case ir.IfLess:
		for _, set := range s.Then {
			out = append(out, fmt.Sprintf("%s = %s;", p.vector(set.Target), p.choice(s, set)))
		}
	default:
		p.refuse(fmt.Errorf("there is no vector form of the statement %T", s))
	}
	return out
}

func (p *lanePrinter) loop(s ir.For) string {
	if steps, ok := ir.Sub(s.To, s.From).(ir.Const); ok && steps <= 0 {
		return "" // Its body may name an array of no elements, which C lacks.
	}
	p.counters[s.Index] = true
	return printer{}.loopLine(s)
}

func (p *lanePrinter) choice(s ir.IfLess, set ir.Set) string {
	a, b := p.vector(s.A), p.vector(s.B)
	if extreme := s.Extreme(set); extreme != "" {
		return p.call(extreme, a, b)
	}
	return p.call("if_less", a, b, p.vector(set.X), p.vector(set.Target))
}

// wrap returns the unsigned lane that equals k.
func (p *lanePrinter) wrap(k int64) int64 { return k & (1<<p.Bits - 1) }

func (p *lanePrinter) vector(x ir.Expr) string {
	switch x := x.(type) {
	case ir.Const:
		shift := 64 - p.Bits
		return p.call("all", fmt.Sprint(x<<shift>>shift))
	case ir.Var:
		if x == plan.N || p.counters[x] {
			p.refuse(fmt.Errorf("the counter %s is used as a vector", x))
		}
		return string(x)
	case ir.Element:
		return p.element(x)
	case ir.Cast:
		if x.Type == ir.LLR && p.Bits > 8 { // Outputs are collected as bytes. A decision is one.
			return p.operand(ir.Mask, x.X, false) + " & 0xff"
		}
		return p.vector(x.X)
	case ir.Binary:
		return p.binary(x)
	}
	p.refuse(fmt.Errorf("there is no vector form of the expression %T", x))
	return ""
}

func (p *lanePrinter) binary(x ir.Binary) string {
	k, constant := x.A.(ir.Const)
	switch {
	case x.Op == ir.Times && k == -1:
		return "-" + p.operand(x.Op, x.B, true)
	case x.Op == ir.Times && p.Bits == 8 && constant:
		return p.call("scale", p.vector(x.B), fmt.Sprint(int8(k))) //nolint:gosec // A lane wraps.
	case x.Op == ir.Times && p.Bits == 8:
		return p.call("product", p.vector(x.A), p.vector(x.B))
	}
	left := p.operand(x.Op, x.A, false)
	if _, both := x.B.(ir.Const); both && constant {
		left = p.vector(x.A)
	}
	return left + " " + string(x.Op) + " " + p.operand(x.Op, x.B, true)
}

// operand leaves a constant as a scalar where it is also a lane.
func (p *lanePrinter) operand(parent ir.Op, x ir.Expr, right bool) string {
	if k, ok := x.(ir.Const); ok && k >= 0 && k < 1<<(p.Bits-1) {
		return fmt.Sprint(k)
	}
	inner := x
	if cast, ok := x.(ir.Cast); ok {
		inner = cast.X
	}
	if ir.Grouped(parent, inner, right) {
		return "(" + p.vector(x) + ")"
	}
	return p.vector(x)
}

func (p *lanePrinter) element(x ir.Element) string {
	switch {
	case x.Array.Static:
		return p.entry(x)
	case x.Array.Name == plan.Decisions:
		return "*" + plan.Decisions
	}
	name := x.Array.Name
	if x.Array.Owner != "" {
		name = x.Array.Owner + "->" + name
	}
	for _, index := range []ir.Expr{x.Array.Row, x.Index} {
		if index != nil {
			name += "[" + printer{}.expression(atNow(p.Lanes, index)) + "]"
		}
	}
	return name
}

// atNow replaces N in an index by the place of a step's own sample.
func atNow(l *plan.Lanes, index ir.Expr) ir.Expr {
	x, ok := index.(ir.Binary)
	switch {
	case index == plan.N:
		return ir.Const(plan.Lookback(l.Detector))
	case !ok:
		return index
	case x.Op == ir.Plus:
		return ir.Add(atNow(l, x.A), atNow(l, x.B))
	case x.Op == ir.Minus:
		return ir.Sub(atNow(l, x.A), atNow(l, x.B))
	}
	return ir.Binary{Op: x.Op, A: atNow(l, x.A), B: atNow(l, x.B)}
}

// entry returns the element of a table that each lane's index names.
func (p *lanePrinter) entry(x ir.Element) string {
	choices, index, err := p.Choices(x)
	if err != nil {
		p.refuse(err)
		return ""
	}
	at := slices.IndexFunc(p.lookups, func(l lookup) bool { return slices.Equal(l.choices, choices) })
	if at < 0 {
		at, p.lookups = len(p.lookups), append(p.lookups, p.newLookup(x.Array.Name, choices))
	}
	return p.call(p.lookups[at].Name, p.vector(index))
}

func (p *lanePrinter) newLookup(table string, choices []int64) lookup {
	const piece, widestBits = 16, 512
	padded := func(size int, value func(int64) int64) []string {
		values := make([]int64, (len(choices)+size-1)/size*size)
		for i, choice := range choices {
			values[i] = value(choice)
		}
		return rows(values)
	}
	least, planes := slices.Min(choices), (bits.Len64(uint64(slices.Max(choices)-slices.Min(choices)))+7)/8
	if planes >= p.Bits/8 {
		least, planes = 0, p.Bits/8
	}
	l := lookup{
		Name: fmt.Sprint("lookup", len(p.lookups)), Table: table, Count: len(choices),
		Rows: padded(widestBits/p.Bits, p.wrap), Least: p.wrap(least), choices: choices,
	}
	for plane := range max(planes, 1) {
		l.Planes = append(l.Planes, padded(piece, func(choice int64) int64 { return (choice - least) >> (8 * plane) & 0xff }))
	}
	return l
}
