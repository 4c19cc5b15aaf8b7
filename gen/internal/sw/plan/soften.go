package plan

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
)

// soften emits the max-log ratios of the oldest symbol in the branches of the
// step at samples[0]. The lagging metrics are the cheapest paths before that
// step, and a backward pass over samples[1:live] gives the cheapest after it.
// It stores the lagging metrics of the next step in the trellis named out.
func (b *builder) soften(live, gate ir.Expr, out string) {
	t := butterfliesOf(b.d)
	after := b.backward(t, live)

	b.comment("The cheapest path through each value of the oldest symbol.")
	cost := b.branchCosts(ir.Const(0), gate)
	through := make([]*contest, t.symbols)
	for j := range through {
		through[j] = b.open(ir.Var(fmt.Sprint("through", j)))
	}
	floor := b.open("floor")
	ahead := b.bank(1)
	b.each("group", t.groups, func(group ir.Expr) {
		for a := range t.fan {
			s := t.state(group, a)
			b.comment(t.describe(s, a))
			kept := &contest{b: b, least: ir.Var(numbered("lag", s, a))}
			for j := range t.symbols {
				branch := t.branch(group, j, a)
				before := ir.Array{Owner: Cur, Name: Lagging}.At(t.source(group, j))
				entered := b.let(numbered("enter", branch, j*t.fan+a), ir.Metric, cost(before, branch))
				kept.offer(entered)
				through[j].offer(b.share(numbered("whole", branch, j*t.fan+a), ir.Metric, ir.Add(entered, after(s))))
			}
			ahead.keep(s, kept.least)
			floor.offer(kept.least)
		}
	})
	b.comment("Move the lagging metrics on.")
	b.each("s", t.states, func(s ir.Expr) {
		b.set(ir.Array{Owner: out, Name: Lagging}.At(s), ir.Sub(ahead.at(s), floor.least))
	})
	for bit := range b.d.Ratios() {
		b.ratio(bit, through)
	}
}

// backward returns the cheapest way from each state to the end of the window.
func (b *builder) backward(t butterflies, live ir.Expr) func(s ir.Expr) ir.Expr {
	if t.states == 1 {
		return func(ir.Expr) ir.Expr { return ir.Const(0) }
	}
	b.comment("The cheapest way from each state to the newest sample.")
	after := b.bank(0)
	b.each("s", t.states, func(s ir.Expr) {
		var zero ir.Expr = ir.Const(0)
		if !b.looped {
			zero = b.let(numbered("after", s, 0), ir.Metric, zero)
		}
		after.keep(s, zero)
	})
	const k = ir.Var("k")
	b.emit(ir.For{Index: k, From: ir.Const(1), To: live, Down: true, Body: b.block(func() {
		cost := b.branchCosts(k, ir.Const(1))
		earlier := b.bank(1)
		b.each("group", t.groups, func(group ir.Expr) {
			for j := range t.symbols {
				p := t.source(group, j)
				kept := &contest{b: b, least: ir.Var(numbered("leave", p, j))}
				kept.offer(cost(after.at(t.state(group, 0)), t.branch(group, j, 0)))
				for a := 1; a < t.fan; a++ {
					branch := t.branch(group, j, a)
					kept.offer(b.share(numbered("onward", branch, j*t.fan+a), ir.Metric, cost(after.at(t.state(group, a)), branch)))
				}
				earlier.keep(p, kept.least)
			}
		})
		b.each("s", t.states, func(s ir.Expr) { b.set(after.at(s), earlier.at(s)) })
	})})
	return after.at
}

// branchCosts returns a function that adds gate times a branch's cost to x.
func (b *builder) branchCosts(sample, gate ir.Expr) func(x, branch ir.Expr) ir.Expr {
	z := b.weigh(sample, "weights", "the weight of each branch", b.d.Weights)
	offsets := ir.Table{Name: "offsets", Doc: "the offset of each branch", Values: b.d.Offsets}
	return func(x, branch ir.Expr) ir.Expr {
		if gate == ir.Const(1) {
			return ir.Add(z.add(x, branch), b.lookup(offsets, branch))
		}
		return ir.Add(x, ir.Mul(gate, ir.Add(z.add(ir.Const(0), branch), b.lookup(offsets, branch))))
	}
}

// ratio scales the lead of one value of a bit over the other.
func (b *builder) ratio(bit int, through []*contest) {
	b.comment(fmt.Sprintf("Bit %d.", bit))
	var sides [2]*contest
	for value, name := range []string{"zero", "one"} {
		sides[value] = &contest{b: b, least: ir.Var(fmt.Sprint(name, bit))}
		for j, path := range through {
			if b.d.Signal.Label(j)>>bit&1 == value {
				sides[value].offer(path.least)
			}
		}
	}
	var sizes [2]ir.Var
	for value, name := range []string{"forZero", "forOne"} {
		size := b.let(fmt.Sprint(name, bit), ir.Metric, ir.Sub(sides[1-value].least, sides[value].least))
		b.raise(size, ir.Const(0))
		b.set(size, ir.Shift(size, ir.Right, min(b.d.LLRShift, b.metricBits-1)))
		b.lower(size, ir.Const(1<<(b.d.SoftBits-1)-1))
		sizes[value] = size
	}
	b.set(ir.Array{Name: LLRs}.At(ir.Const(bit)), ir.Cast{Type: ir.LLR, X: ir.Sub(sizes[0], sizes[1])})
}

// bank holds a metric for each state: in variables, or in a row of the
// detector's scratch array where states are indexed by a loop.
type bank struct {
	b      *builder
	array  ir.Array
	values map[ir.Expr]ir.Expr
}

func (b *builder) bank(row int) bank {
	return bank{b, ir.Array{Owner: "d", Name: "scratch", Row: ir.Const(row)}, map[ir.Expr]ir.Expr{}}
}

func (k bank) keep(s, x ir.Expr) {
	if k.b.looped {
		k.b.set(k.array.At(s), x)
		return
	}
	k.values[s] = x
}

func (k bank) at(s ir.Expr) ir.Expr {
	if k.b.looped {
		return k.array.At(s)
	}
	return k.values[s]
}
