// Package pdnp is pattern-dependent noise prediction (PDNP). It trains the pattern
// metric, in which each pattern of symbols has its own level, noise predictor and
// variance, and predicts its error rate. It works on real signals, in floating point.
package pdnp

import (
	"math"

	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
)

// MaxPredictor is the most earlier samples that predict the noise.
const MaxPredictor = 4

// Size is the symbols in a pattern, and the earlier samples in its predictor.
type Size struct{ Length, Predictor int }

// vector holds z[n], z[n−1] and so on.
type vector = [MaxPredictor + 1]float64

// Table holds the costs of all patterns. In a trained one e has unit variance and
// an offset is the log of a variance, so that a cost is twice a number of nats.
type Table struct {
	mlse.Patterns[float64]
	// Centres[b] is the mean of z[n], z[n−1], … under pattern b. It and Deviations
	// are nil unless the table was trained.
	Centres []vector
	// Deviations[b] is that of z[n] about its mean, before the predictor.
	Deviations []float64
	// Symmetric says that pattern b and its negative, the b-th from the end, have
	// one filter and one offset, and opposite means.
	Symmetric bool
}

// Size returns the table's lengths.
func (t *Table) Size() Size { return Size{t.Length, len(t.Filters[0]) - 1} }

// Count returns the number of patterns of a length, or at least 2^30 if it is larger.
func Count(symbols, length int) int {
	return int(min(math.Round(math.Pow(float64(symbols), float64(length))), 1<<30))
}

// euclidean returns the costs (z − Σ target[k]·x[n−k])² − energy·x[n]² as a table.
func euclidean(levels, target []float64, energy float64) *Table {
	t := &Table{Patterns: mlse.Patterns[float64]{Length: len(target)}}
	for b := range Count(len(levels), len(target)) {
		mean, rest, newest := 0.0, b, levels[b%len(levels)]
		for _, tap := range target {
			mean, rest = mean+tap*levels[rest%len(levels)], rest/len(levels)
		}
		t.Filters, t.Means, t.Offsets = append(t.Filters, []float64{1}), append(t.Means, mean), append(t.Offsets, -energy*newest*newest)
	}
	return t
}

// residue returns e for pattern b at the last of the samples.
func (t *Table) residue(b int, z []float64) float64 {
	e := -t.Means[b]
	for k, tap := range t.Filters[b] {
		e += tap * z[len(z)-1-k]
	}
	if t.Round != nil {
		return t.Round(e)
	}
	return e
}

// patternAt returns the pattern that ends with the last of the symbols.
func patternAt(symbols []uint8, length, size int) (b int) {
	for _, a := range symbols[len(symbols)-length:] {
		b = b*size + int(a)
	}
	return b
}
