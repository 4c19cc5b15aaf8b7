package sizing

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/internal/trellis"
	"github.com/cse-gen/cse-gen/quant"
)

const (
	// From stallStates on, a ladder ends once two steps together gain less than stalldB.
	stallStates = 32
	stalldB     = 0.03
	// fullStates is how many times the states of a trellis with feedback a full one
	// may have and still be cheaper, since its costs come from a table.
	fullStates = 16
	// Tuning wins back at most tuningdB, and tuningShare of the monic design's loss.
	tuningdB, tuningShare = 0.15, 0.25
)

// size has 0 states for a full trellis, and a length of 0 for the automatic one.
type size struct{ states, length int }

// A trial is the design for a size.
type trial struct {
	size
	design *design.Design
	lossdB float64
}

type search struct {
	Request
	// goal is the loss to meet: MaxLossdB, unless that is out of reach.
	goal float64
	// trials has nil for a size that was refused, and err the first such refusal.
	trials map[size]*trial
	err    error
	// unquantized is the first refusal of a design's word lengths.
	unquantized error
	tried       []*trial
	// reduced ascends in states, and full in length.
	reduced, full []*trial
}

func (s *search) meets(t *trial) bool { return t != nil && t.lossdB <= s.goal }

func (s *search) freeLength() bool {
	method := s.Design.Method
	return s.Design.TargetLength == 0 && s.Design.Target == nil && method != design.Lossless && method != design.Matched
}

// try designs for a size. It returns nil if that is refused.
func (s *search) try(z size) *trial {
	if t, known := s.trials[z]; known {
		return t
	}
	t, err := s.designFor(z, s.Design.Method)
	if s.trials[z], s.err = t, cmp.Or(s.err, err); t != nil {
		s.tried = append(s.tried, t)
	}
	return t
}

func (s *search) designFor(z size, method design.Method) (*trial, error) {
	o := s.Design
	o.Method, o.States, o.TargetLength = method, z.states, z.length
	d, err := design.New(s.Channel, o)
	if err == nil && z.states == 0 {
		err = quant.CheckTrellis(d.Signal, len(d.Target))
	}
	if err != nil {
		return nil, err
	}
	return &trial{z, d, rounded(*d.TotalLossdB)}, nil
}

// rounded keeps the last bits of a loss from deciding anything.
func rounded(db float64) float64 { return math.Round(db*1e4) / 1e4 }

// climb goes up both ladders, as far as each can be the cheaper one.
func (s *search) climb() {
	most := quant.MaxBranches
	for _, states := range s.stateCounts() {
		t := s.try(size{states, s.Design.TargetLength})
		if t == nil || len(s.reduced) > 0 && t.stateCount() == s.reduced[len(s.reduced)-1].stateCount() {
			break
		}
		if s.reduced = append(s.reduced, t); s.meets(t) || stalled(s.reduced) {
			break
		}
	}
	if n := len(s.reduced); n > 0 {
		most = fullStates * s.reduced[n-1].stateCount()
		if !s.meets(s.reduced[n-1]) {
			most = min(most, 2*stallStates)
		}
	}
	if s.LooksAhead {
		most = min(most, trellis.MaxLookAheadStates)
	}
	if s.FreeStates || s.Design.States == 0 {
		s.climbLengths(most)
	}
}

// stateCounts returns the numbers of states to try with feedback, in order. Each
// has at most twice the states of the one before.
func (s *search) stateCounts() []int {
	if !s.FreeStates {
		return slices.DeleteFunc([]int{s.Design.States}, func(states int) bool { return states == 0 })
	}
	var counts []int
	symbols := s.Design.Signal.Size()
	for whole := 1; whole*symbols <= quant.MaxBranches; whole *= symbols {
		for part := 1; part < symbols && whole*part*symbols <= quant.MaxBranches; part *= 2 {
			counts = append(counts, whole*part)
		}
	}
	return counts
}

// climbLengths tries full trellises of up to that many states.
func (s *search) climbLengths(most int) {
	if !s.freeLength() {
		if t := s.try(size{length: s.Design.TargetLength}); t != nil {
			s.full = append(s.full, t)
		}
		return
	}
	fits := func(length int) bool {
		return quant.CheckTrellis(s.Design.Signal, length) == nil && math.Pow(float64(s.Design.Signal.Size()), float64(length-1)) <= float64(most)
	}
	for length := s.Design.Tap + 1; fits(length); length++ {
		if fits(length+1) && s.hopeless(length) {
			continue
		}
		if t := s.try(size{length: length}); t != nil {
			if s.full = append(s.full, t); s.meets(t) || stalled(s.full) {
				return
			}
		}
	}
}

// hopeless reports whether the monic design, which takes far less time, shows
// that min-ber cannot meet the goal with a full trellis of that length.
func (s *search) hopeless(length int) bool {
	if cmp.Or(s.Design.Method, design.MinBER) != design.MinBER {
		return false
	}
	t, err := s.designFor(size{length: length}, design.Monic)
	return err == nil && t.lossdB*(1-tuningShare)-tuningdB > s.goal
}

func stalled(ladder []*trial) bool {
	n := len(ladder)
	return n >= 3 && ladder[n-1].stateCount() >= stallStates && ladder[n-1].lossdB > ladder[n-3].lossdB-stalldB
}

// finalists returns the first full trellis that meets the goal, and the first
// with feedback, cut to the shortest target that still meets it. A long target
// can cost more than states do, so twice the states are tried with half the target.
func (s *search) finalists() []*trial {
	var finalists []*trial
	if i := slices.IndexFunc(s.full, s.meets); i >= 0 {
		finalists = append(finalists, s.full[i])
	}
	i := slices.IndexFunc(s.reduced, s.meets)
	if i < 0 {
		return finalists
	}
	first := s.shortened(s.reduced[i])
	reduced := []*trial{first}
	half := len(first.design.Target) / 2
	if counts := s.stateCounts(); i+1 < len(counts) && s.freeLength() && half > len(first.design.Classes)+2 {
		if next := s.try(size{counts[i+1], half}); s.meets(next) {
			reduced = append(reduced, s.shortened(next))
		}
	}
	for _, t := range reduced {
		// Classes that hold all of the target are the full trellis at a higher cost.
		if !slices.ContainsFunc(finalists, func(f *trial) bool {
			return len(f.design.Target) == len(t.design.Target) && f.stateCount() == t.stateCount()
		}) {
			finalists = append(finalists, t)
		}
	}
	return finalists
}

func (s *search) shortened(t *trial) *trial {
	if !s.freeLength() {
		return t
	}
	shortest := max(len(t.design.Classes), s.Design.Tap) + 1
	// The partition was chosen for a long target, and choosing it again takes most of the time.
	s.Design.Classes = t.design.Classes
	defer func() { s.Design.Classes = nil }()
	at := func(i int) *trial { return s.try(size{t.states, shortest + i}) }
	spare := len(t.design.Target) - shortest
	if i := sort.Search(spare, func(i int) bool { return s.meets(at(i)) }); i < spare {
		return at(i)
	}
	return t
}
