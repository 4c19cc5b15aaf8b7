package datapath

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// Soft output keeps a doubt beside each survivor entry and label bit: the cost
// of the cheapest path into the state with the other value of the bit, less the
// state's metric. Margins and doubts saturate where the ratio would, which
// changes no ratio, since they are only added and minimized.

func (c *Core) doubtBits() int { return c.Detector.SoftBits - 1 + c.Detector.LLRShift }

// margin returns how far a value lies above the least, which is at most bound.
func (c *Core) margin(name string, value, least circuit.Word, bound int64) circuit.Word {
	excess := c.Combine(circuit.Sub, name+"_full", circuit.Holding(quant.Interval{Max: bound}), value, least)
	return c.Registered(c.Saturate(name, excess, c.doubtBits()))
}

// branchMargins returns the margin of each candidate, by lane, state and branch.
func (c *Core) branchMargins(steps []step) [][][]circuit.Word {
	if c.Detector.SoftBits == 0 {
		return nil
	}
	c.Begin("Margins", "How much more each branch into a state costs than the one kept.")
	margins := make([][][]circuit.Word, len(steps))
	for lane, s := range steps {
		margins[lane] = make([][]circuit.Word, len(s.choices))
		for state, choice := range s.choices {
			for i, candidate := range s.candidates[state] {
				name := c.name(lane, "margin%d_way%d", state, i)
				margins[lane][state] = append(margins[lane][state], c.margin(name, candidate, c.Registered(choice.Value), c.Bounds.Gap))
			}
		}
	}
	return margins
}

// labelBit returns one bit of a symbol's Gray code, which is a parity of the index's bits.
func (c *Core) labelBit(name string, symbol circuit.Word, bit int) circuit.Word {
	parity := zero
	for i := range symbol.Width {
		if c.Detector.Signal.Label(1<<i)>>bit&1 == 1 {
			parity = c.Xor(name, parity, symbol.Slice(i, 1))
		}
	}
	return parity
}

// rival is a path that competes with the one kept.
type rival struct{ margin, bit, doubt circuit.Word }

// doubt returns the least that it costs to turn the kept bit: a rival's margin,
// plus its own doubt if it has the same bit.
func (c *Core) doubt(name string, timing circuit.Timing, kept circuit.Word, rivals []rival) circuit.Word {
	costs := make([]circuit.Word, len(rivals))
	for i, r := range rivals {
		way := fmt.Sprintf("%s_way%d", name, i)
		turned := c.Xor(way+"_turned", r.bit, kept)
		costs[i] = c.Add(way, r.margin, c.Select(way+"_extra", turned, zero, r.doubt), circuit.Unlimited)
	}
	f := circuit.Holding(c.certain().Range.Union(zero.Range))
	least := c.Minimum(circuit.Search{Name: name, Timing: timing, Limit: circuit.Unlimited, Result: f}, costs).Value
	if least.Width > f.Width {
		return least.As(f)
	}
	return least
}

// certain is the saturated doubt.
func (c *Core) certain() circuit.Word { return circuit.Constant(1<<c.doubtBits() - 1) }

// exchangeDoubts moves the doubts in endings on to lag first + i, which is entry i of the spans.
func (c *Core) exchangeDoubts(endings []ending, spans []span, margins [][][]circuit.Word, first, i, stage int) {
	d, lag := c.Detector, first+i
	c.Begin(fmt.Sprintf("Doubts, lag %d", lag), explain(lag,
		"How much more the cheapest path into each state costs with one bit turned.")...)
	next := make([][][]circuit.Word, c.Lanes)
	for bit := range d.Ratios() {
		name := func(lane int, what string, state int) string {
			return c.name(lane, "%s%d_lag%d_bit%d", what, state, lag, bit)
		}
		for lane, s := range spans {
			var before []rival
			for state := 0; state < d.States() && lag > 0; state++ {
				doubt := endings[(lane+c.Lanes-1)%c.Lanes].doubts[bit][state]
				if lane == 0 {
					doubt = c.Previous(fmt.Sprintf("doubt%d_lag%d_bit%d", state, lag-1, bit), doubt, stage)
				}
				symbol := c.entry(s.before[state], i-1+min(first, 1))
				before = append(before, rival{bit: c.labelBit(name(lane, "was", state), symbol, bit), doubt: doubt})
			}
			doubts := make([]circuit.Word, d.States())
			for state := range doubts {
				if lag > 0 && d.States() == 1 {
					doubts[state] = before[0].doubt // all rivals share their past
					continue
				}
				rivals := make([]rival, d.Symbols())
				for way := range rivals {
					rivals[way] = rival{bit: circuit.Constant(int64(d.Signal.Label(way) >> bit & 1)), doubt: c.certain()}
					if lag > 0 {
						rivals[way] = before[c.source(state, way)]
					}
					rivals[way].margin = margins[lane][state][way]
				}
				kept := c.labelBit(name(lane, "kept", state), c.entry(s.after[state], i), bit)
				doubts[state] = c.doubt(name(lane, "doubt", state), circuit.Plain, kept, rivals)
			}
			next[lane] = append(next[lane], doubts)
		}
	}
	for lane := range endings {
		endings[lane].doubts = next[lane]
	}
}

// ratios returns one lane's log-likelihood ratios, least significant bit first.
func (c *Core) ratios(lane int, e ending, metrics []circuit.Word, best, symbol circuit.Word) []circuit.Word {
	rivals := make([]rival, len(metrics))
	for state := 0; state < len(rivals) && len(e.doubts) > 0; state++ {
		rivals[state].margin = zero
		if len(rivals) > 1 {
			rivals[state].margin = c.margin(c.name(lane, "behind%d", state), metrics[state], best, c.Bounds.Spread)
		}
	}
	var ratios []circuit.Word
	for bit, doubts := range e.doubts {
		name := c.name(lane, "ratio%d", bit)
		for state := range rivals {
			rivals[state].bit = c.labelBit(fmt.Sprintf("%s_label%d", name, state), e.symbols[state], bit)
			rivals[state].doubt = doubts[state]
		}
		kept := c.labelBit(name+"_sign", symbol, bit)
		size := c.Registered(c.doubt(name+"_doubt", circuit.Pipelined, kept, rivals)).Shr(c.Detector.LLRShift)
		ratios = append(ratios, c.Select(name, kept, c.Sub(name+"_negated", zero, size, circuit.Unlimited), size))
	}
	return ratios
}
