package datapath

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// outputs reads each lane's result off its cheapest state and packs the beat.
func (c *Core) outputs(steps []step, endings []ending) {
	results := make([][]circuit.Word, c.Lanes) // a symbol, then its ratios
	for lane, s := range steps {
		c.Begin(c.title(lane, "Best state"), explain(lane, "One round of comparisons a stage. A tie goes to the lowest state.")...)
		metrics := s.metrics()
		for state, metric := range metrics {
			metrics[state] = c.Registered(metric)
		}
		best := c.Minimum(circuit.Search{Name: c.name(lane, "best"), Timing: circuit.Pipelined, Limit: c.Bounds.SpreadBits()}, metrics)
		symbol := c.Pick(c.name(lane, "symbol"), best, endings[lane].symbols)
		if c.Detector.SoftBits > 0 {
			symbol = c.Registered(symbol)
		}
		results[lane] = append([]circuit.Word{symbol}, c.ratios(lane, endings[lane], metrics, best.Value, symbol)...)
	}
	c.Stages = max(circuit.Latest(slices.Concat(results...)...), c.Equalized.Stage, 1)

	c.Begin("Start-up", fmt.Sprintf("The first %d outputs after a reset are 0.", c.Detector.Depth))
	started := c.startUp()
	var decisions, ratios []circuit.Word
	for lane, words := range results {
		for i, w := range words {
			name, fields := c.name(lane, "decision"), &decisions
			if i > 0 {
				name, fields = c.name(lane, "llr%d", i-1), &ratios
			}
			*fields = append(*fields, c.Select(name, started[lane], w, zero).As(circuit.Raw(FieldBits)))
		}
	}
	c.Decisions, c.Ratios = c.At(c.Concat(decisions...), c.Stages), c.At(c.Concat(ratios...), c.Stages)
}

// startUp reports, for each lane, whether Depth symbols have gone before it.
func (c *Core) startUp() []circuit.Word {
	beatsBefore := func(lane int) int64 { return int64((c.Detector.Depth - lane + c.Lanes - 1) / c.Lanes) }
	last := beatsBefore(0)
	f := circuit.Holding(quant.Interval{Max: last})
	beats := c.State("beats", f, 0, c.Stages)
	reached := map[int64]circuit.Word{
		last:     c.Equal("started", beats, circuit.Constant(last)),
		last - 1: c.Less("starting", circuit.Constant(last-2), beats, circuit.Unlimited),
	}
	c.Drive(beats, c.Select("beats", reached[last], beats, c.Add("beats_next", beats.As(circuit.Raw(f.Width)), circuit.Constant(1), f.Width)))
	started := make([]circuit.Word, c.Lanes)
	for lane := range started {
		started[lane] = reached[beatsBefore(lane)]
	}
	return started
}
