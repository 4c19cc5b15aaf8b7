package plan

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/code"
	"github.com/cse-gen/cse-gen/quant"
)

// split is the branch table with the cost of each state's first branch taken
// out, to be added after the choice. A weight is linear in the symbols, so what
// is left of it depends on the oldest symbol alone.
type split struct {
	leads  []quant.Int // by oldest symbol
	extras []int64     // by branch
}

func splitTable(d *quant.Detector) split {
	var s split
	states := d.States()
	for b, w := range d.Weights {
		if b%states == 0 {
			s.leads = append(s.leads, quant.Int{Re: w.Re - d.Weights[0].Re, Im: w.Im - d.Weights[0].Im})
		}
		s.extras = append(s.extras, d.Offsets[b]-d.Offsets[b%states])
	}
	return s
}

// centring makes a step subtract the least metric of the step before, and
// moves the candidates and the new metrics to the middle of a narrow word.
type centring struct{ candidates, metrics int64 }

// source is the end of a branch that the states of a group share.
type source struct {
	metric code.Expr
	// path is the survivor's words, and in a trellis of one state the symbol.
	path []code.Expr
}

// step emits add-compare-select, the survivors and the decision.
func (b *builder) step(packing Survivors, centre *centring) {
	d, t, table := b.d, butterfliesOf(b.d), splitTable(b.d)
	extras := code.Table{Name: "extras", Doc: "each branch's offset less that of the first branch into its state", Values: table.extras}
	bases := code.Table{Name: "bases", Doc: "the offset of the first branch into each state", Values: d.Offsets[:t.states]}

	z := b.weigh(N, "slopes", "the weight of the first branch into each state", d.Weights[:t.states])
	var lift, drop code.Expr = code.Const(0), code.Const(0)
	if centre != nil {
		floor := code.Array{Owner: Cur, Name: Floor}.At(code.Const(0))
		lift = b.let("lift", code.Metric, code.Sub(code.Const(centre.candidates), floor))
		drop = code.Const(centre.metrics - centre.candidates)
	}
	leads := make([]code.Expr, t.symbols)
	for j, weight := range table.leads {
		leads[j] = b.share(fmt.Sprint("lead", j), code.Metric, z.addWeight(lift, weight))
	}

	oldWord, oldShift := packing.place(d.Depth - 1)
	best := b.open("best", "winner")
	b.each("group", t.groups, func(group code.Expr) {
		sources := b.sources(t, group, leads, packing)
		for a := range t.fan {
			s := t.state(group, a)
			b.comment(t.describe(s, a))
			kept := &contest{b: b, least: code.Var(numbered("metric", s, a))}
			for i := range sources[0].path {
				kept.prizes = append(kept.prizes, code.Var(numbered("path", s, a)+wordSuffix(i, len(sources[0].path))))
			}
			kept.offer(sources[0].metric, sources[0].path...)
			for j := 1; j < t.symbols; j++ {
				branch := t.branch(group, j, a)
				candidate := code.Add(sources[j].metric, b.lookup(extras, branch))
				kept.offer(b.share(numbered("branch", branch, j*t.fan+a), code.Metric, candidate), sources[j].path...)
			}
			total := code.Add(z.add(kept.least, s), code.Add(b.lookup(bases, s), drop))
			if total != kept.least {
				b.set(kept.least, total)
			}
			b.set(code.Array{Owner: Next, Name: Metrics}.At(s), kept.least)
			b.extend(s, a, kept.prizes, packing)
			if t.states == 1 {
				best.least, best.prizes = kept.least, kept.prizes[oldWord:]
			} else {
				best.offer(kept.least, kept.prizes[oldWord])
			}
		}
	})

	b.comment("The decision is the oldest symbol of the cheapest state.")
	if centre != nil {
		b.set(code.Array{Owner: Next, Name: Floor}.At(code.Const(0)), best.least)
	}
	digit := code.Binary{Op: code.Mask, A: code.Shift(best.prizes[0], code.Right, oldShift), B: code.Const(1<<packing.DigitBits - 1)}
	b.set(code.Array{Name: Decisions}.At(N), code.Cast{Type: code.Decision, X: digit})
}

func (b *builder) sources(t butterflies, group code.Expr, leads []code.Expr, packing Survivors) []source {
	b.comment("The states that the next branches leave.")
	sources := make([]source, t.symbols)
	for j := range sources {
		p := t.source(group, j)
		name := p
		if t.states == 1 {
			name = code.Const(j)
		}
		metric := code.Add(code.Array{Owner: Cur, Name: Metrics}.At(p), leads[j])
		sources[j].metric = b.let(numbered("from", name, j), code.Metric, metric)
		for word := range packing.Words {
			path := code.Array{Owner: Cur, Name: Paths, Row: code.Const(word)}.At(p)
			sources[j].path = append(sources[j].path, b.let(numbered("past", name, j)+wordSuffix(word, packing.Words), code.Survivor, path))
		}
		if t.states == 1 {
			sources[j].path = append(sources[j].path, code.Const(j))
		}
	}
	return sources
}

// extend stores the survivor of state s, one symbol longer.
func (b *builder) extend(s code.Expr, newest int, path []code.Var, packing Survivors) {
	var symbol code.Expr = code.Const(newest)
	if len(path) > packing.Words {
		symbol = path[packing.Words]
	}
	word := code.Add(code.Shift(path[packing.Words-1], code.Left, packing.DigitBits), symbol)
	for i := range packing.Words {
		b.set(code.Array{Owner: Next, Name: Paths, Row: code.Const(i)}.At(s), word)
		word = path[i]
	}
}

func wordSuffix(word, words int) string {
	if words == 1 {
		return ""
	}
	return fmt.Sprint("w", word)
}
