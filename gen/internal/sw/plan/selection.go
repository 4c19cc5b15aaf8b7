package plan

import (
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// selection is a running compare-select. It keeps the least of the candidates
// that it is offered, the earliest on a tie, and the words that came with it.
type selection struct {
	b       *builder
	least   ir.Var
	carried []ir.Var
	started bool
}

// newSelection names the variables, which the first candidate declares.
func (b *builder) newSelection(least string, carried ...string) *selection {
	s := &selection{b: b, least: ir.Var(least)}
	for _, name := range carried {
		s.carried = append(s.carried, ir.Var(name))
	}
	return s
}

// open is newSelection for candidates that may come from inside a loop.
func (b *builder) open(least string, carried ...string) *selection {
	s := b.newSelection(least, carried...)
	if b.looped {
		s.offer(ir.Const(quant.Signed(b.metricBits).Max), slices.Repeat([]ir.Expr{ir.Const(0)}, len(carried))...)
	}
	return s
}

func (s *selection) offer(candidate ir.Expr, words ...ir.Expr) {
	if !s.started {
		s.started = true
		s.b.let(string(s.least), s.b.metric(), candidate)
		for i, word := range words {
			s.b.let(string(s.carried[i]), ir.Survivor, word)
		}
		return
	}
	var also []ir.Set
	for i, word := range words {
		also = append(also, ir.Set{Target: s.carried[i], X: word})
	}
	s.b.lower(s.least, candidate, also...)
}

// offerAs first names a candidate that would otherwise be computed twice.
func (s *selection) offerAs(name string, candidate ir.Expr, words ...ir.Expr) {
	if s.started {
		candidate = s.b.share(name, s.b.metric(), candidate)
	}
	s.offer(candidate, words...)
}

func expressions(variables []ir.Var) []ir.Expr {
	list := make([]ir.Expr, len(variables))
	for i, v := range variables {
		list[i] = v
	}
	return list
}
