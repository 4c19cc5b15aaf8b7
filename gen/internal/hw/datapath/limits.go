package datapath

import (
	"math/bits"

	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

// Limits on a core.
const (
	MaxLanes = 64
	// MaxLookAheadStates is the largest trellis with more than one lane.
	MaxLookAheadStates = 16
	// MaxCells limits circuit.Count.Cells. It is about what the largest FPGAs hold.
	MaxCells = 4_000_000
)

const lanesKey = "verilog.symbols_per_clock"

func (c *Core) checkLanes() error {
	if c.Lanes < 1 || c.Lanes > MaxLanes || bits.OnesCount(uint(c.Lanes)) != 1 {
		return specerr.Errorf(lanesKey, "%d is not offered; give 1, 2, 4, 8, 16, 32 or 64", c.Lanes)
	}
	if states := c.Trellis.States; c.Lanes > 1 && states > MaxLookAheadStates {
		return specerr.Errorf(lanesKey,
			"a look-ahead over %d states would take up to %d add-compare-select units a symbol, and it is offered up to %d states; give 1 or shorten the target",
			states, states*states, MaxLookAheadStates)
	}
	return nil
}

func (c *Core) checkSize() error {
	cells := c.Count().Cells
	key, remedy := "target.length", "shorten the target"
	switch {
	case cells <= MaxCells:
		return nil
	case c.Lanes > 1:
		key, remedy = lanesKey, "give fewer symbols a clock or shorten the target"
	case c.Detector.SoftBits > 0:
		key, remedy = "detector.soft_bits", "lower the depth, shorten the target or leave verilog out of output.formats"
	case c.Loadable():
		key, remedy = "verilog.coefficients", "give fixed or shorten the target"
	}
	return specerr.Errorf(key, "the Verilog would take about %.1f million logic cells, and the limit is %d million; %s",
		float64(cells)/1e6, MaxCells/1_000_000, remedy)
}
