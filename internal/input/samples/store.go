package samples

import (
	"math"
	"slices"
)

// pageValues is the number of values in every page but the last.
const pageValues = 1 << 16

// store is a capture.Store that takes about as much memory as its file, or less.
// It grows a page at a time and never copies. I and Q alternate.
type store struct {
	pages  []page
	values int
	pairs  bool
}

// page holds values in the narrowest of three forms that is exact for them.
// Integers are counted up from base.
type page struct {
	base   float64
	bytes  []uint8
	words  []uint16
	floats []float32
}

// add appends a page, which must not be empty, and reports whether its values are integers.
func (s *store) add(values []float64) (integer bool) {
	integer = !slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) })
	p := page{base: slices.Min(values)}
	switch span := slices.Max(values) - p.base; {
	case integer && span <= math.MaxUint8:
		p.bytes = narrowed[uint8](values, p.base)
	case integer && span <= math.MaxUint16:
		p.words = narrowed[uint16](values, p.base)
	default:
		p.floats = narrowed[float32](values, 0)
	}
	s.pages, s.values = append(s.pages, p), s.values+len(values)
	return integer
}

func narrowed[T uint8 | uint16 | float32](values []float64, base float64) []T {
	out := make([]T, len(values))
	for i, v := range values {
		out[i] = T(v - base)
	}
	return out
}

func (s *store) value(i uint) float64 {
	p, k := &s.pages[i/pageValues], i%pageValues
	switch {
	case p.bytes != nil:
		return p.base + float64(p.bytes[k])
	case p.words != nil:
		return p.base + float64(p.words[k])
	}
	return float64(p.floats[k])
}

func (s *store) Complex() bool { return s.pairs }

func (s *store) Len() int {
	if s.pairs {
		return s.values / 2
	}
	return s.values
}

func (s *store) At(i int) complex128 {
	if s.pairs {
		return complex(s.value(uint(2*i)), s.value(uint(2*i+1)))
	}
	return complex(s.value(uint(i)), 0)
}
