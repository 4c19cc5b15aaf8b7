package plan

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// separableACS is the fast form for weights that are linear in the
// symbols. It needs branch j into state s to have the weight
//
//	w[s][j] = w[s][0] + u[j],
//
// with one u for all states. Then u[j]·z is added once for each source, and
// w[s][0]·z once for each state, after the selection. The running minimum gains
// o[s][j] − o[s][j+1] before it meets source j+1 as that stands, so no candidate
// needs a register.
type separableACS struct {
	b *builder
	z sample
	// stateWeights holds w[s][0], and sourceTerms u[j]·z.
	stateWeights []coefficients
	sourceTerms  []ir.Expr
	offsetDeltas coefficients
	// penalties has an entry for each symbol.
	penalties []ir.Expr
	after     ir.Expr
}

const deltasDoc = "each branch's offset less that of the next branch into its state"

// separable reports whether separableACS applies.
func (b *builder) separable() bool {
	costs, ok := unsteered(b.costs).(linearCosts)
	if !ok || b.trellis.parallel() {
		return false
	}
	if !costs.constant() {
		// Any target gives such weights. The Loader needs the plain order of the branches.
		return b.d.Loadable && b.d.Classes == nil
	}
	first := b.trellis.Into[0]
	for _, into := range b.trellis.Into {
		if len(into) != len(first) {
			return false
		}
		for j := range into {
			if relativeWeight(b.d, into, j) != relativeWeight(b.d, first, j) {
				return false
			}
		}
	}
	return true
}

// relativeWeight returns w[s][j] − w[s][0], given the branches into s.
func relativeWeight(d *quant.Detector, into []int, j int) quant.Int {
	w, first := d.Weights[into[j]], d.Weights[into[0]]
	return quant.Int{Re: w.Re - first.Re, Im: w.Im - first.Im}
}

func (b *builder) newSeparableACS() separableACS {
	d, t := b.d, b.trellis
	var byState, bySource []quant.Int
	deltas := make([]int64, len(d.Offsets))
	for _, into := range t.Into {
		byState = append(byState, d.Weights[into[0]])
		for j, branch := range into {
			deltas[branch] = d.Offsets[branch]
			if j > 0 {
				deltas[into[j-1]] -= d.Offsets[branch]
			}
		}
	}
	for j := range t.Into[0] {
		bySource = append(bySource, relativeWeight(d, t.Into[0], j))
	}
	u := separableACS{
		b:            b,
		stateWeights: byAxis(d, "stateWeights", "the weight of the first branch into each state", byState),
		offsetDeltas: constants{Name: "offsetDeltas", Doc: deltasDoc, Values: deltas},
	}
	sourceWeights := byAxis(d, "sourceWeights", "", bySource)
	if d.Loadable {
		u.offsetDeltas = loadedDeltas
	}
	if loadsWeights(d) {
		u.stateWeights, sourceWeights = loadedWeights.axes(d), loadedSourceWeights.axes(d)
	}
	u.z = b.loadSample(N, u.stateWeights)
	before, after := b.normalization()
	u.penalties, u.after, u.sourceTerms = b.penalties(N), after, []ir.Expr{before}
	for j := 1; j < len(bySource); j++ {
		u.sourceTerms = append(u.sourceTerms, b.share(fmt.Sprint("oldestTerm", j), b.metric(), u.z.addProduct(before, sourceWeights, ir.Const(j))))
	}
	return u
}

func (u separableACS) leave(j int, from path) source {
	from.metric = u.b.let(numbered("from", from.state, j), u.b.metric(), ir.Add(from.metric, u.sourceTerms[j]))
	return source{path: from}
}

func (u separableACS) enter(state ir.Expr, i int, sources []source, kept *selection) ir.Expr {
	b, symbol := u.b, u.b.trellis.symbols[i][0]
	delta := func(from source) ir.Expr { return u.offsetDeltas.at(b, b.trellis.branch(from.state, symbol)) }
	kept.offer(ir.Add(sources[0].metric, delta(sources[0])), sources[0].words...)
	for j, from := range sources[1:] {
		kept.offer(from.metric, from.words...)
		if j+2 < len(sources) {
			b.set(kept.least, ir.Add(kept.least, delta(from)))
		} else {
			sum := ir.Add(u.z.addProduct(kept.least, u.stateWeights, state), ir.Add(delta(from), u.after))
			b.set(kept.least, ir.Add(sum, u.penalties[symbol]))
		}
	}
	return ir.Const(symbol)
}
