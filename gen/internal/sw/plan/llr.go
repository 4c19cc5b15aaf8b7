package plan

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// Lookback returns how many earlier samples a step and its LLRs read.
func Lookback(d *quant.Detector) int {
	if tabulated(d) {
		return Lag(d)
	}
	return Reach(d)
}

// Lag returns how many earlier steps the LLRs of a step go back over.
func Lag(d *quant.Detector) int {
	if d.SoftBits == 0 {
		return 0
	}
	return d.Depth - llrAge(d.Trellis())
}

// llrAge returns the age, on a branch, of the symbol whose LLRs a step gives. Any
// branch names its newest symbol. In a shift register it names older ones too,
// and the oldest needs the shortest backward recursion.
func llrAge(t *quant.Trellis) int {
	if t.ShiftRegister() {
		return t.Ages()
	}
	return 0
}

// llrSymbol returns the symbol of llrAge on a branch from source j of any butterfly.
func (t butterflies) llrSymbol(j, newest int) int {
	if age := llrAge(t.Trellis); age > 0 {
		return t.Members(t.sources[0][j], age-1)[0]
	}
	return newest
}

// softOutput emits the max-log LLRs of one symbol on the branches at samples[0]:
//
//	total[a] = min over branches b with the symbol a of alpha[from(b)] + gate·cost(b) + beta[to(b)].
//
// The forward metrics alpha are the field Lagging, and the backward metrics beta
// come from samples[1:live]. The next alpha goes to the trellis named out.
func (b *builder) softOutput(live, gate ir.Expr, out string) {
	t, beta := b.trellis, b.backward(live)

	b.comment("Forward step. For each symbol, total is the least alpha + cost + beta of its branches.")
	costs := b.replayed.at(b, ir.Const(0))
	totals := make([]*selection, t.Symbols)
	for a := range totals {
		totals[a] = b.open(fmt.Sprint("total", a))
	}
	least, alpha := b.open("leastAlpha"), b.bank(1)
	b.eachButterfly(func(f butterfly) {
		leaving := make([]branchCost, len(f.sources))
		for j, from := range f.sources {
			leaving[j] = gated(costs(path{state: from}), gate)
		}
		for i, state := range f.states {
			b.comment(t.describe(state, i))
			kept := b.newSelection(numbered("alpha", state, i))
			for j, from := range f.sources {
				for _, a := range t.symbols[i] {
					forward := b.let(b.branchName("forward", from, j, a), ir.Metric, leaving[j](ir.Array{Owner: Cur, Name: Lagging}.At(from), a))
					kept.offer(forward)
					totals[t.llrSymbol(j, a)].offer(b.share(b.branchName("whole", from, j, a), ir.Metric, ir.Add(forward, beta(state))))
				}
			}
			alpha.keep(state, kept.least)
			least.offer(kept.least)
		}
	})
	b.comment("Keep the new forward metrics, less the least of them.")
	b.each("s", t.States, func(s ir.Expr) {
		b.set(ir.Array{Owner: out, Name: Lagging}.At(s), ir.Sub(alpha.at(s), least.least))
	})
	for bit := range b.d.Ratios() {
		b.llr(bit, totals)
	}
}

// backward emits the backward recursion, and returns its metric for each state.
func (b *builder) backward(live ir.Expr) func(s ir.Expr) ir.Expr {
	t := b.trellis
	if t.States == 1 {
		return func(ir.Expr) ir.Expr { return ir.Const(0) }
	}
	b.comment("Backward recursion: beta is the least cost from a state to the newest sample.")
	beta := b.bank(0)
	b.each("s", t.States, func(s ir.Expr) {
		var zero ir.Expr = ir.Const(0)
		if !b.looped {
			zero = b.let(numbered("beta", s, 0), ir.Metric, zero)
		}
		beta.keep(s, zero)
	})
	const k = ir.Var("k")
	stepBack := func(step ir.Expr) {
		costs, earlier := b.replayed.at(b, step), b.bank(1)
		b.eachButterfly(func(f butterfly) {
			for j, from := range f.sources {
				cost, kept := costs(path{state: from}), b.newSelection(numbered("earlier", from, j))
				for i, state := range f.states {
					for _, a := range t.symbols[i] {
						kept.offerAs(b.branchName("backward", from, j, a), cost(beta.at(state), a))
					}
				}
				earlier.keep(from, kept.least)
			}
		})
		b.each("s", t.States, func(s ir.Expr) { b.set(beta.at(s), earlier.at(s)) })
	}
	if stored, ok := b.replayed.(storedCosts); ok && stored.fresh != nil && Lag(b.d) > 0 {
		// The costs of the newest step are in no row, so it has a loop of its own.
		newest := ir.Const(Lag(b.d))
		b.emit(ir.For{Index: k, From: newest, To: live, Body: b.block(func() { stepBack(newest) })})
		live = newest
	}
	b.emit(ir.For{Index: k, From: ir.Const(1), To: live, Down: true, Body: b.block(func() { stepBack(k) })})
	return beta.at
}

// gated multiplies a cost by gate.
func gated(cost branchCost, gate ir.Expr) branchCost {
	if gate == ir.Const(1) {
		return cost
	}
	return func(x ir.Expr, symbol int) ir.Expr { return ir.Add(x, ir.Mul(gate, cost(ir.Const(0), symbol))) }
}

// llr emits sign(one − zero)·min(|one − zero| >> LLRShift, limit), where one and
// zero are the least totals of the symbols with each value of a label bit. The
// bit's own prior is left out.
func (b *builder) llr(bit int, totals []*selection) {
	limit, shift := quant.Signed(b.d.SoftBits).Max, b.d.LLRShift-b.paths.unitBits
	b.comment(fmt.Sprintf("Label bit %d: LLR = sign(one - zero) * min(|one - zero| >> %d, %d).", bit, shift, limit))
	var sides [2]*selection
	for value, name := range []string{"zero", "one"} {
		sides[value] = b.newSelection(fmt.Sprint(name, bit))
		// Every state has a branch for each symbol, and those of state 0 come first.
		for _, edge := range b.trellis.Edges[:b.trellis.Symbols] {
			if edge.Label>>bit&1 == value {
				sides[value].offer(totals[edge.Symbol].least)
			}
		}
	}
	b.set(sides[1].least, ir.Sub(sides[1].least, b.ownPrior(bit)))
	var reliability [2]ir.Var
	for value, name := range []string{"forZero", "forOne"} {
		r := b.let(fmt.Sprint(name, bit), ir.Metric, ir.Sub(sides[1-value].least, sides[value].least))
		b.raise(r, ir.Const(0))
		b.set(r, ir.Shift(r, ir.Right, min(shift, b.metricBits-1)))
		b.lower(r, ir.Const(limit))
		reliability[value] = r
	}
	b.set(ir.Array{Name: LLRs}.At(ir.Const(bit)), ir.Cast{Type: ir.LLR, X: ir.Sub(reliability[0], reliability[1])})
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
