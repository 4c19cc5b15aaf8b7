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

// Search describes a knock-out tournament among values. A tie goes to the first.
type Search struct {
	Name   string
	Timing Timing
	// Limit is the signed width that holds the difference of any two values.
	Limit int
	// Result, if it has a width, is known to hold the least value.
	Result Format
}

// Minimum is the outcome of a Search.
type Minimum struct {
	Value Word
	// second[round][match] is set where the later of the two won.
	second [][]Word
}

// entrant is a value in a tournament. The winner of a match keeps the two that
// met, so that the next round can compare them before the match is decided.
type entrant struct {
	value  Word
	second Word
	pair   []entrant
}

// Minimum finds the least of the values.
func (c *Circuit) Minimum(s Search, values []Word) Minimum {
	entrants := make([]entrant, len(values))
	for i, v := range values {
		entrants[i].value = v
	}
	var m Minimum
	for round := 0; len(entrants) > 1; round++ {
		var winners []entrant
		var second []Word
		for pair := range slices.Chunk(entrants, 2) {
			name := partName(s.Name, len(winners), round, len(entrants))
			winner := c.match(s, name, pair, len(entrants) == 2)
			second = append(second, winner.second)
			if s.Timing != Fast || round%2 == 1 {
				winner.pair = nil
			}
			if s.Timing == Pipelined {
				winner.value = c.Registered(winner.value)
			}
			winners = append(winners, winner)
		}
		entrants, m.second = winners, append(m.second, second)
	}
	m.Value = entrants[0].value
	if s.Timing == Pipelined {
		m.Value = c.Registered(m.Value)
	}
	return m
}

func (c *Circuit) match(s Search, name string, pair []entrant, final bool) entrant {
	if len(pair) == 1 {
		return entrant{value: pair[0].value, second: Constant(0)}
	}
	a, b := pair[0].value, pair[1].value
	f := a.union(b.Format).Limit(s.Limit)
	switch {
	case final && s.Result.Width > 0 && s.Result.Width < f.Width:
		f = s.Result
	case a.Exact && b.Exact:
		f = Holding(quant.Interval{Min: min(a.Range.Min, b.Range.Min), Max: min(a.Range.Max, b.Range.Max)}).Limit(s.Limit)
	}
	second := c.beats(name+"_second", pair[1], pair[0], s.Limit)
	return entrant{value: c.SelectAs(name, f, second, b, a), second: second, pair: pair}
}

// beats reports whether a is less than b.
func (c *Circuit) beats(name string, a, b entrant, limit int) Word {
	switch {
	case a.pair != nil:
		return c.Select(name, a.second, c.beats(name+"_1", a.pair[1], b, limit), c.beats(name+"_0", a.pair[0], b, limit))
	case b.pair != nil:
		return c.Select(name, b.second, c.beats(name+"_1", a, b.pair[1], limit), c.beats(name+"_0", a, b.pair[0], limit))
	}
	return c.Less(name, a.value, b.value, limit)
}

// Pick returns the option in the place of the least value. It follows the
// tournament round by round.
func (c *Circuit) Pick(name string, m Minimum, options []Word) Word {
	for round, second := range m.second {
		var next []Word
		for pair := range slices.Chunk(options, 2) {
			part := partName(name, len(next), round, len(options))
			next = append(next, c.Select(part, second[len(next)], pair[len(pair)-1], pair[0]))
		}
		options = next
	}
	return options[0]
}

// Index returns the place of the least value.
func (c *Circuit) Index(name string, m Minimum) Word {
	var bits []Word
	for round, second := range m.second {
		bits = append(bits, c.Pick(name, Minimum{second: m.second[round+1:]}, second))
	}
	return c.Concat(bits...)
}
