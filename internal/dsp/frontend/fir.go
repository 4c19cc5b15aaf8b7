package frontend

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// shape is the reach of a filter. Its output at step n reads the input from
// step n − past to n + future, and each step has width values.
type shape struct{ past, future, width int }

func (s shape) steps() int { return s.past + 1 + s.future }

// fir has real weights from each input value to each output value, so on
// complex runs it is widely linear: it weighs x and its conjugate apart.
type fir struct {
	shape
	weights [][]float64
	bias    []float64
}

// apply returns the outputs of the steps whose whole reach lies in x.
func (f *fir) apply(x []float64) []float64 {
	out := f.linear(x)
	for i := 0; i < len(out); i += len(f.bias) {
		for k, bias := range f.bias {
			out[i+k] += bias
		}
	}
	return out
}

// linear is apply without the bias.
func (f *fir) linear(x []float64) []float64 {
	steps := len(x)/f.width - f.steps() + 1
	out := make([]float64, 0, steps*len(f.weights))
	for n := range steps {
		for _, w := range f.weights {
			out = append(out, floats.Dot(w, x[n*f.width:][:len(w)]))
		}
	}
	return out
}

// regression fits filters of one shape to one input, by least squares.
type regression struct {
	shape
	rows   *mat.Dense
	means  []float64
	factor *mat.Cholesky
}

// newRegression takes the input in pieces, each with its own margins. A ridge
// of zero asks for a filter with a bias, and for no more ridge than rounding needs.
func newRegression(s shape, pieces [][]float64, ridge float64) regression {
	columns := s.steps() * s.width
	data := make([]float64, 0, len(pieces)*len(pieces[0])*s.steps())
	for _, x := range pieces {
		for i := 0; i+columns <= len(x); i += s.width {
			data = append(data, x[i:i+columns]...)
		}
	}
	count := len(data) / columns
	r := regression{shape: s, rows: mat.NewDense(count, columns, data)}
	if ridge == 0 {
		r.means = removeMeans(data, columns)
	}
	var gram mat.SymDense
	gram.SymOuterK(1, r.rows.T())
	ridge = max(ridge, 1e-7*mat.Trace(&gram)/float64(columns))
	for k := range columns {
		gram.SetSym(k, k, gram.At(k, k)+ridge)
	}
	r.factor = cvec.Factor(mat.DenseCopyOf(&gram))
	return r
}

// removeMeans centres each column of a table, and returns the means.
func removeMeans(table []float64, columns int) []float64 {
	means := make([]float64, columns)
	for i := 0; i < len(table); i += columns {
		floats.AddScaled(means, float64(columns)/float64(len(table)), table[i:i+columns])
	}
	for i := 0; i < len(table); i += columns {
		floats.Sub(table[i:i+columns], means)
	}
	return means
}

// solve returns the filter that comes closest to the wanted outputs, and what
// it puts out.
func (r regression) solve(wanted []float64) (*fir, []float64) {
	count, _ := r.rows.Dims()
	outputs := len(wanted) / count
	f, got := &fir{shape: r.shape, bias: make([]float64, outputs)}, make([]float64, len(wanted))
	for k := range outputs {
		column := make([]float64, count)
		for n := range column {
			column[n] = wanted[n*outputs+k]
		}
		var w mat.VecDense
		// The only error is a condition warning, and the ridge has bounded that.
		_ = r.factor.SolveVecTo(&w, mat.NewVecDense(r.steps()*r.width, cvec.Apply(r.rows.T(), column)))
		f.weights = append(f.weights, w.RawVector().Data)
		mean := 0.0
		if r.means != nil {
			mean = floats.Sum(column) / float64(count)
			f.bias[k] = mean - floats.Dot(f.weights[k], r.means)
		}
		for n, v := range cvec.Apply(r.rows, f.weights[k]) {
			got[n*outputs+k] = v + mean
		}
	}
	return f, got
}

func energy(v []float64) float64 { return floats.Dot(v, v) }

func difference(a, b []float64) []float64 { return floats.SubTo(make([]float64, len(a)), a, b) }
