package quant

import "math"

// unreachable is the cost of a bit value that no path into a state has.
const unreachable = math.MaxInt64 / 4

// decoder is a Search with the memory that its outputs come from.
type decoder struct {
	*Search
	// kept[n mod len][s] is the branch by which state s survived step n.
	kept [][]uint16
	slot int
	// filled counts steps, up to Depth + 1.
	filled int
	// excess holds, for each state, age, bit and bit value, what the cheapest
	// such path costs above the state's metric.
	excess, nextExcess [][]int64 // [state][(age·bits + bit)·2 + value]
	priors             []int8    // [age·bits + bit]
	bits               int
}

func newDecoder(d *Detector) *decoder {
	c := &decoder{Search: d.NewSearch(d.MetricBits), kept: make([][]uint16, d.Depth+1), bits: d.Ratios()}
	for n := range c.kept {
		c.kept[n] = make([]uint16, d.States())
	}
	if c.bits > 0 {
		c.priors = make([]int8, (d.Depth+1)*c.bits)
		for range d.States() {
			c.excess = append(c.excess, make([]int64, 2*len(c.priors)))
			c.nextExcess = append(c.nextExcess, make([]int64, 2*len(c.priors)))
		}
	}
	return c
}

func (c *decoder) reset() {
	c.Reset()
	c.filled = 0
}

// step takes the trellis one step on, and remembers its decisions.
func (c *decoder) step(z Int, known int, priors []int8) {
	if c.slot++; c.slot == len(c.kept) {
		c.slot = 0
	}
	c.filled = min(c.filled+1, c.d.Depth+1)
	c.Search.step(z, known, priors)
	copy(c.kept[c.slot], c.Kept)
	if c.bits > 0 {
		copy(c.priors[c.bits:], c.priors)
		clear(c.priors[copy(c.priors, priors):c.bits])
		c.stepExcess()
	}
}

// survivor returns the symbol age steps back on the best state's path.
func (c *decoder) survivor(age int) uint8 {
	if age >= c.filled {
		return 0
	}
	slot := c.slot
	branch := c.kept[slot][c.Best]
	for range age {
		if slot--; slot < 0 {
			slot = len(c.kept) - 1
		}
		branch = c.kept[slot][c.graph.Edges[branch].From]
	}
	return uint8(c.graph.Edges[branch].Symbol)
}

func (c *decoder) stepExcess() {
	for state, row := range c.nextExcess {
		for i := range row {
			row[i] = unreachable
		}
		older := row[2*c.bits:]
		for _, b := range c.graph.Into[state] {
			if !c.open[b] {
				continue
			}
			edge := c.graph.Edges[b]
			gap := c.wrap(c.Candidates[b] - c.Metrics[state])
			for bit := range c.bits {
				i := 2*bit + edge.Label>>bit&1
				row[i] = min(row[i], gap)
			}
			for i, before := range c.excess[edge.From][:len(older)] {
				older[i] = min(older[i], gap+before)
			}
		}
	}
	c.excess, c.nextExcess = c.nextExcess, c.excess
}

// appendLLRs appends those of the symbol age steps back, each without its own prior.
func (c *decoder) appendLLRs(dst []int8, age int) []int8 {
	for bit := range c.bits {
		if age >= c.filled {
			dst = append(dst, 0)
			continue
		}
		zero, one, i := int64(unreachable), int64(unreachable), age*c.bits+bit
		for state, row := range c.excess {
			if c.live[state] {
				above := c.wrap(c.Metrics[state] - c.Metrics[c.Best])
				zero, one = min(zero, above+row[2*i]), min(one, above+row[2*i+1])
			}
		}
		gap := one - zero - int64(c.priors[i])<<c.d.LLRShift
		llr := min(max(gap, -gap)>>c.d.LLRShift, Signed(c.d.SoftBits).Max)
		if gap < 0 {
			llr = -llr
		}
		dst = append(dst, int8(llr))
	}
	return dst
}
