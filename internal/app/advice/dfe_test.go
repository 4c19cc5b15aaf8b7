package advice_test

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/design/signal"
)

// textbookDFE is an unbiased MMSE decision-feedback equalizer that shares no
// design or detection code with the tool.
type textbookDFE struct {
	// forward[k] weighs the sample k before the newest, and feedback[k] the
	// decision k + 1 before the one being made.
	forward, feedback []complex128
	delay             int
}

// newTextbookDFE solves (H·Hᴴ + N)·w = h, where h is the response to the symbol
// being decided, and H holds h and the responses to the later symbols.
func newTextbookDFE(ch channel.Channel) textbookDFE {
	const forwardSymbols = 32
	rate := ch.SamplesPerSymbol()
	taps, ages := forwardSymbols*rate, forwardSymbols+len(ch.Taps)/rate
	response := func(age int) []complex128 {
		column := make([]complex128, taps)
		for k := range column {
			if i := rate*age + rate - 1 - k; i >= 0 && i < len(ch.Taps) {
				column[k] = ch.Taps[i]
			}
		}
		return column
	}
	covariance := make([][]complex128, taps)
	for k := range covariance {
		covariance[k] = make([]complex128, taps)
	}
	for k := range taps {
		for lag, r := range ch.NoiseLags()[0] {
			if k+lag < taps {
				covariance[k][k+lag], covariance[k+lag][k] = r, cmplx.Conj(r)
			}
		}
	}
	var best textbookDFE
	bestGain := 0.0
	for delay := range ages {
		h := response(delay)
		for j := range h {
			for k := range h {
				covariance[j][k] += h[j] * cmplx.Conj(h[k])
			}
		}
		if delay%4 != 3 {
			continue
		}
		w := solve(covariance, h)
		if gain := real(inner(w, h)); gain > bestGain {
			best, bestGain = textbookDFE{delay: delay}, gain
			for _, tap := range w {
				best.forward = append(best.forward, cmplx.Conj(tap)/complex(gain, 0))
			}
			for age := delay + 1; age < ages; age++ {
				best.feedback = append(best.feedback, inner(w, response(age))/complex(gain, 0))
			}
		}
	}
	return best
}

func inner(a, b []complex128) (sum complex128) {
	for k := range a {
		sum += cmplx.Conj(a[k]) * b[k]
	}
	return sum
}

// solve is Gauss-Jordan elimination, which needs no pivots for a covariance.
func solve(matrix [][]complex128, right []complex128) []complex128 {
	n := len(right)
	rows := make([][]complex128, n)
	for i := range rows {
		rows[i] = append(matrix[i][:n:n], right[i])
	}
	for i, pivot := range rows {
		for j, row := range rows {
			factor := row[i] / pivot[i]
			for k := i; k <= n && j != i; k++ {
				row[k] -= factor * pivot[k]
			}
		}
	}
	x := make([]complex128, n)
	for i, row := range rows {
		x[i] = row[n] / row[i]
	}
	return x
}

// textbookSER counts the DFE's errors, with its own decisions fed back.
func textbookSER(t *testing.T, ch channel.Channel, s signal.Signal, symbols int) float64 {
	t.Helper()
	l, err := link.New(ch, s)
	if err != nil {
		t.Fatal(err)
	}
	dfe, levels, rate := newTextbookDFE(ch), s.Levels(), ch.SamplesPerSymbol()
	var frame link.Frame
	l.Send(&frame, symbols+dfe.delay, 77, 0)
	samples := make([]complex128, len(frame.I))
	for i := range samples {
		if samples[i] = complex(frame.I[i], 0) - ch.Offset; len(frame.Q) > 0 {
			samples[i] += complex(0, frame.Q[i])
		}
	}
	decided, wrong := make([]complex128, symbols), 0
	for n := range decided {
		var z complex128
		newest := rate*(n+dfe.delay) + rate - 1
		for k, tap := range dfe.forward[:min(len(dfe.forward), newest+1)] {
			z += tap * samples[newest-k]
		}
		for k, tap := range dfe.feedback[:min(len(dfe.feedback), n)] {
			z -= tap * decided[n-1-k]
		}
		least := math.Inf(1)
		for _, level := range levels {
			if e := z - level; real(e)*real(e)+imag(e)*imag(e) < least {
				decided[n], least = level, real(e)*real(e)+imag(e)*imag(e)
			}
		}
		if decided[n] != levels[frame.Symbols[n]] {
			wrong++
		}
	}
	return float64(wrong) / float64(symbols)
}
