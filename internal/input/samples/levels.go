package samples

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/design/capture"
	"github.com/cse-gen/cse-gen/design/signal"
)

const (
	maxDistinct = 256
	// A value may lie levelTolerance from its level, and two values of one level
	// sameTolerance apart, as shares of the least distance between levels.
	levelTolerance, sameTolerance = 0.2, 0.15
	// mergeShare is how near, as a share of their range, values count as one
	// where there are too many to list.
	mergeShare = 0.01
)

// tally holds a sequence of few distinct values.
type tally struct {
	distinct []value
	// codes are indices into distinct.
	codes []uint8
	// radius is how far a value may lie from the distinct one that stands for it.
	radius float64
}

type value struct {
	v     complex128
	count int
	place string // of its first use
}

func (t *tally) find(v complex128) int {
	return slices.IndexFunc(t.distinct, func(known value) bool { return known.v == v || t.radius > 0 && axisDistance(known.v, v) <= t.radius })
}

func axisDistance(a, b complex128) float64 { return max(math.Abs(real(a-b)), math.Abs(imag(a-b))) }

func (t *tally) add(v complex128, source table) {
	code := t.find(v)
	if code < 0 {
		for len(t.distinct) == maxDistinct {
			t.merge()
		}
		code, t.distinct = len(t.distinct), append(t.distinct, value{v: v, place: source.Place(source.Row())})
	}
	t.distinct[code].count++
	t.codes = append(t.codes, uint8(code))
}

// merge widens the radius, and joins the values that then lie within it.
func (t *tally) merge() {
	old, recode := t.distinct, make([]uint8, len(t.distinct))
	t.radius = max(2*t.radius, math.SmallestNonzeroFloat64)
	for _, d := range old {
		t.radius = max(t.radius, mergeShare*axisDistance(d.v, old[0].v))
	}
	t.distinct = nil
	for k, d := range old {
		code := t.find(d.v)
		if code < 0 {
			code, t.distinct = len(t.distinct), append(t.distinct, value{v: d.v, place: d.place})
		}
		t.distinct[code].count += d.count
		recode[k] = uint8(code)
	}
	t.translate(recode)
}

// translate replaces each code by its entry in a table, and returns the codes.
func (t *tally) translate(table []uint8) []uint8 {
	for n, code := range t.codes {
		t.codes[n] = table[code]
	}
	return t.codes
}

// pattern reads the values as bits, as indices from 0 or 1, or as levels on
// any scale. It uses the tally up.
func (t *tally) pattern(sig signal.Signal) (capture.Pattern, error) {
	if bits := t.nearest(counting(0, 2)); bits != nil && sig.Bits() > 1 {
		return capture.Pattern{Signal: sig, Bits: t.translate(bits)}, nil
	}
	for _, levels := range append([][]complex128{counting(0, sig.Size()), counting(1, sig.Size())}, t.scaledLevels(sig)...) {
		if symbols := t.nearest(levels); symbols != nil {
			return capture.Pattern{Signal: sig, Symbols: t.translate(symbols)}, nil
		}
	}
	rarest := slices.MinFunc(t.distinct, func(a, b value) int { return cmp.Compare(a.count, b.count) })
	if t.radius > 0 {
		return capture.Pattern{}, fmt.Errorf("%s: there are over %d different values, and they do not gather at the %d levels of %s; give the bits, indices or levels that were sent, not a waveform",
			rarest.place, maxDistinct, sig.Size(), sig)
	}
	var seen []string
	for _, d := range t.distinct[:min(len(t.distinct), 8)] {
		seen = append(seen, plainNumber(d.v))
	}
	return capture.Pattern{}, fmt.Errorf("%s: the file has %d different values (%s), and the rarest, %s, is here; %s needs bits, indices from 0 to %d, or its %d levels",
		rarest.place, len(t.distinct), strings.Join(seen, " "), plainNumber(rarest.v), sig, sig.Size()-1, sig.Size())
}

func plainNumber(v complex128) string {
	if imag(v) == 0 {
		return fmt.Sprintf("%.4g", real(v))
	}
	return fmt.Sprintf("%.4g%+.4gj", real(v), imag(v))
}

func counting(from, count int) []complex128 {
	levels := make([]complex128, count)
	for k := range levels {
		levels[k] = complex(float64(from+k), 0)
	}
	return levels
}

// scaledLevels returns the alphabet stretched over the values. A PSK alphabet
// also comes turned by half a step, as in ±1±j.
func (t *tally) scaledLevels(sig signal.Signal) [][]complex128 {
	low, high, outer := math.Inf(1), math.Inf(-1), 0.0
	for _, d := range t.distinct {
		low, high, outer = min(low, real(d.v)), max(high, real(d.v)), max(outer, cmplx.Abs(d.v))
	}
	unit := cmplx.Abs(sig.Levels()[0])
	stretch := func(centre, scale complex128) []complex128 {
		levels := sig.Levels()
		for k := range levels {
			levels[k] = centre + scale*levels[k]
		}
		return levels
	}
	switch {
	case !sig.Complex():
		return [][]complex128{stretch(complex((low+high)/2, 0), complex((high-low)/2/unit, 0))}
	case sig.EqualEnergy():
		return [][]complex128{stretch(0, complex(outer, 0)), stretch(0, cmplx.Rect(outer, math.Pi/float64(sig.Size())))}
	}
	return [][]complex128{stretch(0, complex(outer/unit, 0))}
}

// nearest returns the index among levels of each distinct value. It returns nil
// if a value has no level, or if the levels are used so unevenly that the values
// must be of another alphabet.
func (t *tally) nearest(levels []complex128) []uint8 {
	spacing := cmplx.Abs(levels[1] - levels[0])
	indices, uses, first := make([]uint8, len(t.distinct)), make([]int, len(levels)), make([]complex128, len(levels))
	scattered := false
	for code, d := range t.distinct {
		index := slices.IndexFunc(levels, func(level complex128) bool { return cmplx.Abs(d.v-level) <= levelTolerance*spacing })
		if index < 0 {
			return nil
		}
		if uses[index] == 0 {
			first[index] = d.v
		}
		apart := cmplx.Abs(d.v-first[index]) / spacing
		if apart > sameTolerance {
			return nil
		}
		indices[code], uses[index], scattered = uint8(index), uses[index]+d.count, scattered || apart > 0
	}
	// Beside one stray value far away, all the others would pass for a single level.
	if least := slices.Min(uses); least == 0 && len(t.codes) >= 20*len(levels) || scattered && least <= 1+len(t.codes)/(100*len(levels)) {
		return nil
	}
	return indices
}
