// Package montecarlo counts symbol errors, and holds a predicted error rate
// against a short seeded simulation.
package montecarlo

import (
	"bytes"
	"encoding/binary"

	"gonum.org/v1/gonum/mathext"
)

const (
	// batchSymbols is much longer than a burst, so that the error counts of
	// batches are close to independent.
	batchSymbols = 512
	// unseenBurst is the least length, in wrong symbols, that the upper bound
	// assumes for the next burst.
	unseenBurst = 4
	// enoughBatches is the fewest that say something about the variance.
	enoughBatches = 30
)

// Count holds the symbol errors of a simulation.
type Count struct {
	Symbols, Errors int64
	// squares is the sum over batches of their errors squared, and worst the
	// most errors in one.
	batches, squares, worst int64
}

// Add adds another count to c.
func (c *Count) Add(other Count) {
	c.Symbols += other.Symbols
	c.Errors += other.Errors
	c.batches += other.batches
	c.squares += other.squares
	c.worst = max(c.worst, other.worst)
}

// Compare counts the symbols that were sent, and those decided wrongly.
func (c *Count) Compare(sent, decided []uint8) {
	for start := 0; start < len(sent); start += batchSymbols {
		batch := sent[start:min(start+batchSymbols, len(sent))]
		var errors int64
		if decisions := decided[start:][:len(batch)]; !bytes.Equal(batch, decisions) {
			errors = differences(batch, decisions)
		}
		c.Add(Count{Symbols: int64(len(batch)), Errors: errors, batches: 1, squares: errors * errors, worst: errors})
	}
}

// differences counts the places where two runs of up to 2,040 symbols differ,
// eight at a time.
func differences(a, b []uint8) (count int64) {
	const ones, group = 0x0101010101010101, 32
	// Symbols are below 128, so the sum sets the top bit of each byte that is not 0.
	differ := func(a, b []uint8) uint64 {
		return ((binary.LittleEndian.Uint64(a) ^ binary.LittleEndian.Uint64(b)) + 0x7f*ones) >> 7 & ones
	}
	var counts uint64
	for ; len(a) >= group && len(b) >= group; a, b = a[group:], b[group:] {
		counts += differ(a, b) + differ(a[8:], b[8:]) + differ(a[16:], b[16:]) + differ(a[24:], b[24:])
	}
	for ; counts > 0; counts >>= 8 {
		count += int64(uint8(counts))
	}
	for n := range a {
		if a[n] != b[n] {
			count++
		}
	}
	return count
}

// Rate returns Errors over Symbols.
func (c *Count) Rate() float64 { return float64(c.Errors) / float64(c.Symbols) }

// Interval bounds the true error rate, which lies beyond each end with the
// probability tail. The ends are quantiles of gamma distributions with the
// count's mean and with the variance seen between batches. The upper one has
// one more burst added, as long as the worst so far, since a short run tends to
// miss the long ones.
func (c *Count) Interval(tail float64) (low, high float64) {
	quantile := func(mean, variance, p float64) float64 {
		return mathext.GammaIncRegInv(mean*mean/variance, p) * variance / mean / float64(c.Symbols)
	}
	count, batches := float64(c.Errors), float64(c.batches)
	burst := max(float64(c.worst)-count/batches, unseenBurst)
	variance := count * burst
	if c.batches >= enoughBatches {
		variance = max((float64(c.squares)-count*count/batches)*batches/(batches-1), count)
	}
	if count > 0 {
		low = quantile(count, variance, tail)
	}
	return low, min(quantile(count+burst, variance+burst*burst, 1-tail), 1)
}
