// Package trellis describes the graph that a Viterbi detector searches, as a
// list of edges. It knows no costs.
//
// A state names one class of symbols for each of the newest few ages, age 0
// being the newest. With J[k] classes at age k its number is
//
//	Σ class[k]·J[0]·…·J[k−1].
//
// With a class for each symbol that is the usual shift register. With coarser
// classes, states differ in fan-in and two edges may join the same two states.
package trellis

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/design/signal"
)

// Edge is one branch: the step from a state that a symbol causes.
type Edge struct {
	From, To int
	// Symbol is the index of the symbol, and Label its bits.
	Symbol, Label int
}

// Trellis is one step of the graph. Treat it as read-only.
type Trellis struct {
	States, Symbols int
	// Edges are numbered From·Symbols + Symbol.
	Edges []Edge
	// Into[s] lists the edges that enter state s, lowest first. Of two equal
	// candidates the earlier one survives.
	Into [][]int
	// Classes[k][a] is the class of symbol a at age k.
	Classes [][]int

	// members[k][c] lists the symbols of class c at age k, lowest first.
	members [][][]int
}

// MaxEdges is the size of the largest trellis that New builds.
const MaxEdges = 1 << 24

// MaxLookAheadStates is the largest trellis that a core may search several steps at
// once. Such a look-ahead needs the square of its states in add-compare-select units.
const MaxLookAheadStates = 16

// Full returns the shift register that holds the newest memory symbols. It
// panics if that has more than MaxEdges edges.
func Full(s signal.Signal, memory int) *Trellis {
	each := make([]int, s.Size())
	for a := range each {
		each[a] = a
	}
	t, err := New(s, slices.Repeat([][]int{each}, memory))
	if err != nil {
		panic(err)
	}
	return t
}

// New returns the trellis whose states are the given classes. Each age numbers
// its classes from 0, and they are unions of the classes of the age before.
func New(s signal.Signal, classes [][]int) (*Trellis, error) {
	t := &Trellis{States: 1, Symbols: s.Size()}
	for _, partition := range classes {
		if err := t.addAge(partition); err != nil {
			return nil, err
		}
	}
	t.Edges, t.Into = make([]Edge, 0, t.States*t.Symbols), make([][]int, t.States)
	for from := range t.States {
		for symbol := range t.Symbols {
			to := t.next(from, symbol)
			t.Into[to] = append(t.Into[to], len(t.Edges))
			t.Edges = append(t.Edges, Edge{From: from, To: to, Symbol: symbol, Label: s.Label(symbol)})
		}
	}
	return t, nil
}

func (t *Trellis) addAge(partition []int) error {
	age := t.Ages()
	if len(partition) != t.Symbols || slices.Min(partition) < 0 || slices.Max(partition) >= t.Symbols {
		return fmt.Errorf("age %d needs a class from 0 to %d for each of the %d symbols", age, t.Symbols-1, t.Symbols)
	}
	members := make([][]int, slices.Max(partition)+1)
	for a, class := range partition {
		members[class] = append(members[class], a)
		if age > 0 && class != partition[t.members[age-1][t.Classes[age-1][a]][0]] {
			return fmt.Errorf("age %d splits a class of age %d; older classes must be unions of newer ones", age, age-1)
		}
	}
	if class := slices.IndexFunc(members, func(m []int) bool { return m == nil }); class >= 0 {
		return fmt.Errorf("age %d has no symbol in class %d; number the classes from 0 without gaps", age, class)
	}
	if t.States *= len(members); t.States*t.Symbols > MaxEdges {
		return fmt.Errorf("%d ages give more than %d branches", age+1, MaxEdges)
	}
	t.Classes, t.members = append(t.Classes, slices.Clone(partition)), append(t.members, members)
	return nil
}

// next ages each class of a state by one step, and puts the symbol's in front.
func (t *Trellis) next(from, symbol int) (to int) {
	weight := 1
	for age, members := range t.members {
		to += weight * t.Classes[age][symbol]
		weight *= len(members)
		symbol, from = members[from%len(members)][0], from/len(members)
	}
	return to
}

// Ages returns how many symbols a state says something about. Any state is
// reached from any other in that many steps.
func (t *Trellis) Ages() int { return len(t.Classes) }

// Members returns the symbols that a state allows at an age below Ages, lowest first.
func (t *Trellis) Members(state, age int) []int {
	for _, members := range t.members[:age] {
		state /= len(members)
	}
	return t.members[age][state%len(t.members[age])]
}

// Known returns the symbol that every path into a state has at an age, if there
// is only one. A survivor need not store it.
func (t *Trellis) Known(state, age int) (symbol int, known bool) {
	if age >= t.Ages() {
		return 0, false
	}
	members := t.Members(state, age)
	return members[0], len(members) == 1
}

// KnownAges returns how many of the newest symbols every state names exactly.
func (t *Trellis) KnownAges() int {
	if age := slices.IndexFunc(t.members, func(m [][]int) bool { return len(m) < t.Symbols }); age >= 0 {
		return age
	}
	return t.Ages()
}

// Initial returns the symbol at an age of a state's survivor after a reset: the
// lowest of its class, and 0 beyond Ages.
func (t *Trellis) Initial(state, age int) int {
	symbol, _ := t.Known(state, age)
	return symbol
}

// ShiftRegister reports whether each class is the one symbol of that number.
// Edge b then leaves state b div Symbols and enters state b mod States, and its
// digits in base Symbols are the newest symbols of its path.
func (t *Trellis) ShiftRegister() bool {
	return !slices.ContainsFunc(t.Classes, func(partition []int) bool {
		return !slices.IsSorted(partition) || partition[t.Symbols-1] != t.Symbols-1
	})
}
