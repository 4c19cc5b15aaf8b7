package plan

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// Names that the functions around the statements must declare.
const (
	N    ir.Var = "n"
	Live ir.Var = "live" // samples in Soften's window
	Gate ir.Var = "gate" // 1, or 0 once the window lies past the end of the input

	Cur       = "cur"
	Next      = "next"
	Window    = "window"
	Decisions = "dst"
	LLRs      = "llr"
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
	tables     []ir.Table
	stmts      []ir.Stmt
}

func (b *builder) block(body func()) []ir.Stmt {
	outer := b.stmts
	b.stmts = nil
	body()
	inner := b.stmts
	b.stmts = outer
	return inner
}

// metric returns the type of a path's metric.
func (b *builder) metric() ir.Type {
	if b.paired {
		return ir.Pair
	}
	return ir.Metric
}

func (b *builder) emit(s ir.Stmt)      { b.stmts = append(b.stmts, s) }
func (b *builder) comment(text string) { b.emit(ir.Comment(text)) }

func (b *builder) set(target, x ir.Expr) {
	if x != target {
		b.emit(ir.Set{Target: target, X: x})
	}
}

func (b *builder) let(name string, t ir.Type, x ir.Expr) ir.Var {
	b.emit(ir.Let{Name: ir.Var(name), Type: t, X: x})
	return ir.Var(name)
}

// share names x, unless it is a constant or has a name.
func (b *builder) share(name string, t ir.Type, x ir.Expr) ir.Expr {
	switch x.(type) {
	case ir.Const, ir.Var:
		return x
	}
	return b.let(name, t, x)
}

// lower replaces v by x where that is less, and then makes the other
// assignments too. A tie keeps v.
func (b *builder) lower(v ir.Var, x ir.Expr, also ...ir.Set) {
	choice := ir.IfLess{A: x, B: v, Then: append(also, ir.Set{Target: v, X: x})}
	if b.paired {
		choice.A, choice.B = ir.Cast{Type: ir.LowHalf, X: x}, ir.Cast{Type: ir.LowHalf, X: v}
	}
	b.emit(choice)
}

func (b *builder) raise(v ir.Var, x ir.Expr) {
	b.emit(ir.IfLess{A: v, B: x, Then: []ir.Set{{Target: v, X: x}}})
}

// each runs body for every index below count.
func (b *builder) each(index ir.Var, count int, body func(i ir.Expr)) {
	if b.looped {
		b.emit(ir.For{Index: index, From: ir.Const(0), To: ir.Const(count), Body: b.block(func() { body(index) })})
		return
	}
	for i := range count {
		body(ir.Const(i))
	}
}

// lookup returns values[index], from a table unless the index is constant.
func (b *builder) lookup(t ir.Table, index ir.Expr) ir.Expr {
	if i, ok := index.(ir.Const); ok {
		return ir.Const(t.Values[i])
	}
	if !slices.ContainsFunc(b.tables, func(other ir.Table) bool { return other.Name == t.Name }) {
		b.tables = append(b.tables, t)
	}
	return ir.Array{Name: t.Name, Static: true}.At(index)
}

// numbered names a variable after its index, or in a loop after its position.
func numbered(name string, index ir.Expr, position int) string {
	if i, ok := index.(ir.Const); ok {
		position = int(i)
	}
	return fmt.Sprint(name, position)
}

// contest finds the least of several metrics, the earliest winning a tie, and
// the survivor words that go with it.
type contest struct {
	b       *builder
	least   ir.Var
	prizes  []ir.Var
	started bool
}

// open starts a contest whose offers may come from inside a loop.
func (b *builder) open(least ir.Var, prizes ...ir.Var) *contest {
	c := &contest{b: b, least: least, prizes: prizes}
	if b.looped {
		c.offer(ir.Const(quant.Signed(b.metricBits).Max), slices.Repeat([]ir.Expr{ir.Const(0)}, len(prizes))...)
	}
	return c
}

func (c *contest) offer(metric ir.Expr, prizes ...ir.Expr) {
	if !c.started {
		c.started = true
		c.b.let(string(c.least), c.b.metric(), metric)
		for i, prize := range prizes {
			c.b.let(string(c.prizes[i]), ir.Survivor, prize)
		}
		return
	}
	var also []ir.Set
	for i, prize := range prizes {
		also = append(also, ir.Set{Target: c.prizes[i], X: prize})
	}
	c.b.lower(c.least, metric, also...)
}
