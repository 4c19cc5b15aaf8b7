package mlse

import "slices"

// exchangeStates is the largest trellis whose state numbers fit in rankBits.
const exchangeStates = 1 << rankBits

// fitsRegisterExchange reports whether the trellis is a small binary shift
// register with real weights, and a survivor fits in one word.
func (s *Search) fitsRegisterExchange() bool {
	const wordBits = 64
	t := s.trellis
	return t.Symbols == 2 && t.States >= 2 && t.States <= exchangeStates && s.depth < wordBits && t.ShiftRegister() &&
		!slices.ContainsFunc(s.branches, func(b branch) bool { return b.weight.Im != 0 })
}

// survivor is a state's path metric, and its path with the newest symbol in bit 0.
type survivor struct{ metric, path int64 }

// butterfly holds the four branches from states i and i + States/2 into states
// 2i and 2i + 1, by state entered and then by rank.
type butterfly [2][2]struct{ weight, offset int64 }

// exchangeRegisters decides as traceEachStep does, but needs no traceback.
func (s *Search) exchangeRegisters(samples []Point) {
	states := s.trellis.States
	butterflies := make([]butterfly, states/2)
	for i, b := range s.branches {
		state, rank := i%states, i/states
		to := &butterflies[state/2][state%2][rank]
		to.weight, to.offset = b.weight.Re, b.offset
	}
	var banks [2][exchangeStates]survivor
	var best int64
	decisions, depth := s.decisions, s.depth
	for n, z := range samples {
		old, next := &banks[n&1], &banks[^n&1]
		best = stepButterflies(butterflies, old, next, z.Re, best&^rankMask)
		decisions[max(n-depth, 0)] = uint8(next[best&rankMask].path>>(depth&63)) & 1
	}
}

// stepButterflies makes one step, takes floor off every metric, and returns the
// least metric with its state in the low bits.
func stepButterflies(butterflies []butterfly, old, next *[exchangeStates]survivor, z, floor int64) int64 {
	best := int64(1<<63 - 1)
	for i := range butterflies {
		b, low, high := &butterflies[i], &old[i&rankMask], &old[(i+len(butterflies))&rankMask]
		even := min(low.metric+b[0][0].weight*z+b[0][0].offset, high.metric+b[0][1].weight*z+b[0][1].offset) - floor
		odd := min(low.metric+b[1][0].weight*z+b[1][0].offset, high.metric+b[1][1].weight*z+b[1][1].offset) - floor
		// Bit 0 of the cheaper candidate is its rank, which selects the path.
		differ := low.path ^ high.path
		next[2*i&rankMask] = survivor{even &^ rankMask, (low.path ^ differ&-(even&1)) << 1}
		next[2*i&rankMask|1] = survivor{odd &^ rankMask, (low.path^differ&-(odd&1))<<1 | 1}
		best = min(best, min(even&^rankMask, odd&^rankMask|1)|int64(2*i))
	}
	return best
}
