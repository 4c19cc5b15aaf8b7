package samples

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cse-gen/cse-gen/internal/input/numtext"
)

// ErrColumn is wrapped by errors that another choice of column would mend.
var ErrColumn = errors.New("choose a column by its name or number, or I and Q as in \"2,3\"")

const none = -1

// parts are the columns that matter. The axis is the time or the index. It and im may be none.
type parts struct{ axis, re, im int }

// selection is a table with the columns that matter in it.
type selection struct {
	*peeked
	about
	parts
	// text is the table if that is text as it stands, and else nil.
	text    *numtext.Scanner
	padding padding
}

var (
	timeName  = regexp.MustCompile(`(?i)^(?:t|times?|zeit|temps|tiempo|tempo|seconds?|secs?)(?:$|\PL)`)
	indexName = regexp.MustCompile(`(?i)^(?:|n|k|#|no\.?|index|idx|sequence|x \(sequence\)|(?:tap|sample|symbol)[ _]?(?:index|number|no\.?|#)|unnamed: 0)$`)
	// counterName may also stand over values, so such a column is an index only if it counts.
	counterName = regexp.MustCompile(`(?i)^(?:tap|path|sample)$`)
	realName    = regexp.MustCompile(`(?i)(?:^|\PL)(?:i|re|real|in-?phase)(?:$|\PL)`)
	imagName    = regexp.MustCompile(`(?i)(?:^|\PL)(?:q|im|imag|imaginary|quadrature)(?:$|\PL)`)
	unitPart    = regexp.MustCompile(`\s*[(\[].*$`)
)

// openSelection opens a table and picks its columns. With o.Complex, two
// columns of values are I and Q even if no header says so.
func openSelection(r io.Reader, name string, o Options) (*selection, error) {
	file, err := openTable(r, name, o)
	if err != nil {
		return nil, err
	}
	return selectColumns(file, name, o)
}

func selectColumns(file opened, name string, o Options) (_ *selection, err error) {
	t := file.table
	p := peek(t)
	if p.lying() {
		if t, err = transpose(p); err != nil {
			return nil, err
		}
		p = peek(t)
	}
	// A bad cell explains more than the doubts that so few rows would leave.
	if p.err != nil && !errors.Is(p.err, io.EOF) {
		return nil, p.err
	}
	s := &selection{peeked: p, parts: parts{axis: none, im: none}, about: file.about}
	s.text, _ = t.(*numtext.Scanner)
	switch {
	case file.settled != nil && (o.Column == "" || o.Column == "1" && file.settled.im == none):
		s.parts = *file.settled
	case o.Column != "" && (len(p.head) > 0 || p.Width() > 1):
		err = s.pick(o.Column)
	default:
		err = s.guess(o.Complex)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w; %w", name, err, ErrColumn)
	}
	return s, nil
}

func (s *selection) title(column int) string {
	if s.Header() == nil {
		return ""
	}
	return s.Header()[column]
}

// names returns all that the file calls a column, which may be none.
func (s *selection) names(column int) []string {
	if s.text == nil || column == none {
		return nil
	}
	return s.text.Names(column)
}

// timebase returns the start and the step, in seconds, that the header gives, or zeros.
func (s *selection) timebase() (start, step float64) {
	if s.text == nil {
		return 0, 0
	}
	return s.text.Timebase()
}

// describe names a column for a message.
func (s *selection) describe(column int) string {
	if title := s.title(column); title != "" {
		return fmt.Sprintf("%d (%.40q)", s.Position(column), title)
	}
	return strconv.Itoa(s.Position(column))
}

func (s *selection) pick(column string) (err error) {
	if s.re, err = s.find(column); err != nil {
		first, second, pair := strings.Cut(column, ",")
		if !pair {
			return err
		}
		if s.re, err = s.find(first); err != nil {
			return err
		}
		if s.im, err = s.find(second); err != nil {
			return err
		}
	}
	s.findAxis(func(k int) bool { return k != s.re && k != s.im })
	return nil
}

// find takes a number from 1, or a name from any row of the header, with or without its unit.
func (s *selection) find(column string) (int, error) {
	column = strings.TrimSpace(column)
	for k := range s.Width() {
		if column == strconv.Itoa(s.Position(k)) {
			return k, nil
		}
	}
	matches := func(title string) bool {
		return strings.EqualFold(title, column) || strings.EqualFold(unitPart.ReplaceAllString(title, ""), column)
	}
	var found, elsewhere []int
	for k := range s.Width() {
		if s.Header() != nil && matches(s.title(k)) {
			found = append(found, k)
		} else if slices.ContainsFunc(s.names(k), matches) {
			elsewhere = append(elsewhere, k)
		}
	}
	if found == nil {
		found = elsewhere
	}
	switch len(found) {
	case 0:
		return 0, fmt.Errorf("there is no column %q among %s", column, s.list())
	case 1:
		return found[0], nil
	}
	return 0, fmt.Errorf("columns %d and %d are both named %q", s.Position(found[0]), s.Position(found[1]), column)
}

func (s *selection) list() string {
	var names []string
	for k := range min(s.Width(), 12) {
		names = append(names, s.describe(k))
	}
	return strings.Join(names, ", ")
}

