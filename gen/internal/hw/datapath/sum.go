package datapath

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// term is a word with a sign that has not been applied yet, so that a negative
// constant costs no more than a positive one.
type term struct {
	word     circuit.Word
	negative bool
}

var zero = circuit.Constant(0)

// addTerm returns w + t, wrapped to limit bits.
func addTerm(c *circuit.Circuit, name string, w circuit.Word, t term, limit int) circuit.Word {
	if t.negative {
		return c.Sub(name, w, t.word, limit)
	}
	return c.Add(name, w, t.word, limit)
}

// sumTerms adds terms in a tree with one stage for each adder. It pairs the
// earliest first, and among those the narrowest. Static terms take no stages,
// and their tree is balanced.
func sumTerms(c *circuit.Circuit, name string, terms []term, limit int) term {
	if len(terms) == 0 {
		return term{word: zero}
	}
	terms = slices.Clone(terms)
	pipelined := slices.ContainsFunc(terms, func(t term) bool { return t.word.Stage != circuit.Static })
	for part := 0; len(terms) > 1; part++ {
		if pipelined || part == 0 {
			slices.SortStableFunc(terms, func(a, b term) int {
				return cmp.Or(cmp.Compare(a.word.Stage, b.word.Stage), cmp.Compare(a.word.Width, b.word.Width))
			})
		}
		a, b := terms[0], terms[1]
		if a.negative {
			a, b = b, a
		}
		b.negative = a.negative != b.negative
		a.word = c.Registered(addTerm(c, fmt.Sprintf("%s_part%d", name, part), a.word, b, limit))
		terms = append(terms[2:], a)
	}
	return terms[0]
}
