package mlse

import (
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/internal/dsp/vector"
)

func (a Pair[T]) axis(axis int) T { return [2]T{a.Re, a.Im}[axis] }

// Linear gives edge e the cost Weights[e].Re·z.Re + Weights[e].Im·z.Im + Offsets[e].
type Linear struct {
	Weights []Point
	Offsets []int64
}

func (Linear) history() int { return 0 }

func (c Linear) compile(s *step) {
	c.addTo(s, s.metrics, func(int) []vector.Register { return s.z })
}

// addTo sets each candidate from a base and a z that belong to the state left.
func (c Linear) addTo(s *step, bases []vector.Register, z func(state int) []vector.Register) {
	for axis := range s.Axes {
		for e, edge := range s.Trellis.Edges {
			sum, offset := bases[edge.From], c.Offsets[e]
			if axis > 0 {
				sum, offset = s.candidates[e], 0
			}
			s.Affine(s.candidates[e], sum, z(edge.From)[axis], s.factor(c.Weights[e].axis(axis)), offset)
		}
	}
}

// Feedback gives a path the cost |z − Σ Terms[k][a[n−k]]|² − Rewards[a[n]]. The
// size of z plus those of the terms must fit an int32.
type Feedback struct {
	Terms   [][]Point
	Rewards []int64
}

// FeedbackOf returns the costs of an integer target.
func FeedbackOf(g Target[int64]) Feedback {
	terms, rewards := g.expand()
	return Feedback{terms, rewards}
}

func (c Feedback) history() int { return len(c.Terms) - 1 }

// compile takes each survivor's interference off z, which leaves r. Symbol a then
// costs |r|² − 2·Re(conj(t)·r) + |t|² − Rewards[a], with t = Terms[0][a].
func (c Feedback) compile(s *step) {
	const lookupBits = 4
	rests, bases := make([][]vector.Register, len(s.metrics)), slices.Clone(s.metrics)
	for state := range rests {
		rests[state] = s.z
	}
	for age, group := 0, lookupBits/s.width; age < c.history(); age += group {
		older := c.Terms[1+age : min(1+age+group, len(c.Terms))]
		for state, rest := range rests {
			if age == 0 {
				rests[state] = s.registers(s.Axes)
			}
			at := s.symbols(state, age, len(older))
			for axis, dst := range rests[state] {
				s.addEntry(dst, rest[axis], at, s.tabulate(len(older), func(symbols []int) (sum int64) {
					for k, a := range symbols {
						sum -= older[k][a].axis(axis)
					}
					return sum
				}))
			}
		}
	}
	for axis := range s.Axes {
		for state, base := range bases {
			if axis == 0 {
				bases[state] = s.NewRegister()
			}
			s.Product(bases[state], base, rests[state][axis], rests[state][axis])
		}
	}
	var newest Linear
	for _, edge := range s.Trellis.Edges {
		t := c.Terms[0][edge.Symbol]
		newest.Weights, newest.Offsets = append(newest.Weights, Point{-2 * t.Re, -2 * t.Im}), append(newest.Offsets, t.power()-c.Rewards[edge.Symbol])
	}
	newest.addTo(s, bases, func(state int) []vector.Register { return rests[state] })
}

// Predicted gives a path of real symbols the cost e² + Offsets[b], where b is as
// in Patterns, and
//
//	e = floor((Σ Filters[b][k]·z[n−k] − Means[b] + half) / 2^Shift), clamped to ErrorBits.
type Predicted struct {
	Length           int
	Filters          [][]int64
	Means, Offsets   []int64
	Shift, ErrorBits int
}

func (c Predicted) history() int { return c.Length - 1 }

