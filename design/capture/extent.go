package capture

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const (
	// gainBlock is the symbols over which the pattern's gain is measured.
	gainBlock = 512
	// presence is the share of that gain from which the pattern counts as present.
	presence = 0.4
	// doubt is the evidence, in symbols of a clean signal, that may be chance.
	doubt = 8
)

// extent returns the periods in which y holds x, the pattern repeated without
// end. It is the run with the greatest sum of evidence, and a framed pattern
// starts and stops only between frames or at the ends of the recording.
func (m match) extent(y, x series) (start, end int) {
	evidence, margin := m.evidence(y, x)
	sum := func(from, to int) (total float64) {
		for n := from; n < to; n++ {
			total += evidence(n)
		}
		return total
	}
	best, run, runStart := 0.0, 0.0, 0
	var to int
	for from := 0; from < y.length; from = to {
		if to = from + 1; m.framed {
			to = min(from+m.period-modulo(m.index+from, m.period), y.length)
		}
		if run <= 0 {
			run, runStart = 0, from
		}
		// A few symbols next to a frame may match its other end by chance.
		if run += sum(from, to); m.framed && to-from < m.period {
			run -= margin
		}
		if run > best {
			best, start, end = run, runStart, to
		}
	}
	if m.framed && end-start <= m.period {
		return start, end
	}
	// A pattern that goes on and on most likely covers the very ends too.
	if sum(0, start) > -margin {
		start = 0
	}
	if sum(end, y.length) > -margin {
		end = y.length
	}
	return start, end
}

// evidence returns a score for each period, whose mean is positive where the
// pattern is present and negative elsewhere, and the sum that chance may reach.
func (m match) evidence(y, x series) (score func(n int) float64, margin float64) {
	dc := y.mean()
	term := func(n int) complex128 { return cmplx.Conj(x.at(n)) * (y.at(n) - dc) }
	block := min(gainBlock, y.length)
	if m.framed {
		block = min(block, max(m.period, minOverlap))
	}
	var gain complex128
	var power float64
	// Blocks overlap by half, so each is the sum of two halves.
	var lastSum complex128
	var lastEnergy float64
	for start, half := 0, block/2; start+half <= y.length; start += half {
		var sum complex128
		var energy float64
		for n := start; n < start+half; n++ {
			v := y.at(n) - dc
			sum, energy = sum+cmplx.Conj(x.at(n))*v, energy+cvec.Power(v)
		}
		if mean := cvec.Times(0.5/float64(half), lastSum+sum); start > 0 && cvec.Power(mean) > cvec.Power(gain) {
			gain, power = mean, (lastEnergy+energy)/float64(2*half)
		}
		lastSum, lastEnergy = sum, energy
	}
	if gain == 0 {
		return func(int) float64 { return -1 }, 0
	}
	inverse := 1 / gain
	return func(n int) float64 { return real(term(n)*inverse) - presence }, doubt * power / cvec.Power(gain)
}

const (
	// nearLags is how many offsets on each side show what chance gives.
	nearLags = 128
	// medianChiSquare is the median of a squared standard normal value.
	medianChiSquare = 0.455
	// falseAlarm is −2·ln of the chance that a wrong pattern is accepted.
	falseAlarm = 18
	// plainMatch is a squared correlation coefficient that needs no other proof.
	plainMatch = 0.7
)

// significant returns the gain of x in y, and whether it stands out from the
// correlation at nearby offsets by more than the best of so many trials would.
// Those offsets share the colour of both sequences and any repeats.
func significant(y, x series, start, end, period int, trials float64) (complex128, bool) {
	length := min(end-start, 2*probeLength)
	start += (end - start - length) / 2
	samples, symbols := y.window(start, length), x.window(start, length)
	peak := cmplxs.Dot(symbols, samples)
	if peak == 0 {
		return 0, false
	}
	gain := cvec.Times(1/cvec.Energy(symbols), peak)
	if cvec.Power(peak) > plainMatch*cvec.Energy(symbols)*cvec.Energy(samples) {
		return gain, true
	}
	reach := min(nearLags, length/4)
	if period > 0 {
		reach = max(min(reach, period/2), 1)
	}
	var chance []float64
	for lag := 1; lag <= reach; lag++ {
		chance = append(chance, cvec.Power(cmplxs.Dot(symbols[lag:], samples[:length-lag])), cvec.Power(cmplxs.Dot(symbols[:length-lag], samples[lag:])))
	}
	slices.Sort(chance)
	return gain, cvec.Power(peak)*medianChiSquare > chance[reach]*(2*math.Log(trials)+falseAlarm)
}
