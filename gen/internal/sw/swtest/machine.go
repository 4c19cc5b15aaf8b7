package swtest

import (
	"cmp"
	"fmt"
	"maps"
	"math"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// machine interprets statements. It is as strict as the strictest back end: it
// reports a signed overflow, an index out of range, operands of two types, and a
// name that is declared twice or used outside its scope.
type machine struct {
	bits map[ir.Type]int
	// modular lets a metric leave its width between the places where it is
	// compared, shifted right or stored, as it may in a lane.
	modular   bool
	arrays    map[arrayName]array
	variables map[ir.Var]value
	err       error
}

type arrayName struct{ owner, name string }

type array struct {
	kind ir.Type
	rows [][]int64
}

// value is an integer and its type, which a constant lacks.
type value struct {
	n    int64
	kind ir.Type
}

// index is the type of the variables that count.
const index ir.Type = "int"

func newMachine(sumBits, metricBits, survivorBits int) *machine {
	return &machine{arrays: map[arrayName]array{}, bits: map[ir.Type]int{
		ir.Sum: sumBits, ir.Metric: metricBits, ir.Survivor: survivorBits,
		ir.Pair: 64, ir.LowHalf: 32, ir.Sample: 16, ir.Decision: 8, ir.LLR: 8, index: 32, "": 64,
	}}
}

// bind makes rows the storage of an array.
func (m *machine) bind(owner, name string, kind ir.Type, rows ...[]int64) {
	m.arrays[arrayName{owner, name}] = array{kind, rows}
}

// run executes statements with some variables declared, and returns the first fault.
func (m *machine) run(list []ir.Stmt, variables map[ir.Var]value) error {
	m.variables, m.err = maps.Clone(variables), nil
	m.execute(list)
	return m.err
}

func (m *machine) fail(format string, args ...any) {
	m.err = cmp.Or(m.err, fmt.Errorf(format, args...))
}

func (m *machine) execute(list []ir.Stmt) {
	var declared []ir.Var
	for _, s := range list {
		if m.err != nil {
			return
		}
		switch s := s.(type) {
		case ir.Let:
			m.declare(s.Name, m.assignable(m.evaluate(s.X), s.Type))
			declared = append(declared, s.Name)
		case ir.Set:
			m.assign(s)
		case ir.IfLess:
			a, b := m.evaluate(s.A), m.evaluate(s.B)
			if kind := m.common(a, b); m.fit(a.n, kind) < m.fit(b.n, kind) {
				for _, set := range s.Then {
					m.assign(set)
				}
			}
		case ir.For:
			m.loop(s)
		}
	}
	for _, name := range declared {
		delete(m.variables, name)
	}
}

func (m *machine) declare(name ir.Var, v value) {
	if _, taken := m.variables[name]; taken {
		m.fail("%s is declared twice", name)
	}
	m.variables[name] = v
}

func (m *machine) loop(s ir.For) {
	from, to := m.evaluate(s.From).n, m.evaluate(s.To).n
	for i := from; i < to; i++ {
		at := i
		if s.Down {
			at = from + to - 1 - i
		}
		m.declare(s.Index, value{at, index})
		m.execute(s.Body)
		delete(m.variables, s.Index)
	}
}

func (m *machine) assign(s ir.Set) {
	x := m.evaluate(s.X)
	switch target := s.Target.(type) {
	case ir.Var:
		m.variables[target] = m.assignable(x, m.evaluate(target).kind)
	case ir.Element:
		cell, kind := m.locate(target)
		*cell = m.fit(m.assignable(x, kind).n, kind)
	default:
		m.fail("a %T cannot be assigned to", target)
	}
}

func (m *machine) locate(x ir.Element) (*int64, ir.Type) {
	a, i, row := m.arrays[arrayName{x.Array.Owner, x.Array.Name}], m.evaluate(x.Index).n, int64(0)
	if x.Array.Row != nil {
		row = m.evaluate(x.Array.Row).n
	}
	if row < 0 || row >= int64(len(a.rows)) || i < 0 || i >= int64(len(a.rows[row])) {
		m.fail("%s has no element %d in row %d", x.Array.Name, i, row)
		return new(int64), a.kind
	}
	return &a.rows[row][i], a.kind
}

func (m *machine) evaluate(x ir.Expr) value {
	switch x := x.(type) {
	case ir.Const:
		return value{n: int64(x)}
	case ir.Var:
		v, declared := m.variables[x]
		if !declared {
			m.fail("%s is not declared", x)
		}
		return v
	case ir.Element:
		cell, kind := m.locate(x)
		return value{*cell, kind}
	case ir.Cast:
		return value{m.fit(m.evaluate(x.X).n, x.Type), x.Type}
	case ir.Binary:
		return m.combine(x.Op, m.evaluate(x.A), m.evaluate(x.B))
	}
	m.fail("unknown expression %T", x)
	return value{}
}

func (m *machine) combine(op ir.Op, a, b value) value {
	if op == ir.Left || op == ir.Right {
		return m.shift(op, a, b.n)
	}
	// The float shows where the integer has left an int64.
	n, approximate := a.n&b.n, 0.0
	switch op {
	case ir.Plus:
		n, approximate = a.n+b.n, float64(a.n)+float64(b.n)
	case ir.Minus:
		n, approximate = a.n-b.n, float64(a.n)-float64(b.n)
	case ir.Times:
		n, approximate = a.n*b.n, float64(a.n)*float64(b.n)
	}
	kind := m.common(a, b)
	if math.Abs(approximate) > math.MaxInt64 && !unsigned(kind) && kind != ir.Pair {
		m.fail("%d %s %d overflows", a.n, op, b.n)
	}
	return m.typed(n, kind)
}

func (m *machine) shift(op ir.Op, a value, count int64) value {
	switch {
	case count < 0 || count >= int64(m.bits[a.kind]):
		m.fail("a %s is shifted by %d", a.kind, count)
		return a
	case m.fit(a.n, a.kind) < 0 && !unsigned(a.kind) && a.kind != ir.Pair:
		m.fail("the negative value %d is shifted", a.n)
	}
	if op == ir.Left {
		return m.typed(a.n<<count, a.kind)
	}
	return value{int64(uint64(a.n) >> count), a.kind}
}

func unsigned(kind ir.Type) bool {
	return kind == ir.Survivor || kind == ir.LowHalf || kind == ir.Decision
}

// common returns the type of two operands.
func (m *machine) common(a, b value) ir.Type {
	if a.kind != b.kind && a.kind != "" && b.kind != "" {
		m.fail("a %s meets a %s", a.kind, b.kind)
	}
	return cmp.Or(a.kind, b.kind)
}

func (m *machine) assignable(x value, kind ir.Type) value {
	return m.typed(x.n, m.common(value{kind: kind}, x))
}

func (m *machine) typed(n int64, kind ir.Type) value {
	if m.modular && kind == ir.Metric {
		return value{n, kind}
	}
	return value{m.fit(n, kind), kind}
}

// fit cuts an unsigned value to its width, and requires a signed one to be within it.
func (m *machine) fit(n int64, kind ir.Type) int64 {
	bits := m.bits[kind]
	if unsigned(kind) {
		return n & (1<<bits - 1)
	}
	if (quant.Interval{Min: n, Max: n}).Bits() > bits {
		m.fail("%d overflows a %s of %d bits", n, kind, bits)
	}
	return n
}
