package plan

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/code"
)

// soften emits the max-log ratios of the oldest symbol in the branches of the
// step at samples[0]. The lagging metrics are the cheapest paths before that
// step, and a backward pass over samples[1:live] gives the cheapest after it.
// It stores the lagging metrics of the next step in the trellis named out.
func (b *builder) soften(live, gate code.Expr, out string) {
	t := butterfliesOf(b.d)
	after := b.backward(t, live)

	b.comment("The cheapest path through each value of the oldest symbol.")
	cost := b.branchCosts(code.Const(0), gate)
	through := make([]*contest, t.symbols)
	for j := range through {
		through[j] = b.open(code.Var(fmt.Sprint("through", j)))
	}
	floor := b.open("floor")
	ahead := b.bank(1)
	b.each("group", t.groups, func(group code.Expr) {
		for a := range t.fan {
			s := t.state(group, a)
			b.comment(t.describe(s, a))
			kept := &contest{b: b, least: code.Var(numbered("lag", s, a))}
			for j := range t.symbols {
				branch := t.branch(group, j, a)
				before := code.Array{Owner: Cur, Name: Lagging}.At(t.source(group, j))
				entered := b.let(numbered("enter", branch, j*t.fan+a), code.Metric, cost(before, branch))
				kept.offer(entered)
				through[j].offer(b.share(numbered("whole", branch, j*t.fan+a), code.Metric, code.Add(entered, after(s))))
			}
			ahead.keep(s, kept.least)
			floor.offer(kept.least)
		}
	})
	b.comment("Move the lagging metrics on.")
	b.each("s", t.states, func(s code.Expr) {
		b.set(code.Array{Owner: out, Name: Lagging}.At(s), code.Sub(ahead.at(s), floor.least))
	})
	for bit := range b.d.Ratios() {
		b.ratio(bit, through)
	}
}

// backward returns the cheapest way from each state to the end of the window.
func (b *builder) backward(t butterflies, live code.Expr) func(s code.Expr) code.Expr {
	if t.states == 1 {
		return func(code.Expr) code.Expr { return code.Const(0) }
	}
	b.comment("The cheapest way from each state to the newest sample.")
	after := b.bank(0)
	b.each("s", t.states, func(s code.Expr) {
		var zero code.Expr = code.Const(0)
		if !b.looped {
			zero = b.let(numbered("after", s, 0), code.Metric, zero)
		}
		after.keep(s, zero)
	})
	const k = code.Var("k")
	b.emit(code.For{Index: k, From: code.Const(1), To: live, Down: true, Body: b.block(func() {
		cost := b.branchCosts(k, code.Const(1))
		earlier := b.bank(1)
		b.each("group", t.groups, func(group code.Expr) {
			for j := range t.symbols {
				p := t.source(group, j)
				kept := &contest{b: b, least: code.Var(numbered("leave", p, j))}
				kept.offer(cost(after.at(t.state(group, 0)), t.branch(group, j, 0)))
				for a := 1; a < t.fan; a++ {
					branch := t.branch(group, j, a)
					kept.offer(b.share(numbered("onward", branch, j*t.fan+a), code.Metric, cost(after.at(t.state(group, a)), branch)))
				}
				earlier.keep(p, kept.least)
			}
		})
		b.each("s", t.states, func(s code.Expr) { b.set(after.at(s), earlier.at(s)) })
	})})
	return after.at
}

// branchCosts returns a function that adds gate times a branch's cost to x.
func (b *builder) branchCosts(sample, gate code.Expr) func(x, branch code.Expr) code.Expr {
	z := b.weigh(sample, "weights", "the weight of each branch", b.d.Weights)
	offsets := code.Table{Name: "offsets", Doc: "the offset of each branch", Values: b.d.Offsets}
	return func(x, branch code.Expr) code.Expr {
		if gate == code.Const(1) {
			return code.Add(z.add(x, branch), b.lookup(offsets, branch))
		}
		return code.Add(x, code.Mul(gate, code.Add(z.add(code.Const(0), branch), b.lookup(offsets, branch))))
	}
}

// ratio scales the lead of one value of a bit over the other.
func (b *builder) ratio(bit int, through []*contest) {
	b.comment(fmt.Sprintf("Bit %d.", bit))
	var sides [2]*contest
	for value, name := range []string{"zero", "one"} {
		sides[value] = &contest{b: b, least: code.Var(fmt.Sprint(name, bit))}
		for j, path := range through {
			if b.d.Signal.Label(j)>>bit&1 == value {
				sides[value].offer(path.least)
			}
		}
	}
	var sizes [2]code.Var
	for value, name := range []string{"forZero", "forOne"} {
		size := b.let(fmt.Sprint(name, bit), code.Metric, code.Sub(sides[1-value].least, sides[value].least))
		b.raise(size, code.Const(0))
		b.set(size, code.Shift(size, code.Right, min(b.d.LLRShift, b.metricBits-1)))
		b.lower(size, code.Const(1<<(b.d.SoftBits-1)-1))
		sizes[value] = size
	}
	b.set(code.Array{Name: Ratios}.At(code.Const(bit)), code.Cast{Type: code.Ratio, X: code.Sub(sizes[0], sizes[1])})
}

// bank holds a metric for each state: in variables, or in a row of the
// detector's scratch array where states are indexed by a loop.
type bank struct {
	b      *builder
	array  code.Array
	values map[code.Expr]code.Expr
}

func (b *builder) bank(row int) bank {
	return bank{b, code.Array{Owner: "d", Name: "scratch", Row: code.Const(row)}, map[code.Expr]code.Expr{}}
}

func (k bank) keep(s, x code.Expr) {
	if k.b.looped {
		k.b.set(k.array.At(s), x)
		return
	}
	k.values[s] = x
}

func (k bank) at(s code.Expr) code.Expr {
	if k.b.looped {
		return k.array.At(s)
	}
	return k.values[s]
}