func (s *selection) guess(wantComplex bool) error {
	if s.Width() == 1 {
		if title := s.title(0); (timeName.MatchString(title) || delayName.MatchString(title) || s.isIndex(0)) && s.rises(0) {
			return fmt.Errorf("the only column of numbers is %s, which is a time or an index", s.describe(0))
		}
		return nil
	}
	pairOnly := s.Width() == 2 && s.namedPair(0, 1)
	// A few values of I may rise by chance, but hardly in even steps.
	chance := s.Width() == 2 && s.Header() == nil && !s.Complex() && len(s.head) < 16 && !s.counts(0) && !s.startsAsIndex(0)
	s.findAxis(func(int) bool { return !pairOnly && !chance })
	var values []int
	for k := range s.Width() {
		if k != s.axis && !s.isIndex(k) {
			values = append(values, k)
		}
	}
	switch {
	case len(values) == 1:
		s.re = values[0]
	case len(values) == 2 && !s.Complex() && s.namedPair(values[1], values[0]):
		s.re, s.im = values[1], values[0]
	case len(values) == 2 && !s.Complex() && (wantComplex || s.namedPair(values[0], values[1])):
		s.re, s.im = values[0], values[1]
	case s.axis == none && !s.channels:
		return fmt.Errorf("there are the columns %s, and the first is not clearly a rising time or index", s.list())
	default:
		return fmt.Errorf("there are the columns %s", s.list())
	}
	return nil
}

func (s *selection) namedPair(re, im int) bool {
	return realName.MatchString(s.title(re)) && imagName.MatchString(s.title(im))
}

func (s *selection) isIndex(column int) bool {
	if column == 0 && s.Width() > 2 && counterName.MatchString(s.title(0)) {
		return s.counts(0)
	}
	return s.Header() != nil && indexName.MatchString(strings.TrimSuffix(s.title(column), " (-)")) && (s.title(column) != "" || s.counts(column))
}

// findAxis takes the column that is named as a time or a delay, else a first column that rises.
func (s *selection) findAxis(free func(column int) bool) {
	s.axis = slices.IndexFunc(s.Header(), timeName.MatchString)
	if s.axis == none {
		s.axis = slices.IndexFunc(s.Header(), delayName.MatchString)
	}
	if _, step := s.timebase(); s.channels || step > 0 && !s.isIndex(0) {
		// The header gives the times, so a column that rises holds values.
		s.axis = none
		return
	}
	if s.axis == none && (s.isIndex(0) || s.rises(0)) {
		s.axis = 0
	}
	if s.axis != none && !free(s.axis) {
		s.axis = none
	}
}

func (s *selection) rises(column int) bool {
	values := s.seen(column)
	for i, v := range values {
		if imag(v) != 0 || i > 0 && real(v) < real(values[i-1]) {
			return false
		}
	}
	return len(values) > 1 && values[0] != values[len(values)-1]
}

// counts reports whether a column rises in even steps.
func (s *selection) counts(column int) bool {
	if !s.rises(column) {
		return false
	}
	values := s.seen(column)
	step := real(values[1] - values[0])
	for i := 1; i < len(values); i++ {
		if d := real(values[i] - values[i-1]); d < 0.9*step || d > 1.1*step {
			return false
		}
	}
	return len(values) > 2 || step == 1
}

// stored reports whether the file itself marks its values as complex.
func (s *selection) stored() bool { return s.im != none || s.Complex() }

// next returns the axis and the value of the next row that is not padding. Both are finite.
func (s *selection) next() (at float64, v complex128, err error) {
	var row []complex128
	for skip := true; skip; {
		if row, err = s.Next(); err != nil {
			return 0, 0, err
		}
		if v = row[s.re]; s.im != none {
			if v = complex(real(v), real(row[s.im])); !isNaN(v) && (imag(row[s.re]) != 0 || imag(row[s.im]) != 0) {
				return 0, 0, errorAt(s, "the columns of I and Q must be real")
			}
		}
		if skip, err = s.isPadding(v); err != nil {
			return 0, 0, err
		}
	}
	if s.axis != none {
		if at = real(row[s.axis]); !isFinite(at) {
			return 0, 0, errorAt(s, "the time or index in column %s is not a finite number", s.describe(s.axis))
		}
	}
	return at, v, nil
}

// notes says which columns were used and what else was assumed.
func (s *selection) notes() []string {
	var notes []string
	_, arrays := s.table.(*arrayTable)
	switch {
	case s.im != none:
		notes = []string{fmt.Sprintf("Columns %s and %s are the real and imaginary parts.", s.describe(s.re), s.describe(s.im))}
	case arrays && s.Header() != nil:
		// The table's own notes name the arrays.
	case s.Width() > 1 || s.Header() != nil:
		notes = []string{fmt.Sprintf("The values are in column %s.", s.describe(s.re))}
	}
	if notes = append(notes, s.assumptions()...); s.statesRate() && s.rateSource != "" {
		notes = append(notes, fmt.Sprintf("%s gives %.9g samples a second.", s.rateSource, s.rate))
	}
	return notes
}

// assumptions are the notes on anything but the columns and the rate.
func (s *selection) assumptions() []string {
	return slices.Concat(s.remarks, s.Notes(), s.paddingNotes())
}
