package samples

import (
	"errors"
	"fmt"
	"io"
	"strings"
)

// Series is a response as its file lists it.
type Series struct {
	Values []complex128
	// Times never fall. They are nil if the file has neither times nor an index.
	Times []float64
	// TimeUnit is empty unless the header gives it.
	TimeUnit Unit
	// PerUnit is the time in the values' own unit, such as the ns of V/ns.
	PerUnit Unit
	// Notes say what was assumed, and Warnings what may be wrong.
	Notes, Warnings []string
}

// ReadResponse reads a waveform, with its times if it has any.
func ReadResponse(r io.Reader, name string, o Options) (Series, error) {
	source, err := openSelection(r, name, o)
	if err != nil {
		return Series{}, err
	}
	return readSeries(source, name, func(*Series) error { return nil })
}

// readSeries calls check after each row.
func readSeries(source *selection, name string, check func(*Series) error) (Series, error) {
	if err := source.checkUnits(); err != nil {
		return Series{}, fmt.Errorf("%s: %w", name, err)
	}
	var s Series
	for {
		at, v, err := source.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return Series{}, err
		}
		if s.Values = append(s.Values, v); source.axis != none {
			if n := len(s.Times); n > 0 && at < s.Times[n-1] {
				return Series{}, errorAt(source, "the time goes back from %g to %g; sort the rows, or keep one sweep", s.Times[n-1], at)
			}
			s.Times = append(s.Times, at)
		}
		if err := check(&s); err != nil {
			return Series{}, errorAt(source, "%w", err)
		}
	}
	if len(s.Values) == 0 {
		return Series{}, fmt.Errorf("%s: there is no row of numbers", name)
	}
	s.Notes = source.notes()
	if title := source.title(source.re); strings.Contains(title, "/") {
		s.PerUnit = unitIn(title[strings.LastIndex(title, "/"):])
	}
	switch start, step := source.timebase(); {
	case step > 0:
		s.setTimes(start, step)
		s.Notes = append(s.Notes, fmt.Sprintf("The header's Start and Increment give the times, %.6g s apart.", step))
	case source.axis != none && source.isIndex(source.axis):
		s.TimeUnit = Rows
	case source.axis != none:
		s.TimeUnit = unitIn(source.title(source.axis))
	case source.rate > 0:
		s.setTimes(0, 1/source.rate)
	case source.Width() == 1 && source.text != nil:
		s.takeSettings()
		if err := s.checkFirstValues(); err != nil {
			return Series{}, fmt.Errorf("%s: %w", source.Place(source.places[0]), err)
		}
	}
	return s, nil
}

// setTimes turns the index, or else the number of each row, into seconds.
func (s *Series) setTimes(start, step float64) {
	times := make([]float64, len(s.Values))
	for i := range times {
		index := float64(i)
		if s.Times != nil {
			index = s.Times[i]
		}
		times[i] = start + index*step
	}
	s.Times, s.TimeUnit = times, "s"
}
