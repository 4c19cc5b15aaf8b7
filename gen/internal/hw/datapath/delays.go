package datapath

import (
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// A long delay is smaller in a memory than in registers, unless the memory is
// itself made of flip-flops. Options.RegisterDelays is for that case.
const (
	// memoryBitsPerCell is the size of a flip-flop with its multiplexer over that of a static RAM's bit.
	memoryBitsPerCell = 6
	// addressCells is about the size of a memory's counter.
	addressCells = 10
	// memoryWidth is the word of the narrowest common block RAM.
	memoryWidth = 16
	// shortestStoredDelay is the fewest stages that go into a memory.
	shortestStoredDelay = 8
)

// recalled returns, in a later stage, the value that w had some beats before.
// It is undefined for the first of them.
func (c *Core) recalled(name string, w circuit.Word, beats, stage int) circuit.Word {
	depth := beats + stage - w.Stage
	address := func(name string, initial, stage int) circuit.Word {
		counter := c.State(name, counting(depth), int64(initial), stage)
		next, _ := c.successor(name, counter, depth)
		c.Drive(counter, next)
		return counter
	}
	memory := c.Buffer(name+"_line", w.Width, depth)
	c.Write(memory, address(name+"_write", 0, w.Stage), w)
	return c.Read(name+"_q", memory, address(name+"_read", depth-beats, stage-1))
}

// staggered delays each word to its own stage. Neighbours share a memory for as
// much of the delay as they have in common.
func (c *Core) staggered(name func(first int) string, words []circuit.Word, stages []int) (delayed []circuit.Word) {
	for group := range slices.Chunk(words, max(memoryWidth/words[0].Width, 1)) {
		first := len(delayed)
		if common := slices.Min(stages[first:][:len(group)]); !c.RegisterDelays && common-circuit.Latest(group...) >= shortestStoredDelay {
			group = split(c.storedUntil(name(first), c.Concat(group...), common), group)
		}
		for i, w := range group {
			delayed = append(delayed, c.At(w, stages[first+i]))
		}
	}
	return delayed
}

// storedUntil is At through a memory, whose address moves with the pipeline.
func (c *Core) storedUntil(name string, w circuit.Word, stage int) circuit.Word {
	depth := stage - w.Stage
	address, memory := c.Control(name+"_address", counting(depth), 0), c.Buffer(name+"_line", w.Width, depth)
	next, _ := c.successor(name+"_address", address, depth)
	c.Load(address, c.Stream.Advance, next)
	c.WriteWhile(memory, c.Stream.Advance, address, w)
	return c.Read(name+"_q", memory, next).During(stage)
}
