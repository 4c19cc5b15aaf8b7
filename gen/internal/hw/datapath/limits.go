package datapath

import (
	"math/bits"

	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/trellis"
	"github.com/cse-gen/cse-gen/quant"
)

// Limits on a core.
const (
	MaxLanes = 128
	// MaxLookAheadLanes is the most without blocks.
	MaxLookAheadLanes = 64
	// MaxCells limits circuit.Count.Cells. It is about what the largest FPGAs hold.
	MaxCells = 4_000_000
)

const lanesKey = "verilog.symbols_per_clock"

var errLoadablePattern = specerr.Errorf("verilog.coefficients",
	"loadable is not offered with detector.metric: pattern, whose tables are built into the core; give fixed")

// maxLoadedReach limits the noiseless sample of any target that can be loaded,
// so that no bound on its square leaves an int64.
const maxLoadedReach = 1 << 25

func (c *Core) checkFeatures(o Options) error {
	d, loadable := c.Detector, *c.Detector
	loadable.Loadable = true
	switch {
	case o.Loadable && d.Metric == quant.Pattern:
		return errLoadablePattern
	case o.Loadable && d.Feedback() && loadable.AimRange().Max > maxLoadedReach:
		return specerr.Errorf("fixed_point.target_bits", "%d loadable taps of %d bits give costs too wide to build; give fewer of either", len(d.Target), d.TargetBits)
	}
	return nil
}

func (c *Core) checkFraming() error {
	switch {
	case c.Framing && c.Detector.BlockLength > 0:
		return specerr.Errorf("verilog.framing", "it is not offered with detector.block_length, whose blocks cut an endless stream; remove one of them")
	case c.Framing && c.Lanes > 1:
		return specerr.Errorf(lanesKey, "a core with verilog.framing, frame.head, frame.tail or detector.priors takes one symbol a clock; give 1")
	}
	return nil
}

func (c *Core) checkLanes() error {
	if c.Lanes < 1 || c.Lanes > MaxLanes || bits.OnesCount(uint(c.Lanes)) != 1 {
		return specerr.Errorf(lanesKey, "%d is not offered; give 1, 2, 4, 8, 16, 32, 64 or 128", c.Lanes)
	}
	if !c.looksAhead() {
		return c.checkSearches()
	}
	if c.Lanes > MaxLookAheadLanes {
		return specerr.Errorf(lanesKey, "a look-ahead is offered up to %d symbols a clock; give fewer, or set detector.block_length", MaxLookAheadLanes)
	}
	if c.Detector.Weights == nil {
		feature := "survivor feedback (detector.states)"
		if c.Detector.Metric == quant.Pattern {
			feature = "detector.metric: pattern"
		}
		return specerr.Errorf(lanesKey, "a look-ahead cannot know costs that depend on the survivors, so it is not offered with %s; give 1, or set detector.block_length", feature)
	}
	if states := c.Trellis.States; states > trellis.MaxLookAheadStates {
		return specerr.Errorf(lanesKey,
			"a look-ahead over %d states would take up to %d add-compare-select units a symbol, and it is offered up to %d states; give 1, shorten the target or set detector.block_length",
			states, states*states, trellis.MaxLookAheadStates)
	}
	return nil
}

// checkSearches refuses a core with blocks that is so far beyond the limit that
// building it, only to count it, could exhaust the memory.
func (c *Core) checkSearches() error {
	const estimateError = 3
	copies := c.Engines()
	if c.Unrolled() {
		copies = c.Lanes / c.Detector.BlockLength * c.searchSteps()
	}
	cost := c.Detector.Cost()
	if cells := copies * (cost.Trellis + cost.Survivors); cells > estimateError*MaxCells {
		return c.checkSize(cells)
	}
	return nil
}

func (c *Core) checkSize(cells int) error {
	key, remedy := "target.length", "shorten the target"
	switch {
	case cells <= MaxCells:
		return nil
	case c.Lanes > 1:
		key, remedy = lanesKey, "give fewer symbols a clock or shorten the target"
	case c.Detector.Metric == quant.Pattern:
		key, remedy = "detector.pattern_length", "give shorter patterns or fewer states"
	case c.Detector.SoftBits > 0:
		key, remedy = "detector.soft_bits", "lower the depth, shorten the target or leave verilog out of output.formats"
	case c.Loadable():
		key, remedy = "verilog.coefficients", "give fixed or shorten the target"
	case c.Detector.Feedback():
		key, remedy = "detector.states", "give fewer states or shorten the target"
	}
	return specerr.Errorf(key, "the Verilog would take about %.1f million logic cells, and the limit is %d million; %s",
		float64(cells)/1e6, MaxCells/1_000_000, remedy)
}
