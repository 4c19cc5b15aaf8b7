package golden

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/cse-gen/cse-gen/quant"
)

// graph is the reference's own trellis, worked out from the classes alone.
// Branch b leaves state b div symbols with the symbol b mod symbols.
type graph struct {
	states, symbols int
	// to is the state that each branch enters.
	to []int
	// paths holds, for each branch, the lowest symbols that it allows, newest first.
	paths [][]int
}

func newGraph(symbols int, classes [][]int) graph {
	g := graph{states: 1, symbols: symbols}
	counts := make([]int, len(classes))
	for age, class := range classes {
		counts[age] = slices.Max(class) + 1
		g.states *= counts[age]
	}
	for b := range g.states * symbols {
		path, rest := []int{b % symbols}, b/symbols
		for age, class := range classes {
			path = append(path, slices.Index(class, rest%counts[age]))
			rest /= counts[age]
		}
		to := 0
		for age, class := range slices.Backward(classes) {
			to = to*counts[age] + class[path[age]]
		}
		g.to, g.paths = append(g.to, to), append(g.paths, path)
	}
	return g
}

// branchCost returns the two terms whose sum is the cost of branch b. The path
// holds its symbol and then its survivor's, and z the samples, both newest first.
type branchCost func(b int, path []int, z []complex128) (fit, bias float64)

// costOf follows the formulas of the metrics, where the detector has one.
func costOf(d *quant.Detector) branchCost {
	switch d.Metric {
	case quant.Tabulated:
		weights := toComplex(d.Weights...)
		return func(b int, _ []int, z []complex128) (float64, float64) {
			return real(cmplx.Conj(weights[b]) * z[0]), float64(d.Offsets[b])
		}
	case quant.Pattern:
		return patternCost(d.Patterns, d.Symbols())
	}
	levels, target, energy := toComplex(d.Levels...), toComplex(d.Target...), float64(d.Energy)
	var past complex128 // Σ target[k]·x[n−k], k from 1. A state's branches come in a row, and share it.
	return func(_ int, path []int, z []complex128) (float64, float64) {
		if path[0] == 0 {
			past = 0
			for k := 1; k < len(target); k++ {
				past += target[k] * levels[path[k]]
			}
		}
		x := levels[path[0]]
		if d.Metric == quant.Correlation {
			return 2 * real(cmplx.Conj(x)*(past-z[0])), (real(target[0]) - energy) * power(x)
		}
		return power(z[0] - target[0]*x - past), -energy * power(x)
	}
}

func patternCost(p *quant.Patterns, symbols int) branchCost {
	unit := math.Ldexp(1, p.Shift)
	return func(_ int, path []int, z []complex128) (float64, float64) {
		b := 0
		for _, a := range slices.Backward(path[:p.Length]) {
			b = b*symbols + a
		}
		sum := -float64(p.Means[b])
		for k, tap := range p.Filters[b] {
			sum += float64(tap) * real(z[k])
		}
		e := saturate(math.Floor((sum+math.Floor(unit/2))/unit), p.ErrorBits)
		return e * e, float64(p.Offsets[b])
	}
}

func power(x complex128) float64 { return real(x)*real(x) + imag(x)*imag(x) }

// normalize subtracts the least value from all, and returns its first place.
func normalize(values []float64) int {
	least := slices.Min(values)
	for i := range values {
		values[i] -= least
	}
	return slices.Index(values, 0)
}
