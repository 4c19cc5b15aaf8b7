package advice

import (
	"slices"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/quant"
)

const (
	// A full trellis is held against feedback with its own number of states, up to
	// mostStates, and then with leastStates if it has fewer.
	leastStates, mostStates = 4, 16
	// mostGrowth is how many times its states a trellis with feedback is tried with.
	mostGrowth = 8
)

// tryFeedback returns the fewest states with feedback that gain clearly on a full
// trellis, or nil. It is an alternative to the other improvements.
func (s *lengthSearch) tryFeedback() *improvement {
	if s.NoFeedback {
		return nil
	}
	own := min(s.Detector.States(), mostStates)
	for _, states := range slices.Compact([]int{own, max(own, leastStates)}) {
		if found := s.consider(s.withStates(states)); found != nil {
			return found
		}
	}
	return nil
}

// growFeedback improves a design that has feedback: first by the lengths, which
// add no states, and then by the fewest states that win back half of its loss.
func (s *lengthSearch) growFeedback() {
	own := s.size()
	longer := s.family.Shortest(s.equalizerLengths(), design.MaxTargetTaps, 0.25)
	lengths := s.resize(size{len(longer.Filter), own.target})
	if s.GivenLength || len(s.freeTarget()) > 0 {
		lengths = slices.Concat(s.freeTarget(), s.freeLength(), lengths)
	}
	found := s.consider(lengths)
	if s.adopt(found); found == nil {
		lengths = slices.Concat(s.freeTarget(), s.freeLength())
	}
	loss := s.best.Design.TotalLossdB
	if s.best.SER < negligibleSER || loss == nil || *loss < promisingdB && !s.behind() {
		return
	}
	var chosen *improvement
	first := s.Detector.States()
	for states := 2 * first; states <= mostGrowth*first && states*s.Design.Signal.Size() <= quant.MaxBranches; states *= 2 {
		if next := s.consider(slices.Concat(remedy{setStates(states)}, lengths)); next != nil {
			if chosen = next; *next.Design.TotalLossdB < *loss/2 {
				break
			}
		}
	}
	s.adopt(chosen)
}
