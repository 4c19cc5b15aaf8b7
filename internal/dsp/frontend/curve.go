package frontend

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/stat"
)

// curve is a function of time. It is straight between its values, of which it
// has at least two, and beyond them. The zero curve is none at all.
type curve struct {
	first, step float64
	values      []float64
}

func line(at, value, slope float64) curve { return curve{at, 1, []float64{value, value + slope}} }

func (c curve) at(t float64) float64 {
	u := (t - c.first) / c.step
	k := min(max(int(u), 0), len(c.values)-2)
	return c.values[k] + (u-float64(k))*(c.values[k+1]-c.values[k])
}

// tangent returns the line that follows c about a time.
func (c curve) tangent(t float64) curve { return line(t, c.at(t), c.at(t+0.5)-c.at(t-0.5)) }

// mapped returns gain·c + shift.
func (c curve) mapped(gain, shift float64) curve {
	c.values = slices.Clone(c.values)
	floats.Scale(gain, c.values)
	floats.AddConst(shift, c.values)
	return c
}

// less returns the values without a slope.
func (c curve) less(slope float64) []float64 {
	rest := make([]float64, len(c.values))
	for k, v := range c.values {
		rest[k] = v - c.values[0] - slope*c.step*float64(k)
	}
	return rest
}

// trend returns the slope of the line that fits best, and the peak-to-peak distance from it.
func (c curve) trend() (slope, swing float64) {
	_, slope = stat.LinearRegression(indices(len(c.values)), c.values, nil, false)
	rest := c.less(slope / c.step)
	return slope / c.step, floats.Max(rest) - floats.Min(rest)
}

func indices(count int) []float64 { return floats.Span(make([]float64, count), 0, float64(count-1)) }

// turn multiplies a complex run by e^(j·sign·c). The run starts at a time, and
// has so many samples a symbol.
func (c curve) turn(v []float64, sign, start float64, lanes int) {
	const run = 16 // samples that take their phase from one recurrence
	for from := 0; 2*from < len(v); from += run {
		t := start + float64(from)/float64(lanes)
		phase := c.at(t)
		phasor, step := cmplx.Rect(1, sign*phase), cmplx.Rect(1, sign*(c.at(t+run/float64(lanes))-phase)/run)
		for i := 2 * from; i < min(2*(from+run), len(v)); i += 2 {
			turned := complex(v[i], v[i+1]) * phasor
			v[i], v[i+1], phasor = real(turned), imag(turned), phasor*step
		}
	}
}

const (
	// minStiffness leaves a smoothed curve one free value for about seven measurements.
	minStiffness, maxStiffness = 30, 1e11
	// bendEvidence is twice the log-likelihood ratio from which a curve replaces a line.
	bendEvidence = 12
)

// smooth returns the s that minimizes Σ weight·(measured − s)² + λ·Σ (Δ²s)²,
// which is Whittaker's smoother. λ has the greatest marginal likelihood, and is
// infinite, for a straight line, unless the measurements clearly bend.
func smooth(measured, weights []float64) []float64 {
	n, x := len(measured), indices(len(measured))
	weights = slices.Clone(weights)
	floats.Scale(float64(n)/floats.Sum(weights), weights)
	offset, slope := stat.LinearRegression(x, measured, weights, false)
	straight := make([]float64, n)
	for k := range straight {
		straight[k] = offset + slope*x[k]
	}
	rest := difference(measured, straight)
	weighted := floats.MulTo(make([]float64, n), weights, rest)
	free := float64(floats.Count(func(w float64) bool { return w > 0 }, weights) - 2)
	_, variance := stat.PopMeanVariance(x, weights)
	least := free*math.Log(floats.Dot(weighted, rest)) + math.Log(float64(n)*float64(n)*variance) - bendEvidence
	best := make([]float64, n)
	for stiffness := float64(minStiffness); stiffness < maxStiffness && free > 4; stiffness *= 10 {
		s, logDet := whittaker(weights, weighted, stiffness)
		if s == nil {
			break
		}
		if cost := free*math.Log(floats.Dot(weighted, difference(rest, s))) + logDet - float64(n-2)*math.Log(stiffness); cost < least {
			best, least = s, cost
		}
	}
	floats.Add(best, straight)
	return best
}

// whittaker solves (W + λ·DᵀD)·s = b, with D the second difference, and returns
// the logarithm of that matrix's determinant too. s is nil if it is singular.
func whittaker(weights, b []float64, stiffness float64) (s []float64, logDet float64) {
	n, d := len(b), [3]float64{1, -2, 1}
	band := make([]float64, 3*n)
	for k, w := range weights {
		band[3*k] += w
		for i := 0; i < 3 && k+2 < n; i++ {
			for j := i; j < 3; j++ {
				band[3*(k+i)+j-i] += stiffness * d[i] * d[j]
			}
		}
	}
	factor, ok := lapack64.Pbtrf(blas64.SymmetricBand{Uplo: blas.Upper, N: n, K: 2, Stride: 3, Data: band})
	if !ok {
		return nil, 0
	}
	s = slices.Clone(b)
	lapack64.Pbtrs(factor, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: s})
	for k := range n {
		logDet += 2 * math.Log(factor.Data[3*k])
	}
	return s, logDet
}
