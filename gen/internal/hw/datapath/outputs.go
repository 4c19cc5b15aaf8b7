package datapath

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// results reads each lane's result off its best state: a symbol, then its LLRs.
func (c *Core) results(steps []step, oldest []column) [][]circuit.Word {
	c.Begin("Outputs", "The oldest symbol of the best state's survivor.")
	results := make([][]circuit.Word, c.Lanes)
	for lane, s := range steps {
		results[lane] = []circuit.Word{c.ofBestState(c.name(lane, "symbol"), s, oldest[lane].symbols)}
		if c.Detector.SoftBits > 0 {
			results[lane] = c.softOutput(lane, c.Registered(results[lane][0]), oldest[lane], s.stateMargins)
		}
	}
	return results
}

// payload returns the words of the Stream's Payload. It settles the length of the pipeline.
func (c *Core) payload(results [][]circuit.Word) []circuit.Word {
	c.Stages = max(c.Stages, circuit.Latest(slices.Concat(results...)...), c.Equalized.Stage, circuit.Latest(c.Loop.Metrics...))

	c.Begin("Start-up", fmt.Sprintf("The first %d outputs after a reset are 0.", c.Detector.Depth))
	started := c.startUp()
	var decisions, llrs []circuit.Word
	for lane, words := range results {
		decisions = append(decisions, c.Select(c.name(lane, "decision"), started[lane], words[0], zero))
		for bit, llr := range words[1:] {
			llrs = append(llrs, c.Select(c.name(lane, "llr%d", bit), started[lane], llr, zero))
		}
	}
	if c.Detector.Precoding {
		decisions = c.undoPrecoding(decisions)
	}
	return []circuit.Word{c.beatOf(decisions), c.beatOf(llrs)}
}

// beatOf puts each word in a field of its own, the first lowest.
func (c *Core) beatOf(words []circuit.Word) circuit.Word {
	fields := make([]circuit.Word, len(words))
	for i, w := range words {
		fields[i] = w.As(circuit.Raw(FieldBits))
	}
	return c.Concat(fields...)
}

func (c *Core) ofBestState(name string, s step, options []circuit.Word) circuit.Word {
	if !s.bestState.Present() {
		return c.Pick(name, s.best, options)
	}
	return c.Mux(name, c.At(s.bestState, max(s.bestState.Stage, circuit.Latest(options...))), options)
}

// softOutput returns a lane's symbol and its LLRs.
func (c *Core) softOutput(lane int, symbol circuit.Word, oldest column, stateMargins []circuit.Word) []circuit.Word {
	stage := circuit.Latest(slices.Concat(oldest.symbols, oldest.reliabilities, stateMargins)...)
	return c.perLane(circuit.Part{
		Kind: "llr", Name: c.name(lane, "out"), Stage: stage,
		Text: []string{"The LLRs of a decided symbol: for each bit, what the cheapest path with the other value costs more."},
		Inputs: []circuit.Port{
			{Name: "symbol", Words: oldest.symbols},
			{Name: "reliability", Words: oldest.reliabilities},
			{Name: "margins", Words: c.AllAt(stateMargins, stage), Bus: true},
			{Name: "decided", Words: []circuit.Word{symbol}},
		},
	}, func(in [][]circuit.Word) [][]circuit.Word {
		results := slices.Concat(in[3], c.llrs(column{in[0], in[1]}, in[2], in[3][0]))
		results[0] = c.At(results[0], circuit.Latest(results...))
		return [][]circuit.Word{results}
	})[0]
}

// startUp reports, for each lane, whether Depth symbols have gone before it.
func (c *Core) startUp() []circuit.Word {
	beatsBefore := func(lane int) int64 { return int64((c.Detector.Depth - lane + c.Lanes - 1) / c.Lanes) }
	if c.Framing && !c.Detector.Precoding { // a frame drops those outputs
		return []circuit.Word{circuit.Constant(1)}
	}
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