func (c Predicted) compile(s *step) {
	// The low 32 bits of an unsigned shift are those of a signed one.
	if s.tooWide = s.tooWide || c.Shift > 32 || c.ErrorBits > 31; s.tooWide {
		return
	}
	t := s.Trellis
	// The state gives the newest symbols of a pattern, and the survivor the rest.
	known := min(t.KnownAges(), c.history())
	unknown := make([]index, t.States)
	for state := range unknown {
		unknown[state] = s.symbols(state, known, c.history()-known)
	}
	byPattern := func(e int, value func(b int) int64) []int64 {
		return s.tabulate(c.history()-known, func(older []int) int64 {
			b := 0
			for _, a := range slices.Backward(older) {
				b = b*t.Symbols + a
			}
			for age := known - 1; age >= 0; age-- {
				b = b*t.Symbols + t.Initial(t.Edges[e].From, age)
			}
			return value(b*t.Symbols + t.Edges[e].Symbol)
		})
	}
	eachEdge := func(f func(e int, sum vector.Register, at index)) {
		for e, sum := range s.candidates {
			f(e, sum, unknown[t.Edges[e].From])
		}
	}

	samples := slices.Concat(s.z[:1], s.carry(len(c.Filters[0])-1))
	eachEdge(func(e int, sum vector.Register, at index) {
		s.addEntry(sum, vector.Zero, at, byPattern(e, func(b int) int64 { return 1<<c.Shift>>1 - c.Means[b] }))
	})
	for k, sample := range samples {
		eachEdge(func(e int, sum vector.Register, at index) {
			s.addProduct(sum, sum, at, byPattern(e, func(b int) int64 { return c.Filters[b][k] }), sample)
		})
	}
	limit := int64(1) << (c.ErrorBits - 1 + c.Shift)
	eachEdge(func(_ int, sum vector.Register, _ index) {
		s.Bound(sum, [][2]vector.Register{{sum, vector.Zero}}, vector.Zero, -limit, limit-1)
	})
	eachEdge(func(_ int, sum vector.Register, _ index) { s.Funnel(sum, vector.Zero, 0, sum, c.Shift) })
	eachEdge(func(e int, sum vector.Register, _ index) { s.Product(sum, s.metrics[t.Edges[e].From], sum, sum) })
	eachEdge(func(e int, sum vector.Register, at index) {
		s.addEntry(sum, sum, at, byPattern(e, func(b int) int64 { return c.Offsets[b] }))
	})
	for k := len(samples) - 1; k > 0; k-- {
		s.Funnel(samples[k], samples[k-1], 0, vector.Zero, 0)
	}
}

// tabulate returns a value for each run of count symbols, the newest first, by
// the bits that they have in a survivor.
func (s *step) tabulate(count int, value func(symbols []int) int64) []int64 {
	table, symbols := make([]int64, 1<<(count*s.width)), make([]int, count)
	for bits := range table {
		for k := range symbols {
			symbols[k] = min(bits>>(k*s.width)&(1<<s.width-1), s.Trellis.Symbols-1)
		}
		table[bits] = value(symbols)
	}
	return table
}

// addProduct sets dst = a + table[at]·y.
func (s *step) addProduct(dst, a vector.Register, at index, table []int64, y vector.Register) {
	if slices.Min(table) == slices.Max(table) {
		s.Affine(dst, a, y, s.factor(table[0]), 0)
		return
	}
	factors := make([]int32, len(table))
	for i, v := range table {
		factors[i] = s.factor(v)
	}
	s.Lookup(dst, a, factors, at.Register, at.shift, y)
}

// addEntry sets dst = a + table[at]. Entries beyond 32 bits go in two parts.
func (s *step) addEntry(dst, a vector.Register, at index, table []int64) {
	const split = 30
	least, most := slices.Min(table), slices.Max(table)
	if least == most {
		s.Affine(dst, a, vector.Zero, 0, least)
		return
	}
	if least < math.MinInt32 || most > math.MaxInt32 {
		high := make([]int64, len(table))
		for i, v := range table {
			high[i], table[i] = v>>split, v&(1<<split-1)
		}
		s.addProduct(dst, a, at, high, s.constant(1<<split))
		a = dst
	}
	s.addProduct(dst, a, at, table, s.constant(1))
}
