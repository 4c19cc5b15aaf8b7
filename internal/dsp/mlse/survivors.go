package mlse

import (
	"context"
	"math/bits"

	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

// Number is the arithmetic of a SurvivorSearch.
type Number interface{ int64 | float64 }

// Pair is a complex number. Im is 0 throughout a real detector.
type Pair[T Number] struct{ Re, Im T }

// history holds the newest symbols of a survivor, the newest in the lowest bits
// of word 0. It has room for 64 symbols of 4 bits.
type history [4]uint64

// symbolBits returns the width of a symbol in a history. It divides 8.
func symbolBits(symbols int) int { return 1 << bits.Len(uint(bits.Len(uint(symbols-1))-1)) }

// SurvivorSearch is a Viterbi detector whose branch costs read the survivor of
// the state that the branch leaves. It keeps the tie rules of Search. Floats
// give the same decisions on every processor, since no product is fused.
type SurvivorSearch[T Number] struct {
	trellis *trellis.Trellis
	depth   int
	// cost adds, for each edge, its cost at the last of the samples to the
	// metric of the state that it leaves.
	cost func(candidates, metrics []T, survivors []history, z []Pair[T])
	// width is the bits of a symbol, and words how much of a history is read.
	width, words int

	metrics, candidates []T
	survivors, next     []history
	// kept[slot·States + state] is the surviving edge, and path[slot] the best
	// survivor's. Step n has slot n mod len(path).
	kept, path []int32
	decisions  []uint8
}

func newSurvivorSearch[T Number](t *trellis.Trellis, depth, older int) *SurvivorSearch[T] {
	slots, width := 1<<bits.Len(uint(depth)), symbolBits(t.Symbols)
	return &SurvivorSearch[T]{
		trellis: t, depth: depth, width: width, words: (older*width + 63) / 64,
		metrics: make([]T, t.States), candidates: make([]T, len(t.Edges)),
		survivors: make([]history, t.States), next: make([]history, t.States),
		kept: make([]int32, slots*t.States), path: make([]int32, slots),
	}
}

// Run starts from a reset. It returns, for each step but the last depth, its
// symbol on the best survivor of depth steps later. The result is valid until
// the next call, and not at all if the context has ended.
func (s *SurvivorSearch[T]) Run(ctx context.Context, z []Pair[T]) []uint8 {
	s.reset()
	s.decisions = planar.Resize(s.decisions, len(z))
	states := s.trellis.States
	var best int
	var least T
	for n := range z {
		if n%256 == 0 && ctx.Err() != nil {
			break
		}
		s.cost(s.candidates, s.metrics, s.survivors, z[:n+1])
		kept := s.kept[n&(len(s.path)-1)*states:][:states]
		best, least = s.selectSurvivors(kept, least)
		s.extend(kept)
		s.traceBack(n, best)
	}
	return s.decisions[:max(len(z)-s.depth, 0)]
}

func (s *SurvivorSearch[T]) reset() {
	clear(s.metrics)
	clear(s.survivors)
	for state := range s.survivors {
		for age := range min(s.trellis.Ages(), 64*s.words/s.width) {
			s.survivors[state][age*s.width/64] |= uint64(s.trellis.Initial(state, age)) << (age * s.width % 64)
		}
	}
}

// selectSurvivors keeps each state's cheapest edge, takes floor off every
// metric, and returns the best state with its metric.
func (s *SurvivorSearch[T]) selectSurvivors(kept []int32, floor T) (best int, least T) {
	candidates := s.candidates
	for state, edges := range s.trellis.Into {
		edge := edges[0]
		for _, rival := range edges[1:] {
			edge = choose(candidates[rival] < candidates[edge], rival, edge)
		}
		kept[state], s.metrics[state] = int32(edge), candidates[edge]-floor
		best = choose(s.metrics[state] < s.metrics[best], state, best)
	}
	return best, s.metrics[best]
}

// choose selects without a jump, which noise would make unpredictable.
func choose(first bool, a, b int) int {
	var mask int
	if first {
		mask = 1
	}
	return b ^ (a^b)&-mask
}

// extend appends each kept edge's symbol to the survivor that it leaves.
func (s *SurvivorSearch[T]) extend(kept []int32) {
	width := uint(s.width) % 64
	for state, e := range kept {
		edge := &s.trellis.Edges[e]
		from, to, carry := &s.survivors[edge.From], &s.next[state], uint64(edge.Symbol)
		for w, word := range from[:s.words] {
			to[w], carry = word<<width|carry, word>>((64-width)%64)
		}
	}
	s.survivors, s.next = s.next, s.survivors
}

// traceBack follows the survivor of a state after step n, until it joins the
// one followed a step ago.
func (s *SurvivorSearch[T]) traceBack(n, state int) {
	for m, oldest := n, max(n-s.depth, 0); m >= oldest; m-- {
		slot := m & (len(s.path) - 1)
		e := s.kept[slot*s.trellis.States+state]
		if m < n && s.path[slot] == e {
			return
		}
		edge := &s.trellis.Edges[e]
		s.path[slot], s.decisions[m], state = e, uint8(edge.Symbol), edge.From
	}
}

// Points converts each axis of z, in the memory of dst.
func Points[T Number](dst []Pair[T], z planar.Sequence, convert func(float64) T) []Pair[T] {
	dst = planar.Resize(dst, len(z.I))
	for n, v := range z.I {
		dst[n] = Pair[T]{Re: convert(v)}
	}
	for n, v := range z.Q {
		dst[n].Im = convert(v)
	}
	return dst
}
