package plan

import "github.com/cse-gen/cse-gen/gen/internal/sw/ir"

// path is the survivor of a state: its metric, and the words of its symbols
// where those are apart from the metric.
type path struct {
	state, metric ir.Expr
	words         []ir.Expr
	// slot is the state's place among the sources of its butterfly.
	slot int
}

// name names a variable that belongs to the path.
func (p path) name(name string) string { return numbered(name, p.state, p.slot) }

// acsUnit is a form of add-compare-select. All forms make the same choices.
type acsUnit interface {
	// leave emits what the branches that extend source j of a butterfly share.
	leave(j int, from path) source
	// enter selects among the branches into state i of a butterfly. It returns
	// the newest symbol of the path that is kept.
	enter(state ir.Expr, i int, sources []source, kept *selection) (newest ir.Expr)
}

// source is a path, ready to be extended.
type source struct {
	path
	cost branchCost
}

// step emits add-compare-select, the survivors and the decision.
func (b *builder) step(survivors recorder) {
	t, acs := b.trellis, b.newACS()
	best := b.open("best", "bestPath")
	b.eachButterfly(func(f butterfly) {
		b.comment("The predecessors of the states below.")
		sources := make([]source, len(f.sources))
		for j, state := range f.sources {
			sources[j] = acs.leave(j, survivors.leave(b, state, j))
		}
		for i, state := range f.states {
			b.comment(t.describe(state, i))
			kept := b.newSelection(numbered("metric", state, i), wordNames(numbered("path", state, i), len(sources[0].words))...)
			oldest := survivors.enter(b, state, acs.enter(state, i, sources, kept), kept)
			if t.States == 1 {
				best.least, best.carried = kept.least, oldest
			} else {
				best.offer(kept.least, expressions(oldest)...)
			}
		}
	})

	b.comment("The decision is the oldest symbol on the survivor of the best state.")
	if b.centre != nil {
		b.set(ir.Array{Owner: Next, Name: Floor}.At(ir.Const(0)), best.least)
	}
	b.set(ir.Array{Name: Decisions}.At(N), ir.Cast{Type: ir.Decision, X: survivors.oldest(b, best)})
}

// newACS emits what a whole step shares, for the fastest form that applies.
func (b *builder) newACS() acsUnit {
	if b.separable() {
		return b.newSeparableACS()
	}
	return b.newGeneralACS()
}

// centring holds the constants that move the candidates, and the new metrics,
// from a least metric of 0 to the middle of a narrow word.
type centring struct{ candidates, metrics int64 }

// normalization returns what a step adds to each metric before it compares and
// after. With centring, that takes off the least metric of the step before.
func (b *builder) normalization() (before, after ir.Expr) {
	if b.centre == nil {
		return ir.Const(0), ir.Const(0)
	}
	least := ir.Array{Owner: Cur, Name: Floor}.At(ir.Const(0))
	return b.let("norm", b.metric(), ir.Sub(ir.Const(b.centre.candidates), least)), ir.Const(b.centre.metrics - b.centre.candidates)
}

// generalACS takes any costs on any trellis:
//
//	metric'[s] = min over branches b into s of metric[from(b)] + cost(b).
type generalACS struct {
	b             *builder
	costs         stateCosts
	before, after ir.Expr
}

func (b *builder) newGeneralACS() generalACS {
	u := generalACS{b: b, costs: b.costs.at(b, N)}
	u.before, u.after = b.normalization()
	return u
}

func (u generalACS) leave(j int, from path) source {
	from.metric = u.b.let(numbered("from", from.state, j), u.b.metric(), ir.Add(from.metric, u.before))
	return source{from, u.costs(from)}
}

// enter settles parallel branches first, so that a survivor moves once for each source.
func (u generalACS) enter(state ir.Expr, i int, sources []source, kept *selection) ir.Expr {
	b, symbols := u.b, u.b.trellis.symbols[i]
	var newest ir.Expr = ir.Const(symbols[0])
	if len(symbols) > 1 {
		symbol := ir.Var(numbered("newest", state, i))
		newest, kept.carried = symbol, append(kept.carried, symbol)
	}
	for j, from := range sources {
		if len(symbols) == 1 {
			kept.offerAs(b.branchName("candidate", from.state, j, symbols[0]), from.cost(from.metric, symbols[0]), from.words...)
			continue
		}
		parallel := b.newSelection(b.branchName("candidate", from.state, j, symbols[0]), b.branchName("symbol", from.state, j, symbols[0]))
		for _, a := range symbols {
			parallel.offerAs(b.branchName("candidate", from.state, j, a), from.cost(from.metric, a), ir.Const(a))
		}
		kept.offer(parallel.least, append(from.words[:len(from.words):len(from.words)], parallel.carried[0])...)
	}
	b.set(kept.least, ir.Add(kept.least, u.after))
	return newest
}
