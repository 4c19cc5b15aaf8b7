package datapath

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// A state's tail is what its survivor's symbols add to the next residue. It is in a
// register when the next z comes: every state sums its symbols while the step before
// is being decided, and the decision only selects among the sums. A long target
// is cut into spans, each summed one more step ahead, and the partial sums move
// along with the survivors.

// tails holds those registers.
type tails struct {
	target
	history history
	stage   int
	// direct is the last tap that bypasses the registers.
	direct int
	// spans[j] lists the taps that are summed j + 1 steps ahead, without tap 1,
	// whose symbol the branch itself supplies.
	spans [][]int
	// sums[j][state] is what spans j and up add to the residue j + 1 steps on.
	sums [][]sample
}

// tableTaps returns the taps whose shares one look-up table adds up.
func (t tails) tableTaps() int {
	if t.Loadable() {
		return 1
	}
	return max(circuit.LookupBits/t.symbolBits(), 1)
}

// spanTables returns the tables in a span. Their sum has about the time that
// the decision takes, which is less where there is no square.
func (t tails) spanTables() int {
	if t.Trellis.States == 1 {
		return 4
	}
	return 8
}

// firstTapFed reports whether tap 1 is in the registers.
func (t tails) firstTapFed() bool { return t.direct == 0 && len(t.shares) > 1 && t.shares[1] != nil }

func (g target) newTails(stage int) tails {
	t := tails{target: g, stage: stage, direct: g.namedTaps()}
	if g.Loadable() { // a reset cannot give a register the shares of the symbols that a state starts with
		t.direct = min(g.Trellis.Ages(), len(g.shares)-1)
	}
	var taps []int
	for k := max(t.direct+1, 2); k < len(g.shares); k++ {
		if g.shares[k] != nil {
			taps = append(taps, k)
		}
	}
	t.spans = slices.Collect(slices.Chunk(taps, t.spanTables()*t.tableTaps()))
	if t.spans == nil && t.firstTapFed() {
		t.spans = [][]int{nil}
	}
	ages := t.direct
	for j, span := range t.spans {
		if span != nil {
			ages = max(ages, slices.Max(span)-j-1)
		}
	}

	text := []string{"tail<s> cancels the symbols on the survivor of state s, as far as they differ from symbol 0."}
	if g.halved > 0 {
		text = append(text, "That is always even, so half of it is kept.")
	}
	if len(t.spans) > 1 {
		text = append(text, "tail<s>_in<j> cancels the oldest of them in the z that comes j steps later.")
	}
	g.Begin("Feedback registers", text...)
	t.history = g.newHistory(ages, stage)
	for j := range t.spans {
		t.sums = append(t.sums, t.declare(j))
	}
	return t
}

func (t tails) sumName(j, state int) string {
	if j == 0 {
		return fmt.Sprint("tail", state)
	}
	return fmt.Sprintf("tail%d_in%d", state, j)
}

// declare makes sums[j], with the values that the survivors of a reset give.
func (t tails) declare(j int) []sample {
	taps := slices.Concat(t.spans[j:]...)
	if j == 0 && t.firstTapFed() {
		taps = append(taps, 1)
	}
	sums := make([]sample, t.Trellis.States)
	for axis := range t.Detector.Axes() {
		var total quant.Interval
		for _, k := range taps {
			var reach quant.Interval
			for _, share := range t.shares[k] {
				reach = reach.Union(share[axis].Range)
			}
			total = total.Add(reach)
		}
		for state := range sums {
			var initial int64
			for _, k := range taps {
				share, _ := t.shares[k][t.Trellis.Initial(state, k-j-1)][axis].Value()
				initial += share
			}
			sums[state] = append(sums[state], t.State(t.sumName(j, state)+t.axis(axis), circuit.Holding(total), initial, t.stage))
		}
	}
	return sums
}

