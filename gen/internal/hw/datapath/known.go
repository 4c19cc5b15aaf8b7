package datapath

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// Wrap-around metrics have no infinity. So with known symbols each state has a
// flag: it is live if a path that agrees with them reaches it. A branch is open
// if it leaves a live state with a symbol that is allowed, and any open branch
// beats one that is not.

// findKnown tells from the Framer's counters which symbol a beat's step must have.
func (c *Core) findKnown() {
	d, f := c.Detector, c.Framer
	if len(d.Head)+len(d.Tail) == 0 {
		return
	}
	first, inHead, inTail := f.Lead+d.Delay, zero, zero
	var head, tail circuit.Word
	if len(d.Head) > 0 {
		inHead, head = c.below("in_head", f.Position, first+len(d.Head)), c.symbolAt("head_symbol", f.Position, first, d.Head)
	}
	if len(d.Tail) > 0 {
		backwards := slices.Clone(d.Tail)
		slices.Reverse(backwards)
		inTail = c.And("in_tail", f.Padding, c.below("tail_near", f.Left, d.Depth+1+len(d.Tail)))
		tail = c.symbolAt("tail_symbol", f.Left, d.Depth+1, backwards)
	}
	inFrame := c.And("in_frame", c.atLeast("symbols_begun", f.Position, first), c.Not("not_flushing", f.flushing.Now()))
	f.Known = c.And("symbol_known", inFrame, c.Or("in_head_or_tail", inHead, inTail)).During(0)
	c.Keep(f.Known)
	switch {
	case !head.Present():
		f.symbol = tail
	case !tail.Present():
		f.symbol = head
	default:
		f.symbol = c.Select("known_symbol", inHead, head, tail)
	}
	f.symbol = f.symbol.During(0)
}

// symbolAt returns symbols[counter − first], from the low bits of the counter.
func (c *Core) symbolAt(name string, counter circuit.Word, first int, symbols []uint8) circuit.Word {
	width := max(bits.Len(uint(len(symbols)-1)), 1)
	entries := slices.Repeat([]int64{int64(symbols[0])}, 1<<width)
	for i, symbol := range symbols {
		entries[(first+i)%len(entries)] = int64(symbol)
	}
	return c.Lookup(name, counter.Slice(0, width), entries).As(circuit.Raw(c.symbolBits()))
}

// openBranches returns the flag of each branch in the loop's stage, or nil
// without known symbols.
func (c *Core) openBranches(stage int) (open []circuit.Word) {
	f, t := c.Framer, c.Trellis
	if f == nil || !f.Known.Present() {
		return nil
	}
	c.Begin("Known symbols",
		"A state is live if a path that agrees with the known symbols reaches it. A branch is open if",
		"it leaves a live state with an allowed symbol, and it then beats every branch that is not.")
	free, symbol := c.Not("symbol_free", c.At(f.Known, stage-1)), c.At(f.symbol, stage-1)
	allowed := make([]circuit.Word, t.Symbols)
	for a := range allowed {
		name, is := fmt.Sprint("allowed", a), zero
		if only, constant := symbol.Value(); !constant {
			is = c.Equal(name+"_known", symbol, count(a))
		} else if only == int64(a) {
			is = count(1)
		}
		allowed[a] = c.At(c.Or(name, free, is), stage)
	}
	if t.States == 1 {
		return allowed
	}
	for state := range t.States {
		c.Loop.live = append(c.Loop.live, c.State(fmt.Sprint("live", state), circuit.Raw(1), 1, stage))
	}
	for b, e := range t.Edges {
		open = append(open, c.And(fmt.Sprint("open", b), c.Loop.live[e.From], allowed[e.Symbol]))
	}
	return open
}
