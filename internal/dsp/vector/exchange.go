package vector

// Branch is an edge that costs Weight·z + Offset, modulo 2³².
type Branch struct {
	From           int
	Weight, Offset int32
	Symbol         uint8
}

// branch holds from as an offset in bytes, and its symbol where it enters a survivor.
type branch struct{ from, weight, offset, tag int32 }

// narrowRow holds 32 bits for each lane.
type narrowRow [Lanes]int32

const narrowBytes = 4 * Lanes

// Exchange is the whole step of the commonest search in one kernel, and several
// times as fast as the same step as a Program. It takes a real z, costs that are
// linear in it, metrics that compare modulo 2³², and survivors of up to 64 bits.
type Exchange struct {
	// input and bytes, which gathers the decisions of four steps, lie apart from
	// the pointers, where the allocator starts them on a cache line.
	input *Block
	bytes *narrowRow
	// old and next hold each state's metric, and then the words of its survivor,
	// already shifted for the next symbol.
	old, next []narrowRow
	// branches holds fanIn for each state in turn.
	branches             []branch
	states, fanIn, words int
	width, rest          int32 // of a symbol, and 32 less that
}

// NewExchange takes the branches into each state, of which the earlier wins a
// tie. A survivor holds that many symbols of a width that divides 8.
func NewExchange(into [][]Branch, symbols, width int) *Exchange {
	e := &Exchange{states: len(into), fanIn: 2, words: (symbols*width + 31) / 32, width: int32(width), rest: int32(32 - width)}
	e.input, e.bytes = new(Block), new(narrowRow)
	for _, branches := range into {
		e.fanIn = max(e.fanIn, len(branches))
	}
	for _, branches := range into {
		for rank := range e.fanIn {
			b := branches[min(rank, len(branches)-1)] // a repeat never wins
			if e.words > 2 || b.From < 0 || b.From >= e.states {
				panic("vector: the survivors are too long, or a branch leaves no state")
			}
			e.branches = append(e.branches, branch{int32(b.From * (1 + e.words) * narrowBytes), b.Weight, b.Offset, int32(b.Symbol) << (-symbols * width & 31)})
		}
	}
	e.old, e.next = make([]narrowRow, e.states*(1+e.words)), make([]narrowRow, e.states*(1+e.words))
	return e
}

// Set gives a state its metrics and its survivors, whose oldest symbol is in the top bits.
func (e *Exchange) Set(state int, metrics, survivors *Row) {
	rows := e.old[state*(1+e.words):][:1+e.words]
	for lane := range Lanes {
		shifted := survivors[lane] << e.width
		rows[1][lane] = int32(shifted)
		rows[0][lane], rows[e.words][lane] = int32(metrics[lane]), int32(shifted>>32)
	}
}

// Get undoes Set. The metrics count from state 0's, and the oldest symbol, which
// has been put out, comes back as 0.
func (e *Exchange) Get(state int, metrics, survivors *Row) {
	rows := e.old[state*(1+e.words):][:1+e.words]
	for lane := range Lanes {
		shifted := uint64(rows[e.words][lane])<<32 | uint64(uint32(rows[1][lane]))*uint64(e.words-1)
		metrics[lane], survivors[lane] = int64(rows[0][lane]-e.old[0][lane]), int64(shifted>>e.width)
	}
}

// Run makes a multiple of BlockSteps steps. Each lane reads z from its start on,
// and writes the best survivor's oldest symbols from decisions[lane·stride] on.
func (e *Exchange) Run(decisions []uint8, stride int, z []int32, starts *[Lanes]int, steps int) {
	if steps < BlockSteps || steps%BlockSteps != 0 || stride < steps {
		panic("vector: the steps are no whole blocks, or the lanes overlap")
	}
	_ = decisions[(Lanes-1)*stride:][steps-1]
	for _, start := range starts {
		_ = z[start:][steps-1]
	}
	active.exchange[e.words-1](e, decisions, stride, z, starts, steps)
}

func exchangeGo(e *Exchange, decisions []uint8, stride int, z []int32, starts *[Lanes]int, steps int) {
	for step := range steps {
		var samples, least, best narrowRow
		for lane, start := range starts {
			samples[lane] = z[start+step]
		}
		for state := range e.states {
			rows := e.next[state*(1+e.words):][:1+e.words]
			metric, low, high := e.survive(e.branches[state*e.fanIn:][:e.fanIn], &samples, rows)
			if state == 0 {
				least, best = *metric, *high
			}
			width, rest, carry := uint32(e.width)%32, uint32(e.rest)%32, int32(1-e.words)
			for l := range Lanes {
				less := (metric[l] - least[l]) >> 31
				least[l], best[l] = blend(less, metric[l], least[l]), blend(less, high[l], best[l])
				low[l], high[l] = low[l]<<width, high[l]<<width|int32(uint32(low[l])>>rest)&carry
			}
		}
		e.old, e.next = e.next, e.old
		for lane, path := range best {
			decisions[lane*stride+step] = uint8(uint32(path) >> e.rest)
		}
	}
}

// survive leaves a state's cheapest path in its rows. With one word, low is high.
func (e *Exchange) survive(branches []branch, z *narrowRow, rows []narrowRow) (metric, low, high *narrowRow) {
	metric, low, high = &rows[0], &rows[1], &rows[e.words]
	for rank, b := range branches {
		from := e.old[b.from/narrowBytes:]
		oldMetric, oldLow, oldHigh := &from[0], &from[1], &from[e.words]
		if rank == 0 {
			*high = *oldHigh
			for l := range Lanes {
				metric[l], low[l] = oldMetric[l]+b.weight*z[l]+b.offset, oldLow[l]|b.tag
			}
			continue
		}
		for l := range Lanes {
			difference := oldMetric[l] + b.weight*z[l] + b.offset - metric[l]
			less := difference >> 31
			metric[l] += difference & less
			high[l], low[l] = blend(less, oldHigh[l], high[l]), blend(less, oldLow[l]|b.tag, low[l])
		}
	}
	return metric, low, high
}

func blend(mask, ones, zeros int32) int32 { return zeros ^ (ones^zeros)&mask }
