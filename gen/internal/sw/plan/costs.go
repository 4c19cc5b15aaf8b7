package plan

import (
	"fmt"
	"strings"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// maxShared is the most products that are kept for a whole step. More would
// cost more in spilled registers than they save.
const maxShared = 8

// weigher multiplies one sample by a list of weights.
type weigher struct {
	b      *builder
	z      []ir.Expr
	tables []ir.Table
	// shared holds products by axis and magnitude of the weight.
	shared map[[2]int64]ir.Expr
}

// weigh loads the sample at an index. If the weights have few magnitudes, it
// computes each product once.
func (b *builder) weigh(index ir.Expr, name, doc string, weights []quant.Int) *weigher {
	w := &weigher{b: b, shared: map[[2]int64]ir.Expr{}}
	for i, axis := range axesRead(b.d) {
		suffix := axisSuffix(b.d, axis.Index)
		z := b.let("z"+suffix, b.metric(), ir.Cast{Type: b.metric(), X: ir.Array{Name: axis.Name}.At(index)})
		table := ir.Table{Name: name + suffix, Doc: doc}
		for _, weight := range weights {
			table.Values = append(table.Values, part(weight, axis.Index))
		}
		w.z, w.tables = append(w.z, z), append(w.tables, table)
		if sizes := magnitudes(table.Values); !b.looped && len(sizes) <= maxShared/b.d.Axes() && len(sizes) < len(weights) {
			for _, size := range sizes {
				w.shared[[2]int64{int64(i), size}] = b.share(fmt.Sprintf("%sx%d", z, size), b.metric(), ir.Mul(ir.Const(size), z))
			}
		}
	}
	return w
}

// add returns x + weights[index]·z.
func (w *weigher) add(x, index ir.Expr) ir.Expr {
	for i, table := range w.tables {
		x = ir.Add(x, w.times(i, w.b.lookup(table, index)))
	}
	return x
}

// addWeight returns x + weight·z.
func (w *weigher) addWeight(x ir.Expr, weight quant.Int) ir.Expr {
	for i, axis := range axesRead(w.b.d) {
		x = ir.Add(x, w.times(i, ir.Const(part(weight, axis.Index))))
	}
	return x
}

func (w *weigher) times(i int, weight ir.Expr) ir.Expr {
	if k, ok := weight.(ir.Const); ok {
		if product, ok := w.shared[[2]int64{int64(i), abs(int64(k))}]; ok {
			return ir.Mul(k/max(k, -k), product)
		}
	}
	return ir.Mul(weight, w.z[i])
}

// butterflies splits the trellis into groups of states that share their
// predecessors. Branch j into a state is the one whose oldest symbol is j.
type butterflies struct{ states, symbols, fan, groups int }

func butterfliesOf(d *quant.Detector) butterflies {
	fan := min(d.Symbols(), d.States())
	return butterflies{d.States(), d.Symbols(), fan, d.States() / fan}
}

func (t butterflies) source(group ir.Expr, j int) ir.Expr {
	return ir.Add(group, ir.Const(j*t.states/t.symbols))
}

// sourceName names a variable that belongs to a source.
func (t butterflies) sourceName(name string, group ir.Expr, j int) string {
	if t.states == 1 {
		return fmt.Sprint(name, j)
	}
	return numbered(name, t.source(group, j), j)
}

// state returns the member of a group whose newest symbol is a.
func (t butterflies) state(group ir.Expr, a int) ir.Expr { return t.branch(group, 0, a) }

func (t butterflies) branch(group ir.Expr, j, a int) ir.Expr {
	return ir.Add(ir.Mul(ir.Const(t.fan), group), ir.Const(j*t.states+a))
}

// describe labels a state with its symbols and its branches.
func (t butterflies) describe(state ir.Expr, a int) string {
	s, ok := state.(ir.Const)
	if !ok {
		return fmt.Sprintf("The state whose newest symbol is %d.", a)
	}
	if t.states == 1 {
		return "The only state. Branch b is symbol b."
	}
	var symbols, branches []string
	for unit := 1; unit < t.states; unit *= t.symbols {
		symbols = append(symbols, fmt.Sprint(int(s)/unit%t.symbols))
	}
	for j := range t.symbols {
		branches = append(branches, fmt.Sprint(j*t.states+int(s)))
	}
	return fmt.Sprintf("State %d: symbols %s, newest first; branches %s.", s, strings.Join(symbols, " "), strings.Join(branches, " "))
}
