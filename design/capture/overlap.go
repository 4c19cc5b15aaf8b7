package capture

import (
	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const (
	// A match is judged by a short fit, with this many taps before and after the strongest.
	shortBefore, shortAfter = 3, 5
	shortTaps               = shortBefore + 1 + shortAfter
	// maxRows is the most periods that a short fit uses.
	maxRows = 4096
)

// overlap is a part of the recording beside the labels that a match puts there.
type overlap struct {
	// y is the samples of one phase, less their mean.
	y      []complex128
	mean   complex128
	labels []uint8
	// rows are the periods that hold the pattern and no preamble.
	rows []int
	// period is that of the labels, or 0.
	period int
	// ambiguous is set where this part repeats sooner than the whole pattern, so
	// that it fits at several offsets.
	ambiguous bool
}

// independentRows does not count the rows that repeat earlier ones.
func (o *overlap) independentRows() int {
	if o.period > 0 {
		return min(len(o.rows), o.period)
	}
	return len(o.rows)
}

func (o *overlap) column(at func(n int) complex128) []complex128 {
	column := make([]complex128, len(o.rows))
	for i, n := range o.rows {
		column[i] = at(n)
	}
	return column
}

// samples returns y[n − lag] for each row n.
func (o *overlap) samples(lag int) []complex128 {
	return o.column(func(n int) complex128 { return o.y[n-lag] })
}

// symbols returns x[n − lag] for each row n, given the level of each label.
func (o *overlap) symbols(levels []complex128, lag int) []complex128 {
	return o.column(func(n int) complex128 { return levels[o.labels[n-lag]] })
}

// symbolColumns returns the symbols under each tap of the short fit, the earliest tap first.
func (o *overlap) symbolColumns(levels []complex128) (columns [][]complex128) {
	for lag := -shortBefore; lag <= shortAfter; lag++ {
		columns = append(columns, o.symbols(levels, lag))
	}
	return columns
}

// gain returns the samples' share of their own symbol.
func (o *overlap) gain(levels []complex128) complex128 {
	weights, _ := o.fit([][]complex128{o.symbols(levels, 0)})
	return weights[0]
}

// fit explains the samples by a weighted sum of columns and a constant, by least
// squares. It returns the weights and the share of the samples' variance that is
// left, which is at least 1/maxSNR. It overwrites the columns.
func (o *overlap) fit(columns [][]complex128) (weights []complex128, left float64) {
	y := centre(o.samples(0))
	// Columns of unit norm keep the unit of the samples out of the conditioning.
	scales, cross := make([]complex128, len(columns)), make([]complex128, len(columns))
	for k, column := range columns {
		if norm := cmplxs.Norm(centre(column), 2); norm > 0 {
			scales[k] = complex(1/norm, 0)
		}
		cmplxs.Scale(scales[k], column)
		cross[k] = cmplxs.Dot(column, y)
	}
	axes := cvec.AxesOf(true)
	root := cvec.InverseFactor(axes.Matrix(len(columns), len(columns), func(i, j int) complex128 { return cmplxs.Dot(columns[i], columns[j]) }))
	whitened := cvec.Apply(root.T(), axes.Pack(cross))
	weights = axes.Unpack(cvec.Apply(root, whitened))
	cmplxs.Mul(weights, scales)
	return weights, max(1-cvec.Energy(axes.Unpack(whitened))/cvec.Energy(y), 1/maxSNR)
}
