package plan

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// leadWeights returns, for each oldest symbol, what it adds to the weight of a
// branch. A weight is linear in the symbols, so that is the same for all states.
func leadWeights(d *quant.Detector) []quant.Int {
	var leads []quant.Int
	for b := 0; b < len(d.Weights); b += d.States() {
		leads = append(leads, quant.Int{Re: d.Weights[b].Re - d.Weights[0].Re, Im: d.Weights[b].Im - d.Weights[0].Im})
	}
	return leads
}

// offsetSteps returns each branch's offset less that of the next branch into its
// state. A metric that gains these one by one can be compared with each source
// as it stands, which needs no register for a candidate.
func offsetSteps(d *quant.Detector) ir.Table {
	steps := slices.Clone(d.Offsets)
	for b, next := range d.Offsets[d.States():] {
		steps[b] -= next
	}
	return ir.Table{Name: "steps", Doc: "each branch's offset less that of the next branch into its state", Values: steps}
}

// centring makes a step subtract the least metric of the step before, and
// moves the candidates and the new metrics to the middle of a narrow word.
type centring struct{ candidates, metrics int64 }

// path is a metric and the words that follow it through each choice.
type path struct {
	metric ir.Expr
	words  []ir.Expr
}

// step emits add-compare-select, the survivors and the decision.
func (b *builder) step(survivors recorder, centre *centring) {
	d, t, steps := b.d, butterfliesOf(b.d), offsetSteps(b.d)
	z := b.weigh(N, "slopes", "the weight of the first branch into each state", d.Weights[:t.states])
	var lift, drop ir.Expr = ir.Const(0), ir.Const(0)
	if centre != nil {
		floor := ir.Array{Owner: Cur, Name: Floor}.At(ir.Const(0))
		lift = b.let("lift", b.metric(), ir.Sub(ir.Const(centre.candidates), floor))
		drop = ir.Const(centre.metrics - centre.candidates)
	}
	leads := make([]ir.Expr, t.symbols)
	for j, weight := range leadWeights(d) {
		leads[j] = b.share(fmt.Sprint("lead", j), b.metric(), z.addWeight(lift, weight))
	}

	best := b.open("best", "winner")
	b.each("group", t.groups, func(group ir.Expr) {
		b.comment("The states that the next branches leave.")
		sources := make([]path, t.symbols)
		for j := range sources {
			sources[j] = survivors.leave(b, group, j)
			sources[j].metric = b.let(t.sourceName("from", group, j), b.metric(), ir.Add(sources[j].metric, leads[j]))
		}
		for a := range t.fan {
			s := t.state(group, a)
			b.comment(t.describe(s, a))
			kept := &contest{b: b, least: ir.Var(numbered("metric", s, a))}
			for i := range sources[0].words {
				kept.prizes = append(kept.prizes, ir.Var(numbered("path", s, a)+wordSuffix(i, len(sources[0].words))))
			}
			kept.offer(ir.Add(sources[0].metric, b.lookup(steps, s)), sources[0].words...)
			for j := 1; j < t.symbols; j++ {
				kept.offer(sources[j].metric, sources[j].words...)
				step := b.lookup(steps, t.branch(group, j, a))
				if j < t.symbols-1 {
					b.set(kept.least, ir.Add(kept.least, step))
				} else {
					b.set(kept.least, ir.Add(z.add(kept.least, s), ir.Add(step, drop)))
				}
			}
			oldest := survivors.enter(b, s, a, kept)
			if t.states == 1 {
				best.least, best.prizes = kept.least, []ir.Var{oldest[0].(ir.Var)}
			} else {
				best.offer(kept.least, oldest...)
			}
		}
	})

	b.comment("The decision is the oldest symbol of the cheapest state.")
	if centre != nil {
		b.set(ir.Array{Owner: Next, Name: Floor}.At(ir.Const(0)), best.least)
	}
	b.set(ir.Array{Name: Decisions}.At(N), ir.Cast{Type: ir.Decision, X: survivors.oldest(b, best)})
}
