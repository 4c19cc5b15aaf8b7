package stress

import (
	"math/rand/v2"
	"slices"

	"github.com/cse-gen/cse-gen/quant"
)

const (
	tiesOfEachKind = 4
	// Wide words make ties rare, and some detectors have none. These bound the search.
	tieAttempts, tieTries = 120, 4000
	// tieWork caps the branches that the surveys of one search visit.
	tieWork = 1 << 26
	// choices is the number of places in a survey among which the closest contest is taken.
	choices = 24
)

// contest is a choice between two paths that an output depends on. They take
// the branches winner and loser at step.
type contest struct{ step, winner, loser int }

// judge returns the contest of one kind that a survey's output at a step shows.
type judge func(s *survey, end int) contest

// Ties returns inputs on which the tie rules decide the output: in the
// add-compare-select on the best survivor, and between the two best states. It
// ends on one of the latter, which a flush shows.
func Ties(d *quant.Detector, r *rand.Rand) []int16 {
	codes := slices.Concat(findTies(d, r, onBestSurvivor), noise(d, r, d.Depth+1))
	if d.Memory > 0 {
		codes = slices.Concat(codes, deadlock(d, r), findTies(d, r, betweenBestStates))
	}
	return codes
}

// mergeSteps is the length within which survivors usually meet.
func mergeSteps(d *quant.Detector) int { return 4*d.Memory + 4 }

// settleSteps is how long after an add-compare-select the symbol that it chose
// is output, or in a deep detector is unlikely to change any more.
func settleSteps(d *quant.Detector) int { return min(d.Depth-d.Memory, mergeSteps(d)) }

// onBestSurvivor judges the add-compare-select that is settled at end.
func onBestSurvivor(s *survey, end int) contest {
	step := end - settleSteps(s.d)
	winner, loser := s.entries(step, s.ancestor(step, end))
	return contest{step, winner, loser}
}

func betweenBestStates(s *survey, end int) contest {
	best, second := s.bestStates(end)
	return contest{end, s.kept(end, best), s.kept(end, second)}
}

func (s *survey) margin(c contest) int64 {
	return s.candidate(c.step, c.loser) - s.candidate(c.step, c.winner)
}

// split returns the branches of both paths since they parted, earliest first,
// or nil if they never met within the survey.
func (s *survey) split(c contest) [][2]int {
	pairs := [][2]int{{c.winner, c.loser}}
	for n := c.step - 1; n >= 0; n-- {
		a, b := s.from(pairs[len(pairs)-1][0]), s.from(pairs[len(pairs)-1][1])
		if a == b {
			slices.Reverse(pairs)
			return pairs
		}
		pairs = append(pairs, [2]int{s.kept(n, a), s.kept(n, b)})
	}
	return nil
}

// level changes the surveyed codes to make a contest a tie, and reports whether
// it did. While the two paths stay the same, their margin is linear in z and
// cheap to follow. A third path may take the lead, so survey again afterwards.
func (s *survey) level(r *rand.Rand, codes []int16, c contest) bool {
	pairs := s.split(c)
	if pairs == nil {
		return false
	}
	w := newWindow(s.d, upTo(s.d, codes, c.step), len(pairs))
	return w.descend(r, tieTries, nudge(s.d, r), func() int64 {
		var margin int64
		for n, pair := range pairs {
			z := w.output(n)
			margin += s.cost(pair[1], z) - s.cost(pair[0], z)
		}
		return abs(margin)
	}) == 0
}

// upTo cuts a survey's codes after a step.
func upTo(d *quant.Detector, codes []int16, step int) []int16 {
	return codes[:windowSymbols(d, step+1)*d.CodesPerSymbol()]
}

// findTies takes close contests in noise and levels them.
func findTies(d *quant.Detector, r *rand.Rand, kind judge) []int16 {
	steps := 3*mergeSteps(d) + choices
	s := newSurvey(d, steps)
	attempts := min(tieAttempts, max(tieWork/(2*steps*len(d.Weights)), 2*tiesOfEachKind))
	var found []int16
	for count := 0; attempts > 0 && count < tiesOfEachKind; attempts-- {
		codes := noise(d, r, windowSymbols(d, steps))
		s.run(newWindow(d, codes, steps))
		end, _ := s.leaders(steps-choices, 1, steps, func(end int) int64 { return s.margin(kind(s, end)) })
		if !s.level(r, codes, kind(s, end)) {
			continue
		}
		if s.run(newWindow(d, codes, steps)); s.margin(kind(s, end)) == 0 {
			found = append(found, upTo(d, codes, end)...)
			count++
		}
	}
	return found
}
