package frontend

import (
	"cmp"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const (
	// MaxCarrier is the largest offset that is looked for, in cycles a symbol.
	MaxCarrier = 0.3
	// clearLine is a power over the median's that noise reaches once in 2³⁰ bins.
	clearLine = 30
)

// periodogram returns the power at frequencies from 0 to 1, at least so many for each value.
func periodogram(x []complex128, padding int) []float64 {
	padded := make([]complex128, 1<<bits.Len(uint(padding*len(x)-1)))
	copy(padded, x)
	power := make([]float64, len(padded))
	for k, v := range fourier.CoefficientsRadix2(padded) {
		power[k] = cvec.Power(v)
	}
	return power
}

// median returns that of up to 2,048 evenly spaced values.
func median(v []float64) float64 {
	var some []float64
	for k := 0; k < len(v); k += len(v)/2048 + 1 {
		some = append(some, v[k])
	}
	slices.Sort(some)
	return some[len(some)/2]
}

// strongestLine returns the frequency of most power within ±limit cycles a
// sample, and whether it stands out.
func strongestLine(x []complex128, limit float64) (f float64, standsOut bool) {
	power, most := periodogram(x, 8), 0.0
	for k, p := range power {
		if at := math.Remainder(float64(k)/float64(len(power)), 1); math.Abs(at) <= limit && p > most {
			f, most = at, p
		}
	}
	return f, most > clearLine*median(power)
}

// symmetry returns the least power of the levels whose mean is not zero, and that mean.
func (a alphabet) symmetry() (order int, mean complex128) {
	for order = 2; ; order *= 2 {
		if mean = cmplxs.Sum(raised(a.levels, order)) / complex(float64(len(a.levels)), 0); cmplx.Abs(mean) > 0.1 {
			return order, mean
		}
	}
}

// raised returns each value to a power of two.
func raised(x []complex128, order int) []complex128 {
	x = slices.Clone(x)
	for ; order > 1; order /= 2 {
		cmplxs.Mul(x, x)
	}
	return x
}

// Carriers returns the offsets, in cycles a symbol, that would explain a line in
// a power of the samples about a period. The smallest comes first. There are
// none if the samples are real or no line stands out.
func (in *Input) Carriers(centre int) (offsets []float64) {
	if !in.samples.Complex() {
		return nil
	}
	y, lanes := in.Window(Guess{Centre: centre, Length: min(in.Periods(), 1<<13)})
	// In a high power a few large samples would make up the whole spectrum, so they are limited.
	rms := cmplxs.Norm(y, 2) / math.Sqrt(float64(len(y)))
	for i, v := range y {
		if v != 0 {
			y[i] = cvec.Times(1/max(math.Sqrt(cvec.Power(v)), 1.5*rms), v)
		}
	}
	order, _ := alphabetOf(in.signal).symmetry()
	f, standsOut := strongestLine(raised(y, order), 0.5)
	for k := -order; standsOut && k <= order; k++ {
		if offset := (f*float64(lanes) + float64(k)) / float64(order); math.Abs(offset) <= MaxCarrier {
			offsets = append(offsets, offset)
		}
	}
	slices.SortFunc(offsets, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) })
	return offsets
}

// ClockLine returns the samples a symbol that the strongest line in the power
// of the signal's steps points to, or 0 if none stands out. A result r above 2
// may also be the alias of r/(r − 1).
func ClockLine(s Samples) (perSymbol float64) {
	const longestStep, fewest = 16, 1024
	count := min(s.Len()-longestStep, 1<<16)
	if count < fewest {
		return 0
	}
	first, most := (s.Len()-longestStep-count)/2, 0.0
	for step := 1; step <= longestStep; step *= 4 {
		x := make([]complex128, count)
		for i := range x {
			x[i] = complex(cvec.Power(s.At(first+i+step)-s.At(first+i)), 0)
		}
		cmplxs.AddConst(-cmplxs.Sum(x)/complex(float64(count), 0), x)
		// A longer step must be clearly better, since it may cancel the fundamental.
		if f, contrast := loneLine(periodogram(x, 2)); contrast > most {
			perSymbol, most = 1/f, 4*contrast
		}
	}
	return perSymbol
}

// loneLine returns the frequency of the strongest line that has no peer nearby,
// as those of a short pattern have, and its power over that of its band.
func loneLine(power []float64) (f, contrast float64) {
	const band, guard, lowest = 256, 16, 1.0 / 128
	nearby, strongest := len(power)/100, 0.0
	for from := int(lowest*float64(len(power))) + guard + 1; from < len(power)/2; from += band {
		near := power[from : from+band]
		peak, floor := slices.Max(near), median(near)
		at := from + slices.Index(near, peak)
		if peak < clearLine*floor || peak < strongest {
			continue
		}
		if peer := max(slices.Max(power[max(at-guard-nearby, 0):at-guard]), slices.Max(power[at+guard:][:nearby])); peak > 4*peer {
			f, contrast, strongest = float64(at)/float64(len(power)), peak/floor, peak
		}
	}
	return f, contrast
}
