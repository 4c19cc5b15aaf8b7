package golden

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/golden/internal/unquantized"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
)

// Posteriors runs a design's equalizer over samples, and then the exact BCJR
// algorithm on its target channel: noise of variance Lambda, with the energy
// term as a prior. For the channel itself, pass the design from FullLength.
//
// Row n of the result holds the probability of each index for symbol n. The
// last Delay symbols get no row. All states are equally likely at both ends.
//
// priors is nil for equally likely symbols, one row of probabilities that holds
// for all symbols, or a row for each.
func Posteriors(d *design.Design, samples []complex128, priors [][]float64) ([][]float64, error) {
	bcjr, err := unquantized.NewBCJR(d)
	if err != nil {
		return nil, err
	}
	var y, buffer planar.Sequence
	for i, sample := range samples {
		if cmplx.IsNaN(sample) || cmplx.IsInf(sample) {
			return nil, fmt.Errorf("sample %d is not a finite number", i)
		}
		y.I, y.Q = append(y.I, real(sample)), append(y.Q, imag(sample))
	}
	z := unquantized.Equalizer(d).Run(y, &buffer)
	prior, err := priorCosts(priors, len(z.I), bcjr.Symbols)
	if err != nil {
		return nil, err
	}
	costs, err := bcjr.Run(context.Background(), z, prior)
	if err != nil {
		return nil, err
	}
	rows := slices.Collect(slices.Chunk(costs, bcjr.Symbols))
	for _, row := range rows {
		for a, cost := range row {
			row[a] = math.Exp(-cost)
		}
		floats.Scale(1/floats.Sum(row), row)
	}
	return rows, nil
}

// priorCosts returns the negative logarithms of the priors of symbol n.
func priorCosts(priors [][]float64, steps, symbols int) (func(n int) []float64, error) {
	if len(priors) == 0 {
		return nil, nil
	}
	if len(priors) > 1 && len(priors) < steps {
		return nil, fmt.Errorf("there are %d rows of priors; give one, or one for each of the %d symbols", len(priors), steps)
	}
	costs := make([][]float64, len(priors))
	for n, row := range priors {
		if len(row) != symbols || floats.Min(row) < 0 || !(floats.Sum(row) > 0) || math.IsInf(floats.Sum(row), 0) {
			return nil, errors.New("each row of priors needs a probability for each symbol index, and not all of them zero")
		}
		for _, p := range row {
			costs[n] = append(costs[n], -math.Log(p))
		}
	}
	return func(n int) []float64 { return costs[min(n, len(costs)-1)] }, nil
}
