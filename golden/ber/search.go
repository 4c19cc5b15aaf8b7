package ber

import (
	"context"
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/golden/internal/trellis"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/quant"
)

// rankBits are the low bits of every cost. They hold a branch's rank among those
// into its state, so that one minimum finds the cost, the branch and the tie rule.
const (
	rankBits = 4
	rankMask = 1<<rankBits - 1
)

// branch is one line of the table, shifted up by rankBits.
type branch struct {
	weight quant.Int
	offset int64
	from   uint32
	symbol uint8
}

func (b *branch) candidate(metrics []int64, z quant.Int) int64 {
	return metrics[b.from] + b.weight.Re*z.Re + b.weight.Im*z.Im + b.offset
}

// search is the Viterbi detector behind the simulations. It works in 64-bit
// integers, which compare without jumps, and its memory does not grow with the
// input.
type search struct {
	symbols, states, depth int
	// branches[state + rank·states] leads into state.
	branches      []branch
	z             []quant.Int
	metrics, next []int64
	// ranks[slot·states + state] is the surviving branch's, and path[slot] the
	// best survivor's branch. Step n has slot n mod len(path).
	ranks     []uint8
	path      []int
	decisions []uint8
}

func newSearch(symbols, states, depth int) *search {
	slots := 1 << bits.Len(uint(depth))
	return &search{
		symbols: symbols, states: states, depth: depth,
		branches: make([]branch, states*symbols),
		metrics:  make([]int64, states), next: make([]int64, states),
		ranks: make([]uint8, slots*states), path: make([]int, slots),
	}
}

func (s *search) setBranch(b int, weight quant.Int, offset int64) {
	s.branches[b] = branch{
		weight: quant.Int{Re: weight.Re << rankBits, Im: weight.Im << rankBits},
		offset: offset<<rankBits | int64(b/s.states),
		from:   uint32(b / s.symbols),
		symbol: uint8(b % s.symbols),
	}
}

// load takes the input of the next run.
func (s *search) load(z planar.Sequence, toInteger func(float64) int64) {
	s.z = planar.Resize(s.z, len(z.I))
	for n, v := range z.I {
		s.z[n] = quant.Int{Re: toInteger(v)}
	}
	for n, v := range z.Q {
		s.z[n].Im = toInteger(v)
	}
}

// loadScaled takes an unquantized trellis and input, at a scale that gives the
// weights and the samples 25 bits each, more than a float32 has.
func (s *search) loadScaled(t *trellis.Trellis, z planar.Sequence) {
	const fullScale = 1 << 25
	var heaviest, highest float64
	for b := range t.Branches() {
		weight, offset := t.Line(b)
		heaviest, highest = max(heaviest, cmplx.Abs(weight)), max(highest, math.Abs(offset))
	}
	peak := highest / heaviest
	for _, values := range z.Axes() {
		peak = max(peak, floats.Max(values), -floats.Min(values))
	}
	weightScale, sampleScale := fullScale/heaviest, fullScale/peak
	for b := range t.Branches() {
		weight, offset := t.Line(b)
		s.setBranch(b, quant.Int{Re: int64(real(weight) * weightScale), Im: int64(imag(weight) * weightScale)}, int64(offset*weightScale*sampleScale))
	}
	s.load(z, func(v float64) int64 { return int64(v * sampleScale) })
}

// run returns, for each step but the last depth, its symbol on the best survivor
// of depth steps later.
func (s *search) run(ctx context.Context) []uint8 {
	clear(s.metrics)
	s.decisions = planar.Resize(s.decisions, len(s.z))
	if s.fitsFourStates() {
		s.runFourStates()
		return s.decisions[:len(s.z)-s.depth]
	}
	var best int
	var least int64
	for n, z := range s.z {
		if n%256 == 0 && ctx.Err() != nil {
			break
		}
		best, least = s.addCompareSelect(z, least, s.ranks[n&(len(s.path)-1)*s.states:][:s.states])
		s.metrics, s.next = s.next, s.metrics
		s.traceBack(n, best)
	}
	return s.decisions[:len(s.z)-s.depth]
}

// addCompareSelect makes one step, takes floor off every metric, and returns
// the best state with its metric.
func (s *search) addCompareSelect(z quant.Int, floor int64, ranks []uint8) (best int, least int64) {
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
func (s *search) traceBack(n, state int) {
	ranks, path, states := s.ranks, s.path, s.states
	for m, oldest := n, max(n-s.depth, 0); m >= oldest; m-- {
		slot := m & (len(path) - 1)
		b := state + int(ranks[slot*states+state])*states
		if m < n && path[slot] == b {
			return
		}
		path[slot], s.decisions[m], state = b, s.branches[b].symbol, int(s.branches[b].from)
	}
}
