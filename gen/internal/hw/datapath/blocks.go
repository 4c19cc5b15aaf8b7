package datapath

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// With overlapping blocks the searches are independent, so copies of the serial
// search work side by side. Where a beat holds whole blocks, each search is
// unrolled into a pipeline (unrolled.go). Otherwise the searches take turns
// among serial engines behind memories (engines.go). Both keep the contract of
// the stream: a beat leaves after a fixed number of clocks, whatever follows it.

// looksAhead reports whether several lanes share one endless search.
func (c *Core) looksAhead() bool { return c.Lanes > 1 && c.Detector.BlockLength == 0 }

// searchSteps returns the periods that the search of one block takes.
func (c *Core) searchSteps() int {
	return c.Detector.BlockOverlap + c.Detector.BlockLength + c.Detector.Depth
}

// warmUpSteps returns how many of them come before its first output.
func (c *Core) warmUpSteps() int { return c.Detector.BlockOverlap + c.Detector.Depth }

// blocks returns each lane's symbol and LLRs.
func (c *Core) blocks(samples []sample) [][]circuit.Word {
	// All searches are one module, so each z needs a register of the same format. A reset gives 0.
	all := slices.Concat(samples...)
	stage, reach := max(circuit.Latest(all...), 1), zero.Range
	for _, z := range all {
		reach = reach.Union(z.Range)
	}
	for i, z := range all {
		all[i] = c.At(z.As(circuit.Holding(reach)), stage).During(stage)
	}
	if slices.ContainsFunc(all, func(z circuit.Word) bool { _, whole := c.Whole(z); return !whole }) {
		all = split(c.Register("z", c.Concat(all...)), all)
	}
	samples = slices.Collect(slices.Chunk(all, c.Detector.Axes()))
	if c.Unrolled() {
		return c.unrolledSearches(samples)
	}
	return c.engines(samples)
}

// Unrolled reports whether each block's search is a pipeline with a stage for each step.
func (c *Core) Unrolled() bool {
	return c.Detector.BlockLength > 0 && c.Lanes%c.Detector.BlockLength == 0
}

// serialSearch builds the search of a serial core in the current module. It returns
// the symbol of Depth steps ago and its LLRs.
func (c *Core) serialSearch(z sample) []circuit.Word {
	serial := *c
	serial.Lanes, serial.SurvivorMemory = 1, false
	results := serial.search([]sample{z})[0]
	stage := max(circuit.Latest(results...), 1)
	for i, w := range results {
		results[i] = c.At(w, stage).During(stage)
	}
	return c.RegisterAll("result", results)
}

// blockText describes the blocks for a section's comment.
func (c *Core) blockText() string {
	d := c.Detector
	return fmt.Sprintf("Each block of %d symbols has its own search, from %d periods before it to %d after it.", d.BlockLength, d.BlockOverlap, d.Depth)
}

// split cuts a word into fields with the formats of others.
func split(w circuit.Word, like []circuit.Word) []circuit.Word {
	fields, low := make([]circuit.Word, len(like)), 0
	for i, field := range like {
		fields[i], low = w.Slice(low, field.Width).As(field.Format), low+field.Width
	}
	return fields
}

// fieldsOf cuts a word into equal parts, lowest first.
func fieldsOf(w circuit.Word, count int) []circuit.Word {
	parts, width := make([]circuit.Word, count), w.Width/count
	for i := range parts {
		parts[i] = w.Slice(i*width, width)
	}
	return parts
}
