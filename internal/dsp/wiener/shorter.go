package wiener

import "gonum.org/v1/gonum/mat"

// Shorter returns the solver for the equalizer's first taps alone. It costs
// nothing, since the factor of a leading block of R is that block of R's factor.
func (s *Solver) Shorter(taps int) *Solver {
	rows := int(s.link.Axes) * taps
	_, columns := s.reach.Dims()
	return &Solver{
		link:   s.link,
		Whiten: s.Whiten.SliceTri(0, rows).(*mat.TriDense),
		reach:  s.reach.Slice(0, rows, 0, columns).(*mat.Dense),
	}
}
