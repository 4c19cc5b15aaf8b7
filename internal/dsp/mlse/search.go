// Package mlse is the Viterbi search behind every simulation and behind detect.
// It runs on any trellis. Stream is the fast one, in the lanes of package vector.
// Search makes one step at a time on the largest trellises, and SurvivorSearch
// does so in floats.
package mlse

import (
	"context"
	"math"
	"math/bits"

	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

// rankBits are the low bits of every cost. They hold a branch's rank among those
// into its state, so that one minimum finds the cost, the branch and the tie rule.
const (
	rankBits = 5
	rankMask = 1<<rankBits - 1
)

// Point is a complex integer.
type Point = Pair[int64]

// branch is an edge with its cost, shifted up by rankBits.
type branch struct {
	weight Point
	offset int64
	from   uint32
	symbol uint8
}

func (b *branch) candidate(metrics []int64, z Point) int64 {
	return metrics[b.from] + b.weight.Re*z.Re + b.weight.Im*z.Im + b.offset
}

// Search is a Viterbi detector. It works in 64-bit integers, which compare
// without jumps. Of equal candidates the lowest edge survives, and of equal
// states the lowest is the best.
type Search struct {
	trellis *trellis.Trellis
	depth   int
	// branches[state + rank·States] leads into state. A state with fewer edges
	// than others repeats its last one, which then never wins.
	branches      []branch
	metrics, next []int64
	// ranks[slot·States + state] is the surviving branch's, and path[slot] the
	// best survivor's branch. Step n has slot n mod len(path).
	ranks     []uint8
	path      []int
	decisions []uint8
}

// NewSearch returns a detector with that traceback depth. It panics if a state
// has more than 32 edges into it.
func NewSearch(t *trellis.Trellis, depth int) *Search {
	fanIn := 2
	for _, edges := range t.Into {
		fanIn = max(fanIn, len(edges))
	}
	if fanIn > rankMask+1 {
		panic("mlse: too many edges enter one state")
	}
	slots := 1 << bits.Len(uint(depth))
	return &Search{
		trellis: t, depth: depth,
		branches: make([]branch, t.States*fanIn),
		metrics:  make([]int64, t.States), next: make([]int64, t.States),
		ranks: make([]uint8, slots*t.States), path: make([]int, slots),
	}
}

// SetCosts makes each edge cost weight.Re·z.Re + weight.Im·z.Im + offset. Path
// metrics must stay within 2^57 of each other.
func (s *Search) SetCosts(cost func(edge int) (weight Point, offset int64)) {
	t := s.trellis
	for state, edges := range t.Into {
		for rank := range len(s.branches) / t.States {
			edge := edges[min(rank, len(edges)-1)]
			weight, offset := cost(edge)
			s.branches[state+rank*t.States] = branch{
				weight: Point{weight.Re << rankBits, weight.Im << rankBits},
				offset: offset<<rankBits | int64(rank),
				from:   uint32(t.Edges[edge].From),
				symbol: uint8(t.Edges[edge].Symbol),
			}
		}
	}
}

// Run starts with all path metrics at 0. It returns, for each step but the last
// depth, its symbol on the best survivor of depth steps later. The result is
// valid until the next call, and not at all if the context has ended.
func (s *Search) Run(ctx context.Context, z []Point) []uint8 {
	s.decisions = planar.Resize(s.decisions, len(z))
	s.traceEachStep(ctx, z)
	return s.decisions[:max(len(z)-s.depth, 0)]
}

func (s *Search) traceEachStep(ctx context.Context, samples []Point) {
	clear(s.metrics)
	states := len(s.metrics)
	var best int
	var least int64
	for n, z := range samples {
		if n%256 == 0 && ctx.Err() != nil {
			return
		}
		best, least = s.addCompareSelect(z, least, s.ranks[n&(len(s.path)-1)*states:][:states])
		s.metrics, s.next = s.next, s.metrics
		s.traceBack(n, best)
	}
}

// addCompareSelect makes one step, takes floor off every metric, and returns
// the best state with its metric.
func (s *Search) addCompareSelect(z Point, floor int64, ranks []uint8) (best int, least int64) {
	states := len(ranks)
	metrics, next := s.metrics, s.next[:states]
	rest := s.branches[:len(s.branches)-states]
	for state := range next {
		next[state] = rest[state].candidate(metrics, z)
	}
	for rest = rest[states:]; len(rest) > 0; rest = rest[states:] {
		for state := range next {
			next[state] = min(next[state], rest[state].candidate(metrics, z))
		}
	}
	last := s.branches[len(s.branches)-states:][:states]
	least = math.MaxInt64
	for state := range next {
		cheapest := min(next[state], last[state].candidate(metrics, z))
		metric := cheapest&^rankMask - floor
		ranks[state], next[state] = uint8(cheapest&rankMask), metric
		if metric < least {
			best = state
		}
		least = min(least, metric)
	}
	return best, least
}

// traceBack follows the survivor of a state after step n, until it joins the
// one followed a step ago.
func (s *Search) traceBack(n, state int) {
	ranks, path, states := s.ranks, s.path, len(s.metrics)
	for m, oldest := n, max(n-s.depth, 0); m >= oldest; m-- {
		slot := m & (len(path) - 1)
		b := state + int(ranks[slot*states+state])*states
		if m < n && path[slot] == b {
			return
		}
		path[slot], s.decisions[m], state = b, s.branches[b].symbol, int(s.branches[b].from)
	}
}
