package errevent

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
	// leastAdded is the share of the open events' errors that always counts as
	// new. Two loose sums say little about their difference.
	leastAdded = 0.2
)

// DepthLoss returns, for each depth from 0, what deciding at that depth adds to
// the log of the error rate over the events. The list ends at maxDepth, or once
// the loss is below negligible.
//
// A symbol is then decided wrongly either by an event that has closed within
// depth symbols, or by one that is still open and leads the trellis.
func (v *View) DepthLoss(events []Event, maxDepth int, negligible float64) []float64 {
	if v.ages() == 0 {
		return []float64{0}
	}
	shares, settled := normalize(v.exactLogs(events))
	losses := v.openErrors(maxDepth, settled+math.Log(negligible))
	for depth := len(losses) - 1; depth >= 0; depth-- {
		open := losses[depth] - settled
		if open > 30 {
			losses[depth] = open
		} else {
			added := math.Exp(open)
			losses[depth] = math.Log1p(max(added-v.stillOpen(events, shares, depth), leastAdded*added))
		}
		losses[depth] = floats.Max(losses[depth:min(depth+2, len(losses))])
	}
	return losses
}

// stillOpen returns the share of the events' wrong symbols that are decided at
// that depth before their event has closed. The open events count them again.
func (v *View) stillOpen(events []Event, shares []float64, depth int) float64 {
	sum := 0.0
	for i, e := range events {
		_, steps := v.closed(e)
		early := min(max(steps-1-depth, 0), len(e.differences))
		sum += shares[i] * wrongOnLine(e.differences[:early]) / wrongOnLine(e.differences)
	}
	return sum
}

// openErrors returns, by depth, the log of the chance that the best state's
// path has not rejoined the sent one and is wrong that many symbols back.
func (v *View) openErrors(maxDepth int, logFloor float64) []float64 {
	alphabet := v.link.Alphabet
	b := v.newBeam(maxDepth+openLengthsBeyond, v.openLikelihood)
	b.open = true
	var logs []float64
	for below := 0; len(logs) < maxDepth+openLengthsBeyond && below <= v.ages() && b.grow(); {
		var exact, scores []float64
		for i, p := range b.prefixes {
			if scores = append(scores, p.score); i < openEvents {
				e := alphabet.event(p.differences)
				exact = append(exact, p.logChance+v.logTail(e, v.expand(e, true)))
			}
		}
		shares, all := normalize(scores)
		log := math.Log(float64(alphabet.turns)) + floats.LogSumExp(exact) + all - floats.LogSumExp(scores[:len(exact)])
		if alphabet.cancels != nil { // a decision is part of two outputs
			log += math.Ln2
		}
		logs = append(logs, math.Inf(-1))
		for depth := range logs {
			wrong := 0.0
			for i, p := range b.prefixes {
				if p.differences[len(logs)-1-depth] != 0 {
					wrong += shares[i]
				}
			}
			logs[depth] = floats.LogSumExp([]float64{logs[depth], log + math.Log(wrong)})
		}
		if below++; log > logFloor {
			below = 0
		}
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
	return p.without(p.unpaid)
}

// freePower returns the variance of 2·Re(conj(a)·x), for |a| = 1 along the symbols' axes.
func (v *View) freePower() float64 {
	if v.link.Alphabet.Signal.Complex() {
		return 2
	}
	return 4
}
