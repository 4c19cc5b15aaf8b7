package capture

import (
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// maxSpread is how much more uncertain than with white symbols a tap may be.
const maxSpread = 1e4

// regression holds symbols x and the samples y of the same periods, for the model
//
//	y[phase][n] = Σ h[phase][k]·x[n + before − k] + offset.
type regression struct {
	x    []complex128
	y    [][]complex128
	axes cvec.Axes
}

// model is a solution for one span of taps.
type model struct {
	before, after int
	// taps alternate between the phases.
	taps   []complex128
	offset complex128
	rows   int
	// The variance of the taps of symbol k is variance·spread[k].
	variance float64
	spread   []float64
}

func newRegression(s Samples, a *Alignment, from, to int) regression {
	r := regression{
		x:    levelsOf(a.Symbols, a.Signal.Levels()).part(from, to-from),
		axes: cvec.AxesOf(s.Complex() || a.Signal.Complex()),
	}
	for phase := range s.perSymbol() {
		r.y = append(r.y, s.lane(phase).part(a.Start+from, to-from))
	}
	return r
}

// solve uses only the periods for which every symbol under the taps is known.
func (r regression) solve(before, after int) (model, error) {
	taps := before + 1 + after
	m := model{before: before, after: after, rows: len(r.x) - taps + 1, taps: make([]complex128, taps*len(r.y))}
	column := func(k int) []complex128 { return r.x[taps-1-k:][:m.rows] }
	gram, means := r.gram(taps)
	root := cvec.InverseFactor(r.axes.Matrix(taps, taps, gram))
	for k := range taps {
		row := make([]float64, taps*int(r.axes))
		for j := range row {
			row[j] = root.At(k*int(r.axes), j)
		}
		m.spread = append(m.spread, floats.Dot(row, row))
	}
	if !(slices.Max(m.spread)*float64(m.rows) < maxSpread) {
		return model{}, specerr.Errorf(symbolsKey, "the pattern has too little power at some frequencies to show the channel there; send a PRBS or scrambled data")
	}
	phases := float64(len(r.y))
	for phase, lane := range r.y {
		y := slices.Clone(lane[after:][:m.rows])
		dc := cvec.Times(1/float64(m.rows), cmplxs.Sum(y))
		cmplxs.AddConst(-dc, y)
		cross := make([]complex128, taps)
		for k := range cross {
			cross[k] = cmplxs.Dot(column(k), y)
		}
		whitened := cvec.Apply(root.T(), r.axes.Pack(cross))
		for k, h := range r.axes.Unpack(cvec.Apply(root, whitened)) {
			m.taps[k*len(r.y)+phase] = h
			dc -= h * means[k]
		}
		m.offset += cvec.Times(1/phases, dc)
		m.variance += (cvec.Energy(y) - floats.Dot(whitened, whitened)) / float64(m.rows-taps) / phases
	}
	return m, nil
}

// gram returns the inner products of the columns of symbols, each less its mean,
// and those means. A column is the one before it moved by a symbol, so each sum
// follows from its neighbour's by one term at each end.
func (r regression) gram(taps int) (entry func(i, j int) complex128, means []complex128) {
	rows := len(r.x) - taps + 1
	first := r.x[taps-1:]
	entering := func(k int) complex128 { return r.x[taps-1-k] }
	leaving := func(k int) complex128 { return r.x[len(r.x)-k] }
	// sums[i][d] is the product of columns i and i + d.
	sums := [][]complex128{make([]complex128, taps)}
	for d := range taps {
		sums[0][d] = cmplxs.Dot(first, r.x[taps-1-d:][:rows])
	}
	means = []complex128{cvec.Times(1/float64(rows), cmplxs.Sum(first))}
	for i := 1; i < taps; i++ {
		row := slices.Clone(sums[i-1][:taps-i])
		for d := range row {
			row[d] += cmplx.Conj(entering(i))*entering(i+d) - cmplx.Conj(leaving(i))*leaving(i+d)
		}
		sums = append(sums, row)
		means = append(means, means[i-1]+cvec.Times(1/float64(rows), entering(i)-leaving(i)))
	}
	return func(i, j int) complex128 {
		return cvec.Lag(sums[min(i, j)], j-i) - cvec.Times(float64(rows), cmplx.Conj(means[i])*means[j])
	}, means
}

// residual returns the samples less the model, in the order of time.
func (r regression) residual(m model) []complex128 {
	taps, phases := m.before+1+m.after, len(r.y)
	out := make([]complex128, (len(r.x)-taps+1)*phases)
	for phase, y := range r.y {
		h := make([]complex128, taps)
		for k := range h {
			h[k] = m.taps[k*phases+phase]
		}
		matched := cvec.Mirror(h)
		for n := range len(out) / phases {
			out[n*phases+phase] = y[n+m.after] - m.offset - cmplxs.Dot(matched, r.x[n:][:taps])
		}
	}
	return out
}
