package plan

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/code"
	"github.com/cse-gen/cse-gen/quant"
)

// Names that the functions around the statements must declare.
const (
	N    code.Var = "n"
	Live code.Var = "live" // samples in Soften's window
	Gate code.Var = "gate" // 1, or 0 once the window lies past the end of the input

	Cur       = "cur"
	Next      = "next"
	Window    = "window"
	Decisions = "dst"
	Ratios    = "llr"
)

// Fields of a trellis.
const (
	Metrics = "metrics"
	Paths   = "paths"
	Floor   = "floor"
	Lagging = "lagging"
)

// builder collects statements. The same calls give straight-line code with
// constants folded in, or loops over tables.
type builder struct {
	d      *quant.Detector
	looped bool
	// paired is set where a metric shares its word with its survivor.
	paired     bool
	metricBits int
	tables     []code.Table
	stmts      []code.Stmt
}

func (b *builder) block(body func()) []code.Stmt {
	outer := b.stmts
	b.stmts = nil
	body()
	inner := b.stmts
	b.stmts = outer
	return inner
}

// metric returns the type of a path's metric.
func (b *builder) metric() code.Type {
	if b.paired {
		return code.Pair
	}
	return code.Metric
}

func (b *builder) emit(s code.Stmt)    { b.stmts = append(b.stmts, s) }
func (b *builder) comment(text string) { b.emit(code.Comment(text)) }

func (b *builder) set(target, x code.Expr) {
	if x != target {
		b.emit(code.Set{Target: target, X: x})
	}
}

func (b *builder) let(name string, t code.Type, x code.Expr) code.Var {
	b.emit(code.Let{Name: code.Var(name), Type: t, X: x})
	return code.Var(name)
}

// share names x, unless it is a constant or has a name.
func (b *builder) share(name string, t code.Type, x code.Expr) code.Expr {
	switch x.(type) {
	case code.Const, code.Var:
		return x
	}
	return b.let(name, t, x)
}

// lower replaces v by x where that is less, and then makes the other
// assignments too. A tie keeps v.
func (b *builder) lower(v code.Var, x code.Expr, also ...code.Set) {
	choice := code.IfLess{A: x, B: v, Then: append(also, code.Set{Target: v, X: x})}
	if b.paired {
		choice.A, choice.B = code.Cast{Type: code.LowHalf, X: x}, code.Cast{Type: code.LowHalf, X: v}
	}
	b.emit(choice)
}

func (b *builder) raise(v code.Var, x code.Expr) {
	b.emit(code.IfLess{A: v, B: x, Then: []code.Set{{Target: v, X: x}}})
}

// each runs body for every index below count.
func (b *builder) each(index code.Var, count int, body func(i code.Expr)) {
	if b.looped {
		b.emit(code.For{Index: index, From: code.Const(0), To: code.Const(count), Body: b.block(func() { body(index) })})
		return
	}
	for i := range count {
		body(code.Const(i))
	}
}

// lookup returns values[index], from a table unless the index is constant.
func (b *builder) lookup(t code.Table, index code.Expr) code.Expr {
	if i, ok := index.(code.Const); ok {
		return code.Const(t.Values[i])
	}
	if !slices.ContainsFunc(b.tables, func(other code.Table) bool { return other.Name == t.Name }) {
		b.tables = append(b.tables, t)
	}
	return code.Array{Name: t.Name, Static: true}.At(index)
}

// numbered names a variable after its index, or in a loop after its position.
func numbered(name string, index code.Expr, position int) string {
	if i, ok := index.(code.Const); ok {
		position = int(i)
	}
	return fmt.Sprint(name, position)
}

// contest finds the least of several metrics, the earliest winning a tie, and
// the survivor words that go with it.
type contest struct {
	b       *builder
	least   code.Var
	prizes  []code.Var
	started bool
}

// open starts a contest whose offers may come from inside a loop.
func (b *builder) open(least code.Var, prizes ...code.Var) *contest {
	c := &contest{b: b, least: least, prizes: prizes}
	if b.looped {
		c.offer(code.Const(quant.Signed(b.metricBits).Max), slices.Repeat([]code.Expr{code.Const(0)}, len(prizes))...)
	}
	return c
}

func (c *contest) offer(metric code.Expr, prizes ...code.Expr) {
	if !c.started {
		c.started = true
		c.b.let(string(c.least), c.b.metric(), metric)
		for i, prize := range prizes {
			c.b.let(string(c.prizes[i]), code.Survivor, prize)
		}
		return
	}
	var also []code.Set
	for i, prize := range prizes {
		also = append(also, code.Set{Target: c.prizes[i], X: prize})
	}
	c.b.lower(c.least, metric, also...)
}
