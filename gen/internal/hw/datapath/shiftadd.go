package datapath

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// multiple is odd·2^shift.
type multiple struct {
	odd   int64
	shift int
}

func factor(magnitude int64) multiple {
	shift := bits.TrailingZeros64(uint64(magnitude))
	return multiple{magnitude >> shift, shift}
}

// recipe makes an odd multiple with one adder: a + b, or a − b.
type recipe struct {
	a, b     multiple
	subtract bool
	// depth is the adders in series from the input.
	depth int
	// place is that of the multiple in the graph's order.
	place int
}

// adderGraph makes many constant multiples of one input from shifts and adds.
// Each odd multiple is made once, where possible from two that exist.
type adderGraph struct {
	recipes map[int64]recipe
	order   []int64 // each after the two that it is made from
	// maxDepth is the depth beyond which a multiple is not reused.
	maxDepth int
}

// searchPool caps the multiples tried as first operand, which keeps the search
// linear in the number of constants.
const searchPool = 48

func newAdderGraph(constants []int64) *adderGraph {
	g := &adderGraph{recipes: map[int64]recipe{1: {}}, order: []int64{1}, maxDepth: 2}
	var wanted []int64
	for _, k := range constants {
		if k != 0 {
			odd := factor(max(k, -k)).odd
			wanted = append(wanted, odd)
			g.maxDepth = max(g.maxDepth, bits.Len(uint(len(signedDigits(odd))-1)))
		}
	}
	slices.Sort(wanted)
	for _, odd := range wanted {
		g.include(odd)
	}
	return g
}

func (g *adderGraph) adders() int { return len(g.order) - 1 }

func (g *adderGraph) include(odd int64) {
	if _, ok := g.recipes[odd]; ok {
		return
	}
	first, ok := g.search(odd)
	if !ok {
		digits := signedDigits(odd)
		for _, digit := range digits[:len(digits)/2] {
			first += digit
		}
		g.include(factor(max(first, -first)).odd)
	}
	second := odd - first
	g.include(factor(max(second, -second)).odd)
	first, second = max(first, second), min(first, second)
	r := recipe{a: factor(first), b: factor(max(second, -second)), subtract: second < 0, place: len(g.order)}
	r.depth = 1 + max(g.recipes[r.a.odd].depth, g.recipes[r.b.odd].depth)
	g.recipes[odd], g.order = r, append(g.order, odd)
}

// search looks for a shifted, signed multiple that exists and leaves a remainder
// that exists too or, failing that, takes one more adder.
func (g *adderGraph) search(odd int64) (first int64, found bool) {
	bestAdders, bestDepth := 3, 0
	for _, known := range g.order[:min(len(g.order), searchPool)] {
		for shifted := known; shifted < 2*odd; shifted <<= 1 {
			for _, term := range []int64{shifted, -shifted} {
				rest := factor(max(odd-term, term-odd)).odd
				other, exists := g.recipes[rest]
				adders := 1
				if !exists {
					if rest == odd || len(signedDigits(rest)) > 2 {
						continue
					}
					adders, other.depth = 2, 1
				}
				depth := 1 + max(g.recipes[known].depth, other.depth)
				if depth <= g.maxDepth && (adders < bestAdders || adders == bestAdders && depth < bestDepth) {
					first, found, bestAdders, bestDepth = term, true, adders, depth
				}
			}
		}
	}
	return first, found
}

// signedDigits returns the fewest signed powers of two that add up to k, lowest first.
func signedDigits(k int64) []int64 {
	var digits []int64
	for power := int64(1); k != 0; power, k = power<<1, k>>1 {
		if k&1 == 1 {
			digit := 2 - k&3
			digits, k = append(digits, digit*power), k-digit
		}
	}
	return digits
}

// multiples holds the odd multiples of one word, each in a register.
type multiples struct {
	graph *adderGraph
	words []circuit.Word // in the graph's order
}

func (m multiples) of(k multiple) circuit.Word {
	return m.words[m.graph.recipes[k.odd].place].Shl(k.shift)
}

// apply builds the graph on x, one stage for each adder. Multiple k is named <prefix>x<k>.
func (g *adderGraph) apply(c *circuit.Circuit, prefix string, x circuit.Word) multiples {
	m := multiples{g, []circuit.Word{x}}
	for _, odd := range g.order[1:] {
		r, f := g.recipes[odd], circuit.Holding(x.Range.Scale(odd))
		a, b, name := m.of(r.a), m.of(r.b), fmt.Sprintf("%sx%d", prefix, odd)
		var sum circuit.Word
		switch {
		case r.subtract:
			sum = c.Combine(circuit.Sub, name, f, a, b)
		case !x.Signed():
			sum = c.Combine(circuit.Add, name, f, a, b)
		default:
			// Both have the sign of x, and so has the sum. Leaving it out saves a
			// cell, and one net on both inputs of a carry can hang nextpnr's router.
			below := circuit.Raw(max(a.Width, b.Width) - 1)
			low := c.Combine(circuit.Add, name+"_low", circuit.Raw(f.Width-1), a.As(below), b.As(below))
			sum = c.Concat(low, a.Slice(a.Width-1, 1)).As(f)
		}
		m.words = append(m.words, c.Register(name, sum))
	}
	return m
}

// times returns the term k·x, or no term for k = 0.
func (m multiples) times(k int64) []term {
	if k == 0 {
		return nil
	}
	return []term{{m.of(factor(max(k, -k))), k < 0}}
}