// residues adds each state's tail to its start. All have one format on each axis.
func (t tails) residues(starts []sample) []sample {
	residues := make([]sample, len(starts))
	for axis := range t.Detector.Axes() {
		var all quant.Interval
		for state, start := range starts {
			name := fmt.Sprint("residue", state, t.axis(axis))
			var terms []term
			for k := t.namedTaps() + 1; k <= t.direct; k++ {
				terms = append(terms, term{word: t.table(name, state, []int{k}, 1, axis).Now()})
			}
			if t.sums != nil {
				terms = append(terms, term{word: t.sums[0][state][axis].Now()})
			}
			tail := sumTerms(t.Circuit, name, terms, circuit.Unlimited).word
			r := t.Add(name, start[axis], tail.Shl(t.halved), circuit.Unlimited)
			residues[state], all = append(residues[state], r), all.Union(r.Range)
		}
		for _, r := range residues {
			r[axis] = r[axis].As(circuit.Holding(all)).During(t.stage)
		}
	}
	return residues
}

// table returns the sum of the shares of some taps on one axis. Tap k takes the
// symbol of age k − lead from a state's survivor.
func (t tails) table(name string, state int, taps []int, lead, axis int) circuit.Word {
	if t.Loadable() {
		k := taps[0]
		return t.history.choose(fmt.Sprint(name, "_tap", k), state, k-lead, func(a int) circuit.Word { return t.shares[k][a][axis] })
	}
	var index []circuit.Word
	entries := []int64{0}
	for _, k := range taps {
		shares := t.shares[k]
		if symbol, known := t.Trellis.Known(state, k-lead); known {
			shares = shares[symbol:][:1]
		} else {
			index = append(index, t.history.symbol(state, k-lead))
			shares = slices.Concat(shares, shares)[:1<<t.symbolBits()]
		}
		var longer []int64
		for _, share := range shares {
			value, _ := share[axis].Value()
			for _, entry := range entries {
				longer = append(longer, entry+value)
			}
		}
		entries = longer
	}
	if index == nil {
		return circuit.Constant(entries[0])
	}
	name = fmt.Sprintf("%s_taps%dto%d", name, taps[0], taps[len(taps)-1])
	return t.Lookup(name, t.Wire(name+"_symbols", t.Concat(index...)), entries)
}

// handedOn returns what each state hands on to sums[j] of its successors.
func (t tails) handedOn(j, axis int) []circuit.Word {
	sums := make([]circuit.Word, t.Trellis.States)
	for state := range sums {
		name := t.sumName(j+1, state) + t.axis(axis)
		var terms []term
		for taps := range slices.Chunk(t.spans[j], t.tableTaps()) {
			terms = append(terms, term{word: t.table(name, state, taps, j+2, axis).Now()})
		}
		if j+1 < len(t.sums) {
			terms = append(terms, term{word: t.sums[j+1][state][axis].Now()})
		}
		sums[state] = sumTerms(t.Circuit, name, terms, circuit.Unlimited).word.During(t.stage)
	}
	return sums
}

// follow updates the registers by the decisions s. Those are the searches among
// parallel branches, and then merged among the winners.
func (t tails) follow(s, merged selection, parallel [][]circuit.Minimum) {
	t.Begin("Feedback", "Each state sums its symbols' shares of a later z while the decisions are made. They then only select.")
	t.history.follow(s)
	for j, sums := range t.sums {
		for axis := range t.Detector.Axes() {
			handed := t.handedOn(j, axis)
			for state, sum := range sums {
				name, size := t.sumName(j, state)+t.axis(axis), t.parallelBranches(state)
				search, groups := merged.survivors[state], parallel[state]
				if t.Trellis.States == 1 { // nothing follows the slicer, so no adder may wait for it
					search, groups, size = s.survivors[state], make([]circuit.Minimum, t.Trellis.Symbols), 1
				}
				var options []circuit.Word
				for group := range slices.Chunk(t.Trellis.Into[state], size) {
					option := handed[t.Trellis.Edges[group[0]].From]
					if j == 0 && t.firstTapFed() {
						option = t.withFirstTap(fmt.Sprint(name, "_by", group[0]), option, group, groups[len(options)], axis)
					}
					options = append(options, option.As(sum[axis].Format))
				}
				t.Drive(sum[axis], t.Pick(name, search, options))
			}
		}
	}
}

// withFirstTap adds to a sum the share of the branch that a search finds among some.
func (t tails) withFirstTap(name string, sum circuit.Word, branches []int, search circuit.Minimum, axis int) circuit.Word {
	var shares []circuit.Word
	for _, b := range branches {
		shares = append(shares, t.shares[1][t.Trellis.Edges[b].Symbol][axis])
	}
	return t.Add(name, sum, t.Pick(name+"_tap1", search, shares), circuit.Unlimited)
}
