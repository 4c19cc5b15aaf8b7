package predict

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// openEvents is how many open events of each length are evaluated exactly.
	// The rest of the beam counts in proportion to its scores.
	openEvents = 4
	// openLengthsBeyond is how far past the deepest decision the sum runs.
	openLengthsBeyond = 16
)

// Unsettled returns, for each depth from 0, the log of the error rate that
// deciding at that depth adds: the chance that the best state's path left the
// sent one more than depth symbols ago and has not rejoined it. The list ends
// at maxDepth, or once the rate is below logFloor.
func (v *View) Unsettled(maxDepth int, logFloor float64) []float64 {
	alphabet := v.link.Alphabet
	b := v.newBeam(maxDepth+openLengthsBeyond, v.openLikelihood)
	var logs []float64
	for below := 0; len(logs) < maxDepth+openLengthsBeyond && below <= v.memory() && b.grow(); {
		var exact, scores []float64
		for i, p := range b.prefixes {
			if scores = append(scores, p.score); i < openEvents {
				e := alphabet.event(p.slips)
				exact = append(exact, p.logChance+v.logTail(e, v.expand(e, true)))
			}
		}
		log := math.Log(float64(alphabet.turns)) + floats.LogSumExp(exact) + floats.LogSumExp(scores) - floats.LogSumExp(scores[:len(exact)])
		logs = append(logs, log)
		if below++; log > logFloor {
			below = 0
		}
	}
	if v.memory() == 0 {
		return []float64{math.Inf(-1)}
	}
	for depth := len(logs) - 2; depth >= 0; depth-- {
		logs[depth] = floats.LogSumExp(logs[depth : depth+2])
	}
	return logs[:min(len(logs), maxDepth+1)]
}

// openLikelihood ranks a prefix by its gap as its last symbol enters the
// trellis. The euclidean cost has yet to collect the unpaid energy. The
// correlation cost has it as interference from symbols still to come.
func (v *View) openLikelihood(p prefix) float64 {
	if v.receiver.Correlation {
		return likelihood(p.logChance, p.mean, p.variance+v.freePower()*p.unpaid)
	}
	if p.mean <= p.unpaid {
		return p.logChance
	}
	return likelihood(p.logChance, p.mean-p.unpaid, p.variance*(1-p.unpaid/p.mean))
}

// freePower returns the variance of 2·Re(conj(a)·x), for |a| = 1 along the symbols' axes.
func (v *View) freePower() float64 {
	if v.link.Alphabet.Signal.Complex() {
		return 2
	}
	return 4
}
