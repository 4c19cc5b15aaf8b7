package datapath

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// patternLoop builds the loop of the pattern metric. Every pattern's cost is
// made in a pipeline ahead of it, and a survivor only chooses among them.
func (c *Core) patternLoop(z sample) selection {
	costs := c.frameCostsAhead(c.patternCosts(c.patternErrors(z[0])))
	stage := max(circuit.Latest(costs...), 1)
	for b, cost := range costs {
		costs[b] = c.At(cost, stage)
	}
	c.Begin("Branch metrics", "A branch takes the cost of the pattern that its symbol makes with the survivor's.")
	h := c.newHistory(c.Detector.Patterns.Length-1, stage)
	// among returns the cost for a state, of the patterns that are b modulo stride.
	var among func(name string, state, age, b, stride int) circuit.Word
	among = func(name string, state, age, b, stride int) circuit.Word {
		if age == h.ages {
			return costs[b]
		}
		return h.choose(name, state, age, func(a int) circuit.Word {
			return among(fmt.Sprint(name, "_", a), state, age+1, b+a*stride, stride*c.Trellis.Symbols)
		})
	}
	branches := make([]circuit.Word, len(c.Trellis.Edges))
	for b, e := range c.Trellis.Edges {
		branches[b] = among(fmt.Sprint("branch", b), e.From, 0, e.Symbol, c.Trellis.Symbols).During(stage)
	}
	s := c.closeLoop(c.across(branches))
	h.follow(s)
	return s
}

// patternErrors returns the error of each pattern. Patterns whose filters are
// equal or opposite share one, and with equal means they share the error too.
func (c *Core) patternErrors(z circuit.Word) []circuit.Word {
	p := c.Detector.Patterns
	c.Begin("Multiples of z", "Every tap of a pattern's filter is one of these, shifted.")
	z = z.As(circuit.Holding(z.Range.Union(zero.Range))) // z is 0 before the reset
	multiples := newAdderGraph(slices.Concat(p.Filters...)).apply(c.Circuit, "z_", z)

	c.Begin("Pattern filters", "Each is named after the first pattern that has it, or its negative. They are in transposed form.")
	sums, made := make([]term, len(p.Filters)), map[string]term{}
	for b, filter := range p.Filters {
		if _, ok := made[fmt.Sprint(filter)]; !ok {
			byAge, opposite := make([][]term, len(filter)), make([]int64, len(filter))
			for k, tap := range filter {
				byAge[k], opposite[k] = multiples.times(tap), -tap
			}
			for len(byAge) > 1 && byAge[len(byAge)-1] == nil {
				byAge = byAge[:len(byAge)-1]
			}
			sum := c.transposedSum(fmt.Sprintf("filter%d_", b), 0, 0, byAge)
			made[fmt.Sprint(opposite)] = term{sum, true}
			made[fmt.Sprint(filter)] = term{sum, false}
		}
		sums[b] = made[fmt.Sprint(filter)]
	}

	c.Begin("Pattern errors", "The filter's sum less the pattern's mean, rounded, shifted and clamped.")
	errors, distinct := make([]circuit.Word, len(sums)), map[string]circuit.Word{}
	for b, sum := range sums {
		key, name := fmt.Sprint(p.Filters[b], p.Means[b]), fmt.Sprint("error", b)
		if _, ok := distinct[key]; !ok {
			centred := c.Registered(addTerm(c.Circuit, name+"_full", circuit.Constant(p.Half()-p.Means[b]), sum, circuit.Unlimited))
			distinct[key] = c.Registered(c.Clamp(name, centred.Shr(p.Shift), p.ErrorBits))
		}
		errors[b] = distinct[key]
	}
	return errors
}

// patternCosts returns error² + offset for each pattern, less the least offset.
func (c *Core) patternCosts(errors []circuit.Word) []circuit.Word {
	offsets := c.Detector.Patterns.Offsets
	c.Begin("Pattern costs", "cost = error*error + offset, less a term common to all. Patterns are numbered by their symbols, newest lowest.")
	costs, squares, distinct := make([]circuit.Word, len(errors)), map[string]circuit.Word{}, map[string]circuit.Word{}
	least := slices.Min(offsets)
	for b, e := range errors {
		offset, same := offsets[b]-least, fmt.Sprint(e)
		if value, constant := e.Value(); constant {
			costs[b] = circuit.Constant(value*value + offset)
			continue
		}
		if _, ok := squares[same]; !ok {
			squares[same] = c.square(fmt.Sprint("square", b), e, 0, circuit.Unlimited)
		}
		key := fmt.Sprint(same, offset)
		if _, ok := distinct[key]; !ok {
			largest := max(e.Range.Max, -e.Range.Min)
			f := circuit.Holding(quant.Interval{Min: offset, Max: offset + largest*largest}).Limit(c.Widths.Loop)
			cost := c.Combine(circuit.Add, fmt.Sprint("cost", b), f, squares[same], circuit.Constant(offset-squareBias(e.Format)))
			distinct[key] = c.Registered(cost)
		}
		costs[b] = distinct[key]
	}
	return costs
}
