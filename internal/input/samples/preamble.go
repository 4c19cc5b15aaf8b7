package samples

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/internal/input/numtext"
)

// A file of one column may list its start time, its count of values or its rate
// above them, with no word to say so.

// mostSettings is how many such numbers are looked for.
const mostSettings = 4

func largest(values []complex128) float64 { return cmplx.Abs(cmplxs.MaxAbs(values)) }

// settings is one way to read the first lines of a column.
type settings struct {
	lines int
	count float64
	// start and step are in seconds, and 0 where there is only a count.
	start, step float64
}

// possibleSettings returns the ways, the longest first, in which the first
// values of a column could be settings if their count were right.
func possibleSettings(values []complex128) (all []settings) {
	const (
		leastCount = 4
		// A rate is so many times larger than any value, and a step in seconds is at most this.
		rateOverValues, longestStep = 1000, 1e-3
		countOverValues             = 4
	)
	for lines := min(3, len(values)-leastCount); lines > 0; lines-- {
		first, peak := cmplxs.Real(make([]float64, lines), values[:lines]), largest(values[lines:])
		for k, count := range first {
			s, others := settings{lines: lines, count: count}, slices.Delete(slices.Clone(first), k, k+1)
			if lines == 3 {
				s.start = others[0]
			}
			switch standsOut := count > countOverValues*peak; {
			case count < leastCount || count != math.Trunc(count) || math.Abs(s.start) > 1:
				continue
			case lines == 1 && count >= 2*leastCount && standsOut:
			case lines == 1:
				continue
			case others[lines-2] > rateOverValues*max(peak, 1):
				s.step = 1 / others[lines-2]
			case others[lines-2] > 0 && others[lines-2] < longestStep && standsOut:
				s.step = others[lines-2]
			default:
				continue
			}
			all = append(all, s)
		}
	}
	return all
}

// countsRows returns a test of whether settings are right for a column of so many rows in all.
func countsRows(rows int) func(settings) bool {
	return func(s settings) bool { return s.count == float64(rows-s.lines) }
}

func (s settings) note() string {
	if s.lines == 1 {
		return "The first number is the count of the others, and was passed over."
	}
	return fmt.Sprintf("The first %d numbers are settings: %.0f values, at %.6g samples a second.", s.lines, s.count, 1/s.step)
}

// takeSettings removes the settings above a column, if one of them is the count
// of the values below, and sets the times from the others.
func (s *Series) takeSettings() {
	possible := possibleSettings(s.Values)
	k := slices.IndexFunc(possible, countsRows(len(s.Values)))
	if k < 0 {
		return
	}
	found := possible[k]
	if s.Values, s.Notes = s.Values[found.lines:], append(s.Notes, found.note()); found.step > 0 {
		s.setTimes(found.start, found.step)
	}
}

// takeSettings does the same before a column is streamed. A long file that may
// have settings is read twice, to count its rows.
func (s *selection) takeSettings() error {
	if s.text == nil || s.Width() > 1 {
		return nil
	}
	first := s.seen(0)
	possible := possibleSettings(first)
	if len(possible) == 0 {
		return nil
	}
	rows, known := s.countRows()
	fits := countsRows(rows)
	if !known {
		// In a pipe the count cannot be checked, so the rate or the step must speak for it.
		fits = func(c settings) bool { return c.lines > 1 && c.count >= float64(len(s.head)-c.lines) }
	}
	switch k := slices.IndexFunc(possible, fits); {
	case k >= 0:
		found := possible[k]
		if s.peeked.next, s.remarks = found.lines, append(s.remarks, found.note()); found.step > 0 {
			s.rate = 1 / found.step
		}
	case known && possible[0].lines == 3:
		return fmt.Errorf("%s: the first three numbers look like a start time, a count of %.0f and a rate, but %d values follow; mend the count, or start these lines with #",
			s.Place(s.places[0]), possible[0].count, rows-3)
	default:
		if doubted := (Series{Values: first}); doubted.checkFirstValues() != nil || doubted.Warnings != nil {
			s.remarks = append(s.remarks, "One of the file's first values is far larger than those after it. If it is a count or a rate, start its line with #.")
		}
	}
	return nil
}

// countRows returns the rows of a text in all, unless it is long and cannot be read again.
func (s *selection) countRows() (rows int, known bool) {
	if errors.Is(s.err, io.EOF) {
		return len(s.head), true
	}
	if s.again == nil {
		return 0, false
	}
	t, err := numtext.NewScanner(io.NewSectionReader(s.again, 0, math.MaxInt64), "", false)
	for rows = -1; err == nil; rows++ {
		_, err = t.Next()
	}
	return rows, errors.Is(err, io.EOF)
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
