package unquantized

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
)

// storedMetrics is how many forward metrics the BCJR keeps at once before it
// turns to checkpoints.
const storedMetrics = 1 << 22

// BCJR computes a posteriori probabilities. It works on costs in nats, the
// negative logarithms, so that nothing underflows at any SNR.
type BCJR struct {
	*mlse.Table
	natsPerCost float64
	stored      int
}

// NewBCJR prepares for a design's target channel, whose noise has the variance
// Lambda. The energy term then acts as a prior.
func NewBCJR(d *design.Design) (*BCJR, error) {
	t, err := Table(d)
	if err != nil {
		return nil, err
	}
	if !(d.Lambda > 0) {
		return nil, specerr.Errorf("design.lambda", "the noise variance must be above zero")
	}
	if d.Complex() {
		return &BCJR{t, 1 / d.Lambda, storedMetrics}, nil
	}
	return &BCJR{t, 1 / (2 * d.Lambda), storedMetrics}, nil
}

// SoftMin returns −ln(exp(−a) + exp(−b)).
func SoftMin(a, b float64) float64 {
	if a > b {
		a, b = b, a
	}
	// exp(−37) is below the last bit of 1. Two infinities also end here.
	if gap := b - a; gap < 37 {
		return a - math.Log(1+math.Exp(-gap))
	}
	return a
}

// Run returns costs[n·Symbols + a], the negative logarithm of the probability
// that symbol n is a, less the least for that n. prior, unless nil, gives such
// costs for each symbol beforehand. All states are equally likely at both ends.
func (c *BCJR) Run(ctx context.Context, z planar.Sequence, prior func(n int) []float64) ([]float64, error) {
	steps := len(z.I)
	costs := slices.Repeat([]float64{math.Inf(1)}, steps*c.Symbols)
	if prior == nil {
		uniform := make([]float64, c.Symbols)
		prior = func(int) []float64 { return uniform }
	}
	// The forward metrics of one segment are kept, and those at each segment's start.
	segment := max(min(steps, c.stored/c.States), int(math.Sqrt(float64(steps))), 1)
	forward := slices.Collect(slices.Chunk(make([]float64, (segment+1)*c.States), c.States))
	fill := func(start int) error {
		for n := start; n < min(start+segment, steps); n++ {
			c.advance(forward[n-start+1], forward[n-start], z.At(n), prior(n))
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		return nil
	}
	checkpoints := [][]float64{make([]float64, c.States)}
	for start := 0; start+segment < steps; start += segment {
		if err := fill(start); err != nil {
			return nil, err
		}
		copy(forward[0], forward[segment])
		checkpoints = append(checkpoints, slices.Clone(forward[0]))
	}

	backward, earlier := make([]float64, c.States), make([]float64, c.States)
	for i, checkpoint := range slices.Backward(checkpoints) {
		start := i * segment
		copy(forward[0], checkpoint)
		if err := fill(start); err != nil {
			return nil, err
		}
		for n := min(start+segment, steps) - 1; n >= start; n-- {
			row := costs[n*c.Symbols:][:c.Symbols]
			c.retreat(earlier, row, forward[n-start], backward, z.At(n), prior(n))
			backward, earlier = earlier, backward
		}
	}
	return costs, nil
}

// advance carries the forward metrics across one step.
func (c *BCJR) advance(after, before []float64, z complex128, prior []float64) {
	for state := range after {
		after[state] = math.Inf(1)
	}
	for e, edge := range c.Edges {
		after[edge.To] = SoftMin(after[edge.To], before[edge.From]+c.Cost(e, z)*c.natsPerCost+prior[edge.Symbol])
	}
	normalize(after)
}

// retreat carries the backward metrics across one step, into earlier. It adds
// each path through the step to the cost of its symbol in row.
func (c *BCJR) retreat(earlier, row, forward, backward []float64, z complex128, prior []float64) {
	for state := range earlier {
		earlier[state] = math.Inf(1)
	}
	for e, edge := range c.Edges {
		onward := c.Cost(e, z)*c.natsPerCost + prior[edge.Symbol] + backward[edge.To]
		earlier[edge.From] = SoftMin(earlier[edge.From], onward)
		row[edge.Symbol] = SoftMin(row[edge.Symbol], forward[edge.From]+onward)
	}
	normalize(earlier)
	normalize(row)
}

func normalize(costs []float64) { floats.AddConst(-floats.Min(costs), costs) }
