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
	// MaxCells is the largest estimate, in four-input logic cells. It is about
	// what the largest FPGAs hold.
	MaxCells = 4_000_000
)

const lanesKey = "verilog.symbols_per_clock"

// cellsPerBit is the cost of one bit of an adder with its share of the
// comparator, the selector and the register.
const cellsPerBit = 3

func (c *Core) checkLanes() error {
	if c.Lanes < 1 || c.Lanes > MaxLanes || bits.OnesCount(uint(c.Lanes)) != 1 {
		return specerr.Errorf(lanesKey, "%d is not offered; give 1, 2, 4, 8, 16, 32 or 64", c.Lanes)
	}
	if states := c.Detector.States(); c.Lanes > 1 && states > MaxLookAheadStates {
		return specerr.Errorf(lanesKey,
			"a look-ahead over %d states would take about %.2g million logic cells, and it is offered up to %d states; give 1 or shorten the target",
			states, c.estimate(c.Detector.MetricBits).total()/1e6, MaxLookAheadStates)
	}
	return nil
}

func (c *Core) checkSize() error {
	size := c.estimate(c.Bounds.BlockBits())
	key, remedy := "target.length", "shorten the target"
	switch {
	case size.total() <= MaxCells:
		return nil
	case c.Lanes > 1:
		key, remedy = lanesKey, "give fewer symbols a clock or shorten the target"
	case size.soft > size.total()/2:
		key, remedy = "detector.soft_bits", "lower the depth, shorten the target or leave verilog out of output.formats"
	case c.Loadable():
		key, remedy = "verilog.coefficients", "give fixed or shorten the target"
	}
	return specerr.Errorf(key, "the Verilog would take about %.1f million logic cells, and the limit is %d million; %s",
		size.total()/1e6, MaxCells/1_000_000, remedy)
}

// size is a rough count of logic cells, made before anything is built.
type size struct{ hard, soft float64 }

func (s size) total() float64 { return s.hard + s.soft }

func (c *Core) estimate(metricBits int) size {
	d := c.Detector
	branches, lags := len(d.Weights), d.Depth-d.Memory+1
	filter := 2 * c.Taps * d.Axes() * d.Axes() * d.Ranges.Sum.Bits()
	costs := branches * d.Axes() * metricBits
	if c.Loadable() {
		filter, costs = filter*d.InputBits/2, costs*d.SampleBits
	}
	steps := branches * metricBits * cellsPerBit
	survivors := (branches - d.States()) * lags * c.symbolBits()
	if c.Lanes > 1 && d.States() > 1 {
		costs, survivors = 2*costs, 2*survivors
		steps += steps * d.States() * max(c.Lanes-d.Memory, 1) / c.Lanes
	}
	doubts := branches * lags * d.Ratios() * c.doubtBits() * (cellsPerBit + 1)
	return size{float64(c.Lanes * (filter + costs + steps + survivors)), float64(c.Lanes * doubts)}
}
