package ber

import (
	"math"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden/internal/unquantized"
	"github.com/cse-gen/cse-gen/internal/dsp/montecarlo"
)

// tail is the probability on either side of a 95% interval.
const tail = 0.025

// tally holds the sums that a Result is made from.
type tally struct {
	montecarlo.Count
	bitErrors int64
	// crossEntropy is the sum over bits of −ln(the probability given to the bit sent).
	crossEntropy float64
	// mistakes are those of one frame, and are not added up.
	mistakes []Mistake
}

func (t *tally) add(u tally) {
	t.Add(u.Count)
	t.bitErrors += u.bitErrors
	t.crossEntropy += u.crossEntropy
}

// examine counts the wrong bits, and lists the wrong symbols if asked to.
func (t *tally) examine(s signal.Signal, sent, decided []uint8, first int64, list bool) {
	// Most runs of symbols hold no error, and comparing a whole run is quick.
	const run = 16
	for start := 0; start < len(sent); start += run {
		end := min(start+run, len(sent))
		if end-start == run && [run]uint8(sent[start:]) == [run]uint8(decided[start:]) {
			continue
		}
		for n := start; n < end; n++ {
			if sent[n] == decided[n] {
				continue
			}
			if t.bitErrors += int64(montecarlo.WrongBits(s, sent[n], decided[n])); list {
				t.mistakes = append(t.mistakes, Mistake{first + int64(n), sent[n], decided[n]})
			}
		}
	}
}

// addCrossEntropy takes LLRs in nats, positive for a bit of 0.
func (t *tally) addCrossEntropy(s signal.Signal, sent []uint8, llrs []float64) {
	width := s.Bits()
	for n, index := range sent {
		for bit, llr := range llrs[n*width:][:width] {
			if s.Label(int(index))>>bit&1 == 1 {
				llr = -llr
			}
			t.crossEntropy -= unquantized.SoftMin(0, llr)
		}
	}
}

func (t *tally) result(r *Receiver) Result {
	symbols, width := float64(t.Symbols), float64(r.signal.Bits())
	result := Result{Symbols: t.Symbols, Errors: t.Errors, SER: t.Rate(), Soft: r.soft}
	result.Low, result.High = t.Interval(tail)
	if width > 0 {
		result.BitErrors, result.BER = t.bitErrors, float64(t.bitErrors)/symbols/width
	}
	if r.soft {
		result.InformationRate = width - t.crossEntropy/symbols/math.Ln2
	}
	return result
}
