package plan

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// butterflies is the edge list, grouped. A butterfly is a run of states with
// the same predecessors, together with all branches that leave those. Taking
// predecessors and then symbols in ascending order is the order of the tie rule.
type butterflies struct {
	*quant.Trellis
	// sources[g] and states[g] are the two sides of butterfly g. Butterflies may
	// differ in their number of sources.
	sources, states [][]int
	// symbols[i] lead from each source to state i of its butterfly. Where there
	// are several, their branches are parallel.
	symbols [][]int
}

var errNoButterflies = errors.New("the trellis is not made of butterflies, as one whose states are classes of symbols is")

func findButterflies(t *quant.Trellis) (butterflies, error) {
	all := butterflies{Trellis: t}
	for s, into := range t.Into {
		sources, symbols, complete := product(t, into)
		if !complete {
			return all, errNoButterflies
		}
		if s == 0 || !slices.Equal(sources, all.sources[len(all.sources)-1]) {
			all.sources, all.states = append(all.sources, sources), append(all.states, nil)
		}
		g := len(all.sources) - 1
		if i := len(all.states[g]); g == 0 {
			all.symbols = append(all.symbols, symbols)
		} else if i >= len(all.symbols) || !slices.Equal(symbols, all.symbols[i]) {
			return all, errNoButterflies
		}
		all.states[g] = append(all.states[g], s)
	}
	if len(all.sources)*len(all.symbols) != t.States || len(slices.Concat(all.symbols...)) != t.Symbols {
		return all, errNoButterflies
	}
	return all, nil
}

// product returns the states that some edges leave and the symbols on them, and
// whether the edges are every pair of the two.
func product(t *quant.Trellis, edges []int) (sources, symbols []int, complete bool) {
	for _, b := range edges {
		sources, symbols = append(sources, t.Edges[b].From), append(symbols, t.Edges[b].Symbol)
	}
	slices.Sort(symbols)
	sources, symbols = slices.Compact(sources), slices.Compact(symbols)
	return sources, symbols, len(edges) > 0 && len(edges) == len(sources)*len(symbols)
}

// parallel reports whether two branches join the same two states. If none do,
// a state names its newest symbol.
func (t butterflies) parallel() bool { return len(t.symbols) < t.Symbols }

// branch returns the number of the edge on which a symbol leaves a state.
func (t butterflies) branch(source ir.Expr, symbol int) ir.Expr {
	size := ir.Const(t.Symbols)
	if sum, ok := source.(ir.Binary); ok && sum.Op == ir.Plus {
		// M·(g + c) + a prints as M·g + one constant.
		return ir.Add(ir.Mul(size, sum.A), ir.Add(ir.Mul(size, sum.B), ir.Const(symbol)))
	}
	return ir.Add(ir.Mul(size, source), ir.Const(symbol))
}

// butterfly is one of the butterflies, as constants or as functions of a loop's index.
type butterfly struct{ sources, states []ir.Expr }

// eachButterfly runs body for every butterfly, the lowest states first.
func (b *builder) eachButterfly(body func(butterfly)) {
	b.each("group", len(b.trellis.states), func(g ir.Expr) {
		body(butterfly{
			sources: b.row("predecessors", "the states that each butterfly leaves", b.trellis.sources, g),
			states:  b.row("successors", "the states that each butterfly enters", b.trellis.states, g),
		})
	})
}

// row returns rows[g]. In a loop, short rows repeat their last entry, which
// changes no minimum, and a column that rises evenly needs no table.
func (b *builder) row(name, doc string, rows [][]int, g ir.Expr) []ir.Expr {
	var row []ir.Expr
	if g, ok := g.(ir.Const); ok {
		for _, entry := range rows[g] {
			row = append(row, ir.Const(entry))
		}
		return row
	}
	width := len(slices.MaxFunc(rows, func(x, y []int) int { return len(x) - len(y) }))
	table, columns := constants{Name: name, Doc: doc}, make([][]int64, width)
	for _, entries := range rows {
		for i := range columns {
			entry := int64(entries[min(i, len(entries)-1)])
			table.Values, columns[i] = append(table.Values, entry), append(columns[i], entry)
		}
	}
	for i, column := range columns {
		if stride, even := strideOf(column); even {
			row = append(row, ir.Add(ir.Mul(ir.Const(stride), g), ir.Const(column[0])))
		} else {
			row = append(row, table.at(b, ir.Add(ir.Mul(ir.Const(width), g), ir.Const(i))))
		}
	}
	return row
}

// strideOf reports whether values[i] = values[0] + stride·i, with stride ≥ 0.
func strideOf(values []int64) (stride int64, even bool) {
	stride = values[min(1, len(values)-1)] - values[0]
	for i, v := range values {
		if v != values[0]+stride*int64(i) {
			return 0, false
		}
	}
	return stride, stride >= 0
}

// describe labels state i of a butterfly with its symbols and its branches.
func (t butterflies) describe(state ir.Expr, i int) string {
	s, ok := state.(ir.Const)
	switch {
	case !ok:
		return fmt.Sprintf("The state whose newest symbol is %s.", join(t.symbols[i], " or "))
	case t.States == 1:
		return "The only state. Branch b is symbol b."
	}
	ages := make([]string, t.Ages())
	for age := range ages {
		ages[age] = join(t.Members(int(s), age), "|")
	}
	return fmt.Sprintf("State %d: symbols %s, newest first; branches %s.", s, strings.Join(ages, " "), join(t.Into[s], " "))
}

func join(numbers []int, separator string) string {
	words := make([]string, len(numbers))
	for i, n := range numbers {
		words[i] = fmt.Sprint(n)
	}
	return strings.Join(words, separator)
}
