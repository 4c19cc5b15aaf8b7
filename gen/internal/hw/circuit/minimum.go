package circuit

import (
	"slices"

	"github.com/cse-gen/cse-gen/quant"
)

// Timing is how a search for the least value is laid out in time.
type Timing int

// The timings.
const (
	// Plain takes no stage and the fewest comparators.
	Plain Timing = iota
	// Fast takes no stage. It compares all pairs among four at once, which
	// halves the comparators in series.
	Fast
	// Pipelined takes one stage for each round.
	Pipelined
)

// Search describes a tree of two-way comparisons among values. A tie goes to the first.
type Search struct {
	Name   string
	Timing Timing
	// Limit is the signed width that holds the difference of any two values.
	Limit int
	// Result, if it has a width, is known to hold the least value.
	Result Format
	// Less, if set, reports whether one value is less than an earlier one, for a
	// caller who can tell before the values are ready. It is asked of every pair.
	Less func(later, earlier int) Word
	// Open, if set, has a flag for each value. One without its flag loses to any with it.
	Open []Word
}

// Minimum is the outcome of a Search.
type Minimum struct {
	Value Word
	// Open is set if any value was. It is absent where the Search had no flags.
	Open Word
	// decisions[round][pair] is set where the later of the two is less.
	decisions [][]Word
}

// candidate is a value in the tree. The lesser of a pair keeps both, so that the
// next round can compare them before this one is decided.
type candidate struct {
	value    Word
	open     Word
	decision Word
	pair     []candidate
	// place is that of a value which has met no other yet.
	place int
}

// Minimum finds the least of the values.
func (c *Circuit) Minimum(s Search, values []Word) Minimum {
	candidates := make([]candidate, len(values))
	for i, v := range values {
		if candidates[i] = (candidate{value: v, place: i}); s.Open != nil {
			candidates[i].open = s.Open[i]
		}
	}
	var m Minimum
	for round := 0; len(candidates) > 1; round++ {
		var winners []candidate
		var decision []Word
		for pair := range slices.Chunk(candidates, 2) {
			name := partName(s.Name, len(winners), round, len(candidates))
			winner := c.compareSelect(s, name, pair, len(candidates) == 2)
			decision = append(decision, winner.decision)
			if s.Less == nil && (s.Timing != Fast || round%2 == 1) {
				winner.pair = nil
			}
			if s.Timing == Pipelined {
				winner.value, winner.open = c.Registered(winner.value), c.Registered(winner.open)
			}
			winners = append(winners, winner)
		}
		candidates, m.decisions = winners, append(m.decisions, decision)
	}
	m.Value, m.Open = candidates[0].value, candidates[0].open
	if s.Timing == Pipelined {
		m.Value = c.Registered(m.Value)
	}
	return m
}

func (c *Circuit) compareSelect(s Search, name string, pair []candidate, final bool) candidate {
	if len(pair) == 1 {
		alone := candidate{value: pair[0].value, open: pair[0].open, decision: Constant(0)}
		if s.Less != nil {
			alone.pair = []candidate{pair[0], pair[0]}
		}
		return alone
	}
	a, b := pair[0].value, pair[1].value
	f := a.union(b.Format).Limit(s.Limit)
	switch {
	case final && s.Result.Width > 0 && s.Result.Width < f.Width:
		f = s.Result
	case a.Exact && b.Exact && s.Open == nil:
		f = Holding(quant.Interval{Min: min(a.Range.Min, b.Range.Min), Max: min(a.Range.Max, b.Range.Max)}).Limit(s.Limit)
	}
	decision := c.isLess(name+"_select", pair[1], pair[0], s)
	winner := candidate{value: c.SelectAs(name, f, decision, b, a), decision: decision, pair: pair}
	if s.Open != nil {
		winner.open = c.Or(name+"_open", pair[0].open, pair[1].open)
	}
	return winner
}

// isLess reports whether a is less than b.
func (c *Circuit) isLess(name string, a, b candidate, s Search) Word {
	switch {
	case a.pair != nil:
		return c.Select(name, a.decision, c.isLess(name+"_1", a.pair[1], b, s), c.isLess(name+"_0", a.pair[0], b, s))
	case b.pair != nil:
		return c.Select(name, b.decision, c.isLess(name+"_1", a, b.pair[1], s), c.isLess(name+"_0", a, b.pair[0], s))
	case a.open.Present():
		less := c.isLess(name+"_less", candidate{value: a.value, place: a.place}, candidate{value: b.value, place: b.place}, s)
		return c.And(name, a.open, c.Or(name+"_wins", c.Not(name+"_alone", b.open), less))
	case s.Less != nil:
		return s.Less(a.place, b.place)
	}
	return c.Less(name, a.value, b.value, s.Limit)
}

// Over returns the one search that m makes together with the searches whose
// results it compared. These have one size, which is a power of two.
func (m Minimum) Over(groups []Minimum) Minimum {
	rounds := make([][]Word, len(groups[0].decisions))
	for _, group := range groups {
		for round, decision := range group.decisions {
			rounds[round] = append(rounds[round], decision...)
		}
	}
	return Minimum{Value: m.Value, Open: m.Open, decisions: append(rounds, m.decisions...)}
}

// Pick returns the option in the place of the least value. It follows the
// tree round by round.
func (c *Circuit) Pick(name string, m Minimum, options []Word) Word {
	for round, decision := range m.decisions {
		var next []Word
		for pair := range slices.Chunk(options, 2) {
			part := partName(name, len(next), round, len(options))
			next = append(next, c.Select(part, decision[len(next)], pair[len(pair)-1], pair[0]))
		}
		options = next
	}
	return options[0]
}

// Index returns the argmin: the place of the least value. It is absent if there was only one.
func (c *Circuit) Index(name string, m Minimum) Word {
	var bits []Word
	for round, decision := range m.decisions {
		bits = append(bits, c.Pick(name, Minimum{decisions: m.decisions[round+1:]}, decision))
	}
	return c.Concat(bits...)
}
