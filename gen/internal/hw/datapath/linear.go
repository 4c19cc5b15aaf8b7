package datapath

import (
	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// Loop is the feedback of the path metrics, for tests and formal properties.
type Loop struct {
	// Metrics are the registers, by state. A trellis of one state has none.
	Metrics []circuit.Word
	// Sample is the z that the branch metrics are made from. It is empty with a look-ahead.
	Sample []circuit.Word
	// Terms are the values between Sample and the loop of a fixed core. A proof
	// by induction needs to be told what they hold.
	Terms []Term

	// live holds the flag of each state, in a core with known symbols.
	live []circuit.Word
}

// Line is Weight·z + Offset, summed over the axes.
type Line struct {
	Weight quant.Int
	Offset int64
}

// Term is a word that holds a Line, modulo 2^Width.
type Term struct {
	Name string
	Word circuit.Word
	Line
}

// BranchMetrics returns what a fixed core adds for each branch: the table's
// cost, less a term that all have in common.
func (c *Core) BranchMetrics() []Line { return c.costs.lines }

// holds notes a Term.
func (c *Core) holds(name string, w circuit.Word, l Line) {
	if c.Lanes == 1 && w.Stage != circuit.Static {
		c.Loop.Terms = append(c.Loop.Terms, Term{name, w, l})
	}
}

// along returns k on one axis.
func along(axis int, k int64) quant.Int { return [...]quant.Int{{Re: k}, {Im: k}}[axis] }
