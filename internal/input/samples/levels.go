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
	levelTolerance, sameTolerance = 0.2, 1e-5
)

// tally holds a sequence of few distinct values.
type tally struct {
	distinct []value
	// codes are indices into distinct.
	codes []uint8
}

type value struct {
	v     complex128
	count int
	place string // of its first use
}

func (t *tally) add(v complex128, source table) error {
	code := slices.IndexFunc(t.distinct, func(known value) bool { return known.v == v })
	if code < 0 {
		if code = len(t.distinct); code == maxDistinct {
			return errorAt(source, "there are over %d different values; give the bits, indices or levels that were sent, not a waveform", maxDistinct)
		}
		t.distinct = append(t.distinct, value{v: v, place: source.Place(source.Row())})
	}
	t.distinct[code].count++
	t.codes = append(t.codes, uint8(code))
	return nil
}

// pattern reads the values as bits, as indices from 0 or 1, or as levels on any scale.
func (t *tally) pattern(sig signal.Signal) (capture.Pattern, error) {
	if bits := t.nearest(counting(0, 2)); bits != nil && sig.Bits() > 1 {
		return capture.Pattern{Signal: sig, Bits: bits}, nil
	}
	for _, levels := range append([][]complex128{counting(0, sig.Size()), counting(1, sig.Size())}, t.scaledLevels(sig)...) {
		if symbols := t.nearest(levels); symbols != nil {
			return capture.Pattern{Signal: sig, Symbols: symbols}, nil
		}
	}
	rarest := slices.MinFunc(t.distinct, func(a, b value) int { return cmp.Compare(a.count, b.count) })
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

// nearest returns the sequence as indices into levels. It returns nil if a value
// has no level of its own, or if so many values leave a level unused that they
// must be of another alphabet.
func (t *tally) nearest(levels []complex128) []uint8 {
	spacing := cmplx.Abs(levels[1] - levels[0])
	indices := make([]uint8, len(t.distinct))
	used := map[int]complex128{}
	for code, d := range t.distinct {
		index := slices.IndexFunc(levels, func(level complex128) bool { return cmplx.Abs(d.v-level) <= levelTolerance*spacing })
		if other, ok := used[index]; index < 0 || ok && cmplx.Abs(d.v-other) > sameTolerance*spacing {
			return nil
		}
		indices[code], used[index] = uint8(index), d.v
	}
	if len(used) < len(levels) && len(t.codes) >= 20*len(levels) {
		return nil
	}
	symbols := make([]uint8, len(t.codes))
	for n, code := range t.codes {
		symbols[n] = indices[code]
	}
	return symbols
}
