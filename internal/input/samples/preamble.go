package samples

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
)

// A file of one column may list its start time, its count of values or its rate
// above them, with no word to say so.

// mostSettings is how many such numbers are looked for.
const mostSettings = 4

func largest(values []complex128) float64 { return cmplx.Abs(cmplxs.MaxAbs(values)) }

// takeSettings removes the settings above a column, if one of them is the count
// of the values below, and sets the times from the others.
func (s *Series) takeSettings() {
	const (
		leastCount = 4
		// A rate is so many times larger than any value, and a step in seconds is at most this.
		rateOverValues, longestStep = 1000, 1e-3
		countOverValues             = 4
	)
	for lines := min(3, len(s.Values)-leastCount); lines > 0; lines-- {
		values := s.Values[lines:]
		count := slices.Index(s.Values[:lines], complex(float64(len(values)), 0))
		if count < 0 {
			continue
		}
		others := cmplxs.Real(make([]float64, lines-1), slices.Delete(slices.Clone(s.Values[:lines]), count, count+1))
		peak := largest(values)
		var start, step float64
		if lines == 3 {
			start = others[0]
		}
		switch {
		case lines == 1 && len(values) >= 2*leastCount && float64(len(values)) > countOverValues*peak:
			s.Notes = append(s.Notes, "The first number is the count of the others, and was passed over.")
			s.Values = values
			return
		case lines == 1 || math.Abs(start) > 1:
			continue
		case others[lines-2] > rateOverValues*max(peak, 1):
			step = 1 / others[lines-2]
		case others[lines-2] > 0 && others[lines-2] < longestStep && float64(len(values)) > countOverValues*peak:
			step = others[lines-2]
		default:
			continue
		}
		s.Values = values
		s.setTimes(start, step)
		s.Notes = append(s.Notes, fmt.Sprintf("The first %d numbers are settings: %d values, at %.6g samples a second.", lines, len(values), 1/step))
		return
	}
}

// checkFirstValues refuses, or warns of, one of the first values that dwarfs all
// the later ones.
func (s *Series) checkFirstValues() error {
	// No ADC has the range from which it is refused. Taps scaled to 1 are never doubted.
	const warnFrom, refuseFrom, leastRefused = 50, 1e6, 1000
	for lines := 1; lines <= min(mostSettings, len(s.Values)-2); lines++ {
		first, rest := largest(s.Values[:lines]), largest(s.Values[lines:])
		switch {
		case rest == 0 || first <= 1 || first < warnFrom*rest:
		case first >= leastRefused && first >= refuseFrom*rest:
			return fmt.Errorf("%.6g, among the first values, is %.2g times the largest after it; if it is a count or a rate, start its line with #, and if it is the whole response, give it as channel.taps", first, first/rest)
		default:
			s.Warnings = append(s.Warnings, fmt.Sprintf("One of the file's first values, %.6g, is %.0f times the largest after it. If it is a count or a rate, start its line with #.", first, first/rest))
			return nil
		}
	}
	return nil
}
