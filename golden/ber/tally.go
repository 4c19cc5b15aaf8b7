package ber

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/mathext"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden/internal/trellis"
)

const (
	// batchSymbols is much longer than a burst, so that the error counts of
	// batches are close to independent.
	batchSymbols = 512
	// unseenBurst is the least length, in wrong symbols, that the upper bound
	// assumes for the next burst.
	unseenBurst = 4
	tail        = 0.025 // on either side of a 95% interval
)

// tally holds the sums that a Result is made from.
type tally struct {
	symbols, errors, bitErrors int64
	// squares is the sum over batches of their errors squared, and worst the
	// most errors in one.
	batches, squares, worst int64
	// doubt is the sum over bits of −ln(the probability given to the bit sent).
	doubt float64
}

func (t *tally) add(u tally) {
	t.symbols += u.symbols
	t.errors += u.errors
	t.bitErrors += u.bitErrors
	t.batches += u.batches
	t.squares += u.squares
	t.worst = max(t.worst, u.worst)
	t.doubt += u.doubt
}

func (t *tally) countErrors(s signal.Signal, sent, decided []uint8) {
	for start := 0; start < len(sent); start += batchSymbols {
		batch := tally{batches: 1, symbols: int64(min(batchSymbols, len(sent)-start))}
		for n := start; n < start+int(batch.symbols); n++ {
			if sent[n] != decided[n] {
				batch.errors++
				batch.bitErrors += int64(bits.OnesCount(uint(s.Label(int(sent[n])) ^ s.Label(int(decided[n])))))
			}
		}
		batch.squares, batch.worst = batch.errors*batch.errors, batch.errors
		t.add(batch)
	}
}

// countDoubt takes ratios in nats, positive for a bit of 0.
func (t *tally) countDoubt(s signal.Signal, sent []uint8, ratios []float64) {
	width := s.Bits()
	for n, index := range sent {
		for bit, ratio := range ratios[n*width:][:width] {
			if s.Label(int(index))>>bit&1 == 1 {
				ratio = -ratio
			}
			t.doubt -= trellis.SoftMin(0, ratio)
		}
	}
}

func (t *tally) result(r *Receiver) Result {
	symbols, width := float64(t.symbols), float64(r.signal.Bits())
	result := Result{Symbols: t.symbols, Errors: t.errors, SER: float64(t.errors) / symbols, Soft: r.soft}
	low, high := t.interval()
	result.Low, result.High = low/symbols, min(high/symbols, 1)
	if width > 0 {
		result.BitErrors, result.BER = t.bitErrors, float64(t.bitErrors)/symbols/width
	}
	if r.soft {
		result.InformationRate = width - t.doubt/symbols/math.Ln2
	}
	return result
}

// interval bounds the expected count of errors by gamma distributions with the
// count's mean and with the variance seen between batches. The upper one has
// one more burst added, as long as the worst so far, since a short run tends to
// miss the long ones.
func (t *tally) interval() (low, high float64) {
	quantile := func(mean, variance, p float64) float64 {
		return mathext.GammaIncRegInv(mean*mean/variance, p) * variance / mean
	}
	count, batches := float64(t.errors), float64(t.batches)
	burst := max(float64(t.worst)-count/batches, unseenBurst)
	variance := count * burst
	// A few batches say nothing about the variance.
	const enoughBatches = 30
	if t.batches >= enoughBatches {
		variance = max((float64(t.squares)-count*count/batches)*batches/(batches-1), count)
	}
	if count > 0 {
		low = quantile(count, variance, tail)
	}
	return low, quantile(count+burst, variance+burst*burst, 1-tail)
}
