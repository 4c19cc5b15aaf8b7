package samples

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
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
	Notes   []string
}

// Unit is a unit of time.
type Unit string

// The units that are not fractions of a second.
const (
	Symbols Unit = "UI"
	Rows    Unit = "rows"
)

var seconds = map[Unit]float64{"": 1, "s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "ps": 1e-12, "fs": 1e-15}

// Seconds returns the length of the unit, taking none as a second. It is 0 for
// Symbols and Rows.
func (u Unit) Seconds() float64 { return seconds[u] }

var (
	word       = regexp.MustCompile(`\pL+`)
	secondWord = regexp.MustCompile(`^(m|u|µ|μ|n|p|f|milli|micro|nano|pico|femto)?(?:s|secs?|seconds?)$`)
	prefixes   = strings.NewReplacer("µ", "u", "μ", "u", "milli", "m", "micro", "u", "nano", "n", "pico", "p", "femto", "f")
)

// unitIn returns the last unit of time that a column's name holds.
func unitIn(title string) (unit Unit) {
	for _, w := range word.FindAllString(strings.ToLower(title), -1) {
		if m := secondWord.FindStringSubmatch(w); m != nil {
			unit = Unit(prefixes.Replace(m[1]) + "s")
		} else if w == "ui" || w == "symbols" {
			unit = Symbols
		}
	}
	return unit
}

// ReadResponse reads a waveform, with its times if it has any.
func ReadResponse(r io.Reader, name string, o Options) (Series, error) {
	return readSeries(r, name, o, func(*Series) error { return nil })
}

// ReadTaps reads at most limit taps, whose times, if any, must be evenly spaced.
func ReadTaps(r io.Reader, name string, o Options, limit int) (Series, error) {
	return readSeries(r, name, o, func(s *Series) error {
		if len(s.Values) > limit {
			return fmt.Errorf("there are more taps than the limit of %d; cut the list or, if it is a waveform, give its kind", limit)
		}
		if n := len(s.Times); n > 2 {
			if first, step := s.Times[1]-s.Times[0], s.Times[n-1]-s.Times[n-2]; math.Abs(step-first) > first/2 {
				return fmt.Errorf("the index or time steps by %.4g here and by %.4g at the start; list every tap once, zeros too", step, first)
			}
		}
		return nil
	})
}

// readSeries calls check after each row.
func readSeries(r io.Reader, name string, o Options, check func(*Series) error) (Series, error) {
	source, err := openSelection(r, name, o.Format, o.Column, o.Complex)
	if err != nil {
		return Series{}, err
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
	if source.axis != none {
		if s.TimeUnit = unitIn(source.title(source.axis)); source.isIndex(source.axis) {
			s.TimeUnit = Rows
		}
	}
	if title := source.title(source.re); strings.Contains(title, "/") {
		s.PerUnit = unitIn(title[strings.LastIndex(title, "/"):])
	}
	s.Notes = source.notes()
	return s, nil
}
