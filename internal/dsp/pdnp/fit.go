package pdnp

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
)

const (
	// pooled is a weight against which no data counts.
	pooled = 1e15
	// leastVariance is the floor of a variance, as a share of the samples' power.
	leastVariance = 1e-7
	// worthwhile is the cost on unseen data, in half nats, that more freedom must save.
	worthwhile = 8
)

// weights are those that a prior may have, the simplest first.
var weights = []float64{pooled, 1024, 128, 16, 4}

// prior says how far a pattern is drawn towards the shorter one that it ends in.
// The shortest is drawn towards levels that are linear in the symbols, with one
// covariance for all. A pattern that was never seen is its prior.
type prior struct {
	// level and covariance are the samples that the shorter pattern counts for.
	level, covariance float64
	symmetric         bool
}

// fitter fits tables for one alphabet.
type fitter struct{ levels []float64 }

// fit regresses z[n] on a constant and the earlier z, for each pattern.
func (f fitter) fit(size Size, p prior, runs ...moments) *Table {
	m := merged(Count(len(f.levels), size.Length), runs...)
	if p.symmetric {
		m, p.level, p.covariance = m.mirrored(), 2*p.level, 2*p.covariance
	}
	t := &Table{Patterns: mlse.Patterns[float64]{Length: size.Length}, Centres: f.centres(m, size.Length, p.level), Symmetric: p.symmetric}
	all := merged(1, m)[0]
	floor := max(leastVariance*all.products[0][0]/max(all.count, 1), 1e-200)
	for b, covariance := range f.covariances(m, t.Centres, p) {
		filter, variance := whiten(covariance.products, size.Predictor, floor)
		t.Deviations = append(t.Deviations, math.Sqrt(max(covariance.products[0][0], variance)))
		if twin := len(m) - 1 - b; p.symmetric && twin < b {
			t.Filters, t.Means, t.Offsets = append(t.Filters, t.Filters[twin]), append(t.Means, -t.Means[twin]), append(t.Offsets, t.Offsets[twin])
			continue
		}
		mean := 0.0
		for k, tap := range filter {
			mean += tap * t.Centres[b][k]
		}
		t.Filters, t.Means, t.Offsets = append(t.Filters, filter), append(t.Means, mean), append(t.Offsets, math.Log(variance))
	}
	return t
}

// linearCentres regresses the samples on a constant and the levels of the pattern.
func (f fitter) linearCentres(m moments, length int) []vector {
	regressors := mat.NewDense(len(m), length+1, nil)
	weighted, sums := mat.NewDense(len(m), length+1, nil), mat.NewDense(len(m), len(vector{}), nil)
	for b := range m {
		row, rest := regressors.RawRowView(b), b
		for k := range length {
			row[k], rest = f.levels[rest%len(f.levels)], rest/len(f.levels)
		}
		row[length] = 1
		for k, x := range row {
			// Every pattern counts a little, so that any data gives one solution.
			weighted.Set(b, k, x*(m[b].count+1e-6))
		}
		sums.SetRow(b, m[b].sum[:])
	}
	var gram, cross, slopes, fitted mat.Dense
	gram.Mul(regressors.T(), weighted)
	cross.Mul(regressors.T(), sums)
	_ = slopes.Solve(&gram, &cross) // a poor condition still gives the solution
	fitted.Mul(regressors, &slopes)
	centres := make([]vector, len(m))
	for b := range centres {
		copy(centres[b][:], fitted.RawRowView(b))
	}
	return centres
}

// shrink returns the moments of one sample of each pattern. A pattern's own samples
// stand beside a prior that counts for weight of them. That prior comes in the same
// way from the other patterns with its newest symbols, and at last from root.
func (f fitter) shrink(m moments, root moment, weight float64) moments {
	blend := func(own, prior moment) (mean moment) {
		mean.add(&own, 1/(own.count+weight))
		mean.add(&prior, weight/(own.count+weight))
		return mean
	}
	priors, shorter := moments{root}, merged(1, m)
	for patterns := len(f.levels); patterns <= len(m); patterns *= len(f.levels) {
		longer, next := merged(patterns, m), make(moments, patterns)
		for b := range longer {
			others := shorter[b%len(shorter)]
			others.add(&longer[b], -1)
			next[b] = blend(others, priors[b%len(shorter)])
		}
		priors, shorter = next, longer
	}
	for b := range priors {
		priors[b] = blend(m[b], priors[b])
	}
	return priors
}

