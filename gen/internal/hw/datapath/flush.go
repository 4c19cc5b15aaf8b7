package datapath

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// A flush needs no path of its own out of the survivors. Its beats extend the
// best survivor by symbol 0, which moves that survivor's symbols out one by one.
// With soft output all their branches cost 0. The least cost of each bit's value
// then stays as it was, and the forced decisions only settle ties.

// freeInFlush returns a cost that is 0 during a flush, if LLRs depend on that.
func (c *Core) freeInFlush(name string, cost circuit.Word, stage int) circuit.Word {
	if c.Framer == nil || c.Detector.SoftBits == 0 {
		return cost
	}
	return c.Select(name, c.At(c.Framer.flushing, stage), zero, cost)
}

// flushBest makes the steps of a flush follow the state that was best before it.
func (c *Core) flushBest(s step) step {
	t := c.Trellis
	if c.Framer == nil || t.States == 1 {
		return s
	}
	best := c.Registered(c.Index("best_state", s.best))
	c.Begin("Flush", "The beats of a flush extend the best survivor by symbol 0, whatever the loop decides.")
	next, places, entered := make([]int, t.States), make([]int, t.States), make([]bool, t.States)
	for to, into := range t.Into {
		for place, b := range into {
			if e := t.Edges[b]; e.Symbol == 0 {
				next[e.From], places[e.From], entered[to] = to, place, true
			}
		}
	}
	flushing, before := c.At(c.Framer.flushing, best.Stage), c.State("followed", best.Format, 0, best.Stage)
	successor := c.bitTable("successor", before, next, best.Width)
	s.bestState = c.SelectAs("followed", best.Format, flushing, successor, best)
	c.Drive(before, s.bestState)

	var width int
	for _, decision := range s.decisions {
		width = max(width, decision.Width)
	}
	place, decisions := c.bitTable("flush_decision", before, places, width), c.AllAt(s.decisions, best.Stage)
	for state, decision := range decisions {
		if entered[state] && decision.Present() {
			name := fmt.Sprint("kept", state)
			forced := c.And(name+"_forced", flushing, c.Equal(name+"_follows", s.bestState, count(state)))
			decisions[state] = c.SelectAs(name, decision.Format, forced, place, decision)
		}
	}
	s.decisions = c.RegisterAll("kept", decisions)
	return s
}

// bitTable returns entries[index]. Each bit has a tree of its own, so that the
// tables of a shift register fold into wires.
func (c *Core) bitTable(name string, index circuit.Word, entries []int, width int) circuit.Word {
	bits := make([]circuit.Word, width)
	for bit := range bits {
		options := make([]circuit.Word, len(entries))
		for i, entry := range entries {
			options[i] = count(entry >> bit & 1)
		}
		bits[bit] = c.Mux(fmt.Sprint(name, "_bit", bit), index, options)
	}
	return c.Concat(bits...)
}
