package datapath

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// Soft output keeps a reliability beside each survivor entry and label bit: the
// cost of the cheapest path into the state with the other value of the bit, less
// the state's metric. Margins and reliabilities saturate where the LLR would,
// which changes no LLR, since they are only added and minimized.

// reliabilityBits leaves room to take out any prior, and still reach the largest LLR.
func (c *Core) reliabilityBits() int {
	if c.Detector.Priors {
		return priorBits + c.llrShift()
	}
	return c.Detector.SoftBits - 1 + c.llrShift()
}

// llrShift takes a difference of the core's costs to an LLR.
func (c *Core) llrShift() int { return c.Detector.LLRShift - c.Widths.Dropped }

// certain is the saturated reliability.
func (c *Core) certain() circuit.Word { return circuit.Constant(1<<c.reliabilityBits() - 1) }

// margins returns those of a step, by branch and by state. Where known symbols
// rule a branch or a state out, it is certain to lose.
func (c *Core) margins(sel selection, metrics, live []circuit.Word, best circuit.Word) (branches, states []circuit.Word) {
	c.Begin("Margins", "How far each candidate lies above its state's survivor, and each state above the best.")
	margin := func(name string, value, least circuit.Word, bound int64, flags []circuit.Word, i int) circuit.Word {
		excess := c.Combine(circuit.Sub, name+"_full", circuit.Holding(quant.Interval{Max: bound}), value, least)
		if flags == nil {
			return c.Saturate(name, excess, c.reliabilityBits())
		}
		return c.Select(name, flags[i], c.Saturate(name+"_if_open", excess, c.reliabilityBits()), c.certain())
	}
	for b, e := range c.Trellis.Edges {
		candidate := sel.candidates[e.To][slices.Index(c.Trellis.Into[e.To], b)]
		branches = append(branches, margin(fmt.Sprint("branch_margin", b), candidate, metrics[e.To], c.Widths.Gap, sel.open, b))
	}
	states = []circuit.Word{zero}
	if len(metrics) > 1 {
		states = nil
		for state, metric := range metrics {
			states = append(states, margin(fmt.Sprint("state_margin", state), metric, best, c.Widths.Spread, live, state))
		}
	}
	return c.RegisterAll("branch_margins", branches), c.RegisterAll("state_margins", states)
}

// labelBit returns one bit of a symbol's label. In a Gray code that is a parity
// of the index's bits; any other labelling takes a look-up table.
func (c *Core) labelBit(name string, symbol circuit.Word, bit int) circuit.Word {
	label := func(symbol int) int64 { return int64(c.Trellis.Edges[symbol].Label >> bit & 1) }
	table, linear := make([]circuit.Word, c.Trellis.Symbols), true
	for a := range table {
		table[a], linear = circuit.Constant(label(a)), linear && label(a) == label(a&-a)^label(a&(a-1))
	}
	if !linear {
		return c.Mux(name, symbol, table)
	}
	parity := zero
	for i := range symbol.Width {
		if label(1<<i) == 1 {
			parity = c.Xor(name, parity, symbol.Slice(i, 1))
		}
	}
	return parity
}

// competitor is a path that competes with the survivor, or the survivor itself.
type competitor struct{ margin, bit, reliability circuit.Word }

// reliability returns the least that it costs to flip the survivor's bit:
//
//	min over competitors of margin + (its reliability if it has the same bit, else 0).
func (c *Core) reliability(name string, timing circuit.Timing, bit circuit.Word, competitors []competitor) circuit.Word {
	costs := make([]circuit.Word, len(competitors))
	for i, p := range competitors {
		path := fmt.Sprintf("%s_path%d", name, i)
		differs := c.Xor(path+"_differs", p.bit, bit)
		costs[i] = c.Add(path, p.margin, c.Select(path+"_extra", differs, zero, p.reliability), circuit.Unlimited)
	}
	f := circuit.Holding(c.certain().Range.Union(zero.Range))
	least := c.Minimum(circuit.Search{Name: name, Timing: timing, Limit: circuit.Unlimited, Result: f}, costs).Value
	if least.Width > f.Width {
		return least.As(f)
	}
	return least
}