// centres corrects the linear fit by what it misses.
func (f fitter) centres(m moments, length int, weight float64) []vector {
	centres, misses := f.linearCentres(m, length), make(moments, len(m))
	for b := range m {
		misses[b].count = m[b].count
		for k, centre := range centres[b] {
			misses[b].sum[k] = m[b].sum[k] - m[b].count*centre
		}
	}
	for b, miss := range f.shrink(misses, moment{}, weight) {
		floats.Add(centres[b][:], miss.sum[:])
	}
	return centres
}

// covariances returns those of the samples about the centres.
func (f fitter) covariances(m moments, centres []vector, p prior) moments {
	scatter := make(moments, len(m))
	for b, c := range centres {
		n := m[b].count
		// A centre that follows its samples takes up to one of them.
		scatter[b].count = n - n/(n+p.level)
		for i := range c {
			for j := range i + 1 {
				scatter[b].products[i][j] = m[b].products[i][j] - c[i]*m[b].sum[j] - c[j]*m[b].sum[i] + n*c[i]*c[j]
			}
		}
	}
	var root moment
	all := merged(1, scatter)[0]
	root.add(&all, 1/max(all.count, 1))
	return f.shrink(scatter, root, p.covariance)
}

// whiten returns the filter that takes off z[n] what the earlier samples predict
// of it, over the deviation of what is left, and that variance.
func whiten(c matrix, order int, floor float64) (filter []float64, variance float64) {
	// rows[i] gives sample i less its prediction from the older ones.
	var rows matrix
	for i := range rows {
		rows[i][i], c[i][i] = 1, max(c[i][i], 0)+floor
	}
	for old := order; old > 0; old-- {
		for i := range old {
			slope := c[old][i] / max(c[old][old], floor)
			for j := range i + 1 {
				c[i][j] -= slope * c[old][j]
			}
			for k := range rows[i] {
				rows[i][k] -= slope * rows[old][k]
			}
		}
	}
	variance = max(c[0][0], floor)
	for _, tap := range rows[0][:order+1] {
		filter = append(filter, tap/math.Sqrt(variance))
	}
	return filter, variance
}

// unseenCost fits each half of the data, and returns the costs on the other.
func (f fitter) unseenCost(size Size, p prior, halves [2]moments) (cost float64) {
	for i, half := range halves {
		cost += merged(Count(len(f.levels), size.Length), halves[1-i]).cost(f.fit(size, p, half))
	}
	return cost
}

// choosePrior returns the simplest prior under which unseen data is about the
// likeliest, and its unseenCost. A channel that is known to be symmetric stays so.
func (f fitter) choosePrior(size Size, halves [2]moments, symmetric bool) (prior, float64) {
	for i, half := range halves {
		halves[i] = merged(Count(len(f.levels), size.Length), half)
	}
	choose := func(best prior) (prior, float64) {
		least := f.unseenCost(size, best, halves)
		for _, weight := range []func(*prior) *float64{
			func(p *prior) *float64 { return &p.level }, func(p *prior) *float64 { return &p.covariance },
		} {
			for _, w := range weights[1:] {
				p := best
				*weight(&p) = w
				if cost := f.unseenCost(size, p, halves); cost < least-worthwhile {
					best, least = p, cost
				}
			}
		}
		return best, least
	}
	best, least := choose(prior{pooled, pooled, true})
	if !symmetric {
		if p, cost := choose(prior{pooled, pooled, false}); cost < least-worthwhile {
			return p, cost
		}
	}
	return best, least
}
