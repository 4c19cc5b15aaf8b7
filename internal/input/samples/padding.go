package samples

import (
	"fmt"
	"math"
	"math/cmplx"
)

// padding follows the NaN with which instruments fill the ends of a record.
type padding struct {
	// refused is set for a list that is no record, as taps are not.
	refused bool
	// before and after count the rows about the values so far, and the first of
	// those after is firstAfter.
	before, after, firstAfter int
	started                   bool
}

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

func isNaN(v complex128) bool { return math.IsNaN(real(v)) || math.IsNaN(imag(v)) }

// isPadding counts a row's value if it is NaN, and refuses NaN between values and infinities.
func (s *selection) isPadding(v complex128) (bool, error) {
	switch p := &s.padding; {
	case p.after == 0 && isFinite(real(v)) && isFinite(imag(v)):
		p.started = true
		return false, nil
	case cmplx.IsInf(v), isNaN(v) && p.refused:
		return false, errorAt(s, "the value is not a finite number; check the file and its format")
	case !isNaN(v):
		return false, fmt.Errorf("%s: NaN is not a finite number, and passes for padding only at the ends of a record; check the file and its format, or keep one unbroken stretch", s.Place(p.firstAfter))
	case !p.started:
		p.before++
	default:
		if p.after++; p.after == 1 {
			p.firstAfter = s.Row()
		}
	}
	return true, nil
}

func (s *selection) paddingNotes() []string {
	before := s.blank + s.padding.before
	if before+s.padding.after == 0 {
		return nil
	}
	return []string{fmt.Sprintf("Rows of NaN were left out as padding: %d at the start and %d at the end.", before, s.padding.after)}
}
