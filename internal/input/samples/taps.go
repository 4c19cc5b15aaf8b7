package samples

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
)

// TapGrid is where the taps of a channel lie.
type TapGrid struct {
	// Limit is the most taps, and Oversampling the taps in a symbol.
	Limit, Oversampling int
}

// perUnit returns the taps in one unit of a column of times, or 0 for seconds.
func (g TapGrid) perUnit(unit Unit) float64 {
	switch unit {
	case Rows:
		return 1
	case Symbols:
		return float64(g.Oversampling)
	}
	return 0
}

// delayName matches a column that gives the place of each tap, so that zeros may be left out.
var delayName = regexp.MustCompile(`(?i)^(?:(?:tap|path|relative|excess)[ _])?(?:delays?|lags?)(?:$|\PL)`)

const sparseAdvice = `list every tap once, zeros too, or name the column "delay" to place the taps by it`

// ReadTaps reads taps. A column of delays places them, and an index or a time
// must show that they are adjacent.
func ReadTaps(r io.Reader, name string, o Options, grid TapGrid) (Series, error) {
	grid.Oversampling = max(grid.Oversampling, 1)
	source, err := openSelection(r, name, o)
	if err != nil {
		return Series{}, err
	}
	// A tap that is NaN has gone wrong, wherever it stands.
	if source.padding.refused = true; source.blank > 0 {
		return Series{}, fmt.Errorf("%s: NaN is not a finite number", source.Place(source.firstBlank))
	}
	delays := source.axis != none && delayName.MatchString(source.title(source.axis))
	s, err := readSeries(source, name, func(s *Series) error {
		if len(s.Values) > grid.Limit {
			return fmt.Errorf("there are more taps than the limit of %d; cut the list or, if it is a waveform, give its kind", grid.Limit)
		}
		if n := len(s.Times); n > 2 && !delays {
			if first, step := s.Times[1]-s.Times[0], s.Times[n-1]-s.Times[n-2]; math.Abs(step-first) > first/2 {
				return fmt.Errorf("the index or time steps by %.4g here and by %.4g at the start; %s", step, first, sparseAdvice)
			}
		}
		return nil
	})
	switch {
	case err != nil || len(s.Times) < 2:
		return s, err
	case delays:
		err = s.placeAtDelays(grid)
	default:
		err = s.checkAdjacent(grid)
	}
	if err != nil {
		return Series{}, fmt.Errorf("%s: %w", name, err)
	}
	return s, nil
}

// offGrid is the distance, in taps, that the rounding of a printed time may explain.
const offGrid = 0.05

// checkAdjacent refuses even times that are not one tap apart.
func (s *Series) checkAdjacent(grid TapGrid) error {
	step := (s.Times[len(s.Times)-1] - s.Times[0]) / float64(len(s.Times)-1)
	near := func(taps float64) bool { return math.Abs(taps-1) <= offGrid }
	taps := step * grid.perUnit(s.TimeUnit)
	switch bare := s.TimeUnit == "" || s.TimeUnit == Rows; {
	case near(taps), bare && (near(step) || near(step*float64(grid.Oversampling))):
		return nil
	case step == 0, s.TimeUnit == Rows, bare && step > 1:
		return fmt.Errorf("the index or time steps by %.4g, not by one tap; %s", step, sparseAdvice)
	case s.TimeUnit == Symbols:
		return fmt.Errorf("the rows are %.4g of a symbol apart, and taps must be %.4g; check channel.oversampling or, if this is a waveform, give its kind",
			taps/float64(grid.Oversampling), 1/float64(grid.Oversampling))
	}
	s.Notes = append(s.Notes, fmt.Sprintf("The rows are %.4g%s apart in time, and were taken as adjacent taps.", step, s.TimeUnit))
	return nil
}

// placeAtDelays puts each value at its delay, with zeros between.
func (s *Series) placeAtDelays(grid TapGrid) error {
	perUnit := grid.perUnit(s.TimeUnit)
	if s.TimeUnit == "" && s.Times[len(s.Times)-1]-s.Times[0] >= 0.5 {
		// Delays without a unit count taps, if that is all they can mean.
		if perUnit = 1; grid.Oversampling > 1 && s.Times[len(s.Times)-1]-s.Times[0] != float64(len(s.Times)-1) {
			return errors.New(`with two taps a symbol, the delays need a unit; name the column "delay (UI)" or "delay (samples)"`)
		}
	}
	if perUnit == 0 {
		return errors.New(`the delays are times, but taps have no symbol rate; give them in symbols, under the name "delay (UI)"`)
	}
	var taps []complex128
	for i, v := range s.Values {
		at := (s.Times[i] - s.Times[0]) * perUnit
		switch k := math.Round(at); {
		case !(k < float64(grid.Limit)):
			return fmt.Errorf("the delay %g is %.4g taps after the first, and the limit is %d taps; check its unit", s.Times[i], at, grid.Limit)
		case math.Abs(at-k) > offGrid:
			return fmt.Errorf("the delay %g is %.4g taps after the first, which is not a whole number; round the delays, or give a pulse response", s.Times[i], at)
		case int(k) < len(taps):
			return fmt.Errorf("the delay %g falls on the same tap as the one before it; give their sum in one row", s.Times[i])
		default:
			taps = append(append(taps, make([]complex128, int(k)-len(taps))...), v)
		}
	}
	if zeros := len(taps) - len(s.Values); zeros > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("The %d rows were placed at their delays, with zeros between them.", len(s.Values)))
	}
	s.Values, s.Times = taps, nil
	return nil
}
