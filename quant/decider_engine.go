package quant

import (
	"context"

	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
)

// engine is the search of a Stream, as mlse.Stream defines it.
type engine interface {
	Reset()
	Run(ctx context.Context, z [][]int32) (decisions []uint8, llr []int8)
	Flush() (decisions []uint8, llr []int8)
}

// framedEngine is that of a detector with known symbols, which has no blocks.
type framedEngine interface {
	RunKnown(z [][]int32, symbol int) (decisions []uint8, llr []int8)
}

func (d *Detector) newEngine() engine {
	known := len(d.Head)+len(d.Tail) > 0
	lanes := mlse.NewStream(mlse.Detector{
		Trellis: d.Trellis(), Depth: d.Depth, Costs: d.laneCosts(), Axes: d.Axes(), Known: known, MetricBits: d.MetricBits,
		Soft: mlse.Soft{Bits: d.Ratios(), Shift: d.LLRShift, Limit: int8(Signed(max(d.SoftBits, 1)).Max)},
	})
	switch {
	case lanes == nil || known && d.Ranges.Cost.Max-d.Ranges.Cost.Min > mlse.MaxKnownCost:
		return d.newModelEngine()
	case d.BlockLength > 0:
		return lanes.InBlocks(d.BlockLength, d.BlockOverlap)
	}
	return lanes
}

func (d *Detector) laneCosts() mlse.Costs {
	points := func(values []Int) (all []mlse.Point) {
		for _, v := range values {
			all = append(all, mlse.Point(v))
		}
		return all
	}
	switch {
	case d.Weights != nil:
		return mlse.Linear{Weights: points(d.Weights), Offsets: d.Offsets}
	case d.Metric == Pattern:
		return mlse.Predicted(*d.Patterns)
	}
	return mlse.FeedbackOf(mlse.Target[int64]{Levels: points(d.Levels), Taps: points(d.Target), Energy: d.Energy})
}

// modelEngine serves the few detectors that do not fit the lanes. It is a Model
// whose filter passes z on.
type modelEngine struct {
	*Model
	decisions []uint8
	llrs      []int8
}

func (d *Detector) newModelEngine() *modelEngine {
	bare := *d
	bare.Taps, bare.Bias, bare.Shift, bare.Oversampling, bare.Precoding = []Int{{Re: 1}}, Int{}, 0, 1, false
	bare.Ranges.Code = Signed(d.SampleBits)
	return &modelEngine{Model: bare.NewModel()}
}

func (e *modelEngine) Reset() { e.reset() }

func (e *modelEngine) Run(ctx context.Context, z [][]int32) ([]uint8, []int8) {
	return e.run(ctx, z, -1)
}

func (e *modelEngine) RunKnown(z [][]int32, symbol int) ([]uint8, []int8) {
	return e.run(context.Background(), z, symbol)
}

func (e *modelEngine) run(ctx context.Context, z [][]int32, known int) ([]uint8, []int8) {
	e.decisions, e.llrs = e.decisions[:0], e.llrs[:0]
	for n := range z[0] {
		decision, llr := uint8(0), make([]int8, e.d.Ratios())
		if ctx.Err() == nil {
			_, decision, llr = e.step([]int16{int16(z[0][n]), int16(z[len(z)-1][n])}, known, nil)
		}
		e.decisions, e.llrs = append(e.decisions, decision), append(e.llrs, llr...)
	}
	return e.decisions, e.llrs
}
