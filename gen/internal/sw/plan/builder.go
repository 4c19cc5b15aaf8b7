package plan

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// Names that the functions around the statements must declare.
const (
	N    ir.Var = "n"
	Live ir.Var = "live" // samples in SoftOutput's window
	Gate ir.Var = "gate" // 1, or 0 once the window lies past the end of the input

	Cur       = "cur"
	Next      = "next"
	Window    = "window"
	Decisions = "dst"
	LLRs      = "llr"
)

// Fields of a trellis.
const (
	Metrics = "metrics" // the path metrics
	Paths   = "paths"   // the survivors
	Floor   = "floor"   // the least path metric, kept only in lanes
	Lagging = "lagging" // the forward metrics of soft output, Lag steps behind
	Costs   = "costs"   // with StoresCosts, a row of branch costs for each of those steps
)

// builder collects statements. The same calls give straight-line code with
// constants folded in, or loops over tables.
type builder struct {
	d       *quant.Detector
	trellis butterflies
	// costs are those of a step, and replayed those that soft output goes back over.
	costs, replayed costModel
	bounds          bounds
	// paths is the zero value for a branch table, and else the same as bounds.
	paths     pathBounds
	survivors Survivors
	// lookupBits limits the index of a table of feedback.
	lookupBits int
	// newest is what the index of a step's own sample has beyond N.
	newest int
	looped bool
	// paired is set where a metric shares its word with its survivor.
	paired bool
	// steering is set where Penalties join the costs.
	steering *Steering
	// loadedReads counts, in lanes, the entries of each Field up to the last that is read.
	loadedReads map[loaded]int
	// centre is set where each step normalizes the metrics.
	centre     *centring
	metricBits int
	tables     []ir.Table
	stmts      []ir.Stmt
}

// newBuilder returns a builder of straight-line code for a detector's trellis.
func newBuilder(d *quant.Detector) (*builder, error) {
	t, err := findButterflies(d.Trellis())
	b := &builder{d: d, trellis: t, costs: costsOf(d), bounds: d}
	if model, ok := b.costs.(pathModel); ok {
		b.paths = model.bounds()
		b.bounds = b.paths
	}
	b.replayed = b.costs
	return b, err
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

func (b *builder) inLanes() bool { return b.centre != nil }

// widen converts a Metric to the type of a path's metric.
func (b *builder) widen(x ir.Expr) ir.Expr {
	if b.paired {
		return ir.Cast{Type: ir.Pair, X: x}
	}
	return x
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
		b.loop(index, count, body)
		return
	}
	for i := range count {
		body(ir.Const(i))
	}
}

// loop is each that never unrolls.
func (b *builder) loop(index ir.Var, count int, body func(i ir.Expr)) {
	b.emit(ir.For{Index: index, From: ir.Const(0), To: ir.Const(count), Body: b.block(func() { body(index) })})
}

// numbered names a variable after its index, or in a loop after its position.
func numbered(name string, index ir.Expr, position int) string {
	if i, ok := index.(ir.Const); ok {
		position = int(i)
	}
	return fmt.Sprint(name, position)
}

// branchName names a variable after the branch on which a symbol leaves source j.
func (b *builder) branchName(name string, source ir.Expr, j, symbol int) string {
	return numbered(name, b.trellis.branch(source, symbol), j*b.trellis.Symbols+symbol)
}