// updateReliabilities returns those of entry i of a span, for all lanes, from
// those of the lag before. Lane 0 follows the last lane of the beat before.
func (c *Core) updateReliabilities(s span, lanes []exchanged, i, age int, earlier []circuit.Word) (updated []circuit.Word) {
	for lane, runs := range lanes {
		var symbols []circuit.Word
		if s.first+i > 0 {
			symbols = c.entry(runs.before, i-1+min(s.first, 1))
		}
		name := fmt.Sprint("age", age)
		if c.Lanes > 1 {
			name = c.name(lane, "soft")
		}
		updated = append(updated, c.Instantiate(circuit.Part{
			Kind: "reliability", Variant: fmt.Sprint(lane == 0 && symbols != nil), Name: name, Stage: s.stage,
			Text: []string{
				"Updates one lag of reliabilities: how much more the cheapest path into each state",
				"costs with one label bit flipped. That is the least, over the branches into the state,",
				"of the margin, plus the earlier reliability where the branch brings the survivor's bit.",
			},
			Inputs: []circuit.Port{
				{Name: "margins", Words: c.ofLane(s.margins, lane), Bus: c.Lanes == 1 || s.first > 0},
				{Name: "symbol", Words: c.entry(runs.after, i)},
				{Name: "earlier_symbol", Words: symbols},
				{Name: "earlier", Words: c.ofLane(earlier, (lane+c.Lanes-1)%c.Lanes)},
			},
		}, func(in [][]circuit.Word) [][]circuit.Word {
			earlier := column{in[2], in[3]}
			for k := 0; k < len(earlier.reliabilities) && lane == 0; k++ {
				earlier.reliabilities[k] = c.Previous(fmt.Sprint("earlier", k), earlier.reliabilities[k], 0)
			}
			return [][]circuit.Word{c.reliabilities(in[0], in[1], earlier)}
		})[0]...)
	}
	return updated
}

// reliabilities returns those of the survivors' symbols at one lag. At lag 0
// the earlier column is empty, and each branch is certain of what it supplies.
func (c *Core) reliabilities(margins, symbols []circuit.Word, earlier column) (updated []circuit.Word) {
	t := c.Trellis
	if t.States == 1 && len(earlier.symbols) > 0 {
		return earlier.reliabilities // all competitors share their past
	}
	for bit := range c.Detector.Ratios() {
		sources := c.competitors(fmt.Sprintf("bit%d_was", bit), earlier, bit)
		for state, into := range t.Into {
			competitors := make([]competitor, len(into))
			for i, b := range into {
				if len(sources) > 0 {
					competitors[i] = sources[t.Edges[b].From]
				} else {
					label := t.Edges[c.suppliedSymbol(b)].Label
					competitors[i] = competitor{bit: circuit.Constant(int64(label >> bit & 1)), reliability: c.certain()}
				}
				competitors[i].margin = margins[b]
			}
			name := fmt.Sprintf("bit%d_state%d", bit, state)
			updated = append(updated, c.reliability(name, circuit.Plain, c.labelBit(name+"_is", symbols[state], bit), competitors))
		}
	}
	return updated
}

// competitors returns each state's survivor as a competitor for one bit, as yet without a margin.
func (c *Core) competitors(name string, from column, bit int) []competitor {
	competitors := make([]competitor, len(from.symbols))
	for state, symbol := range from.symbols {
		competitors[state].bit = c.labelBit(fmt.Sprint(name, state), symbol, bit)
		competitors[state].reliability = from.reliabilities[bit*len(competitors)+state]
	}
	return competitors
}

// llrs returns the LLRs of the decided symbol, label bit 0 first.
func (c *Core) llrs(oldest column, stateMargins []circuit.Word, symbol circuit.Word) (llrs []circuit.Word) {
	for bit := range c.Detector.Ratios() {
		name := fmt.Sprint("llr", bit)
		competitors := c.competitors(name+"_label", oldest, bit)
		for state := range competitors {
			competitors[state].margin = stateMargins[state]
		}
		sign := c.labelBit(name+"_sign", symbol, bit)
		size := c.Registered(c.reliability(name+"_size", circuit.Pipelined, sign, competitors))
		if c.Detector.Priors {
			sign, size = c.extrinsic(name, bit, sign, size)
		} else {
			size = size.Shr(c.llrShift())
		}
		llrs = append(llrs, c.Select(name+"_signed", sign, c.Sub(name+"_negated", zero, size, circuit.Unlimited), size))
	}
	return llrs
}
