package golden

import (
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

// branchCost returns the two terms whose sum is the cost of branch b at z.
type branchCost func(b int, z complex128) (fit, bias float64)

// costs follows the formulas of the metrics, where the detector has one.
func (g graph) costs(d *quant.Detector) branchCost {
	if d.Metric == quant.Tabulated {
		weights := toComplex(d.Weights...)
		return func(b int, z complex128) (float64, float64) {
			return real(cmplx.Conj(weights[b]) * z), float64(d.Offsets[b])
		}
	}
	levels, target, energy := toComplex(d.Levels...), toComplex(d.Target...), float64(d.Energy)
	// past[b] is Σ target[k]·x[n−k], k from 1.
	past := make([]complex128, len(g.paths))
	for b, path := range g.paths {
		for k := 1; k < len(target); k++ {
			past[b] += target[k] * levels[path[k]]
		}
	}
	return func(b int, z complex128) (float64, float64) {
		x := levels[g.paths[b][0]]
		if d.Metric == quant.Correlation {
			return 2 * real(cmplx.Conj(x)*(past[b]-z)), (real(target[0]) - energy) * power(x)
		}
		return power(z - target[0]*x - past[b]), -energy * power(x)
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
