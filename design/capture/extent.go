package capture

import (
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
)

const (
	// gainBlock is the symbols over which the pattern's gain is measured.
	gainBlock = 512
	// presence is the share of that gain from which the pattern counts as present.
	presence = 0.4
	// chanceSymbols is the evidence, in symbols of a clean signal, that may be chance.
	chanceSymbols = 8
)

// evidence scores each period. The mean score is positive where the pattern is
// present and negative elsewhere.
type evidence struct {
	// score is called for the periods in order.
	score func(n int) float64
	// margin is the sum that chance may reach.
	margin float64
}

// extent returns the periods, among so many, that hold the pattern as it repeats
// without end. It is the run with the greatest sum of evidence, and a framed
// pattern starts and stops only between frames or at the ends of the recording.
func (m *match) extent(periods int, e evidence) (start, end int) {
	var best, run float64
	// total sums all scores so far, and the others keep its value at those places.
	var total, atRunStart, atStart, atEnd float64
	var runStart, to int
	for from := 0; from < periods; from = to {
		if to = from + 1; m.framed {
			to = min(from+m.period-modulo(m.index+from, m.period), periods)
		}
		if run <= 0 {
			run, runStart, atRunStart = 0, from, total
		}
		for n := from; n < to; n++ {
			score := e.score(n)
			run, total = run+score, total+score
		}
		// A few symbols next to a frame may match its other end by chance.
		if m.framed && to-from < m.period {
			run -= e.margin
		}
		if run > best {
			best, start, end, atStart, atEnd = run, runStart, to, atRunStart, total
		}
	}
	if m.framed && end-start <= m.period {
		return start, end
	}
	// A pattern that goes on and on most likely covers the very ends too.
	if atStart > -e.margin {
		start = 0
	}
	if total-atEnd > -e.margin {
		end = periods
	}
	return start, end
}

// tapEvidence scores by the strongest tap alone, at the greatest gain that any
// block shows. y has no mean, and x is zero in preambles, which count neither way.
func (m *match) tapEvidence(y, x []complex128) evidence {
	block := min(gainBlock, len(y))
	if m.framed {
		block = min(block, max(m.period, minOverlap))
	}
	var gain complex128
	var power float64
	for start := 0; start+block <= len(y); start += block / 2 {
		samples := y[start:][:block]
		if mean := cvec.Times(1/float64(block), cmplxs.Dot(x[start:][:block], samples)); cvec.Power(mean) > cvec.Power(gain) {
			gain, power = mean, cvec.Energy(samples)/float64(block)
		}
	}
	if gain == 0 {
		return evidence{score: func(int) float64 { return -1 }}
	}
	inverse := 1 / gain
	score := func(n int) float64 {
		if m.inPreamble(n) {
			return 0
		}
		return real(cmplx.Conj(x[n])*y[n]*inverse) - presence
	}
	return evidence{score, chanceSymbols * power / cvec.Power(gain)}
}

// fitEvidence scores all of y by what the short fit predicts from x, so it also
// holds for a preamble, whose gain is the channel's at its own frequencies. With
// p the prediction, and both less their mean, the score is Re(p*·y) − presence·|p|².
func (o *overlap) fitEvidence(levels []complex128, y, x series) evidence {
	const block = 4096
	taps, _ := o.fit(o.symbolColumns(levels))
	samples, rows := o.samples(0), complex(float64(len(o.rows)), 0)
	dc := o.mean + cmplxs.Sum(samples)/rows
	predictedMean := cmplxs.Sum(taps) * cmplxs.Sum(o.symbols(levels, 0)) / rows
	var symbols, predicted planar.Sequence
	score := func(n int) float64 {
		if n%block == 0 {
			symbols.Fill(block+shortTaps-1, true, 0)
			for i := max(n-shortAfter, 0); i < min(n+block+shortBefore, x.length); i++ {
				v := x.at(i)
				symbols.I[i-n+shortAfter], symbols.Q[i-n+shortAfter] = real(v), imag(v)
			}
			predicted.Fill(len(symbols.I), true, -predictedMean)
			predicted.AddFiltered(symbols, taps)
		}
		p := predicted.At(n%block + shortTaps - 1)
		return cvec.Dot(p, y.at(n)-dc) - presence*cvec.Power(p)
	}
	return evidence{score, chanceSymbols * cvec.Energy(centre(samples)) / float64(len(samples))}
}
