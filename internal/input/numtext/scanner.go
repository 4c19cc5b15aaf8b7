package numtext

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/cmplx"
	"slices"
	"strings"
	"unicode"
)

// The layout is found from this much of a file's start.
const (
	headLines = 1000
	headBytes = 1 << 18
)

// Scanner streams the rows of a table. A file of a single row is read as a column.
type Scanner struct {
	header header
	// label is the name of a file that is one named list.
	label  string
	name   string
	lines  *lineReader
	head   []line
	layout layout
	// singleRow is the line of a table that has only one, else 0.
	singleRow int
	// firstRow is the line on which the data starts, if digits were skipped above it.
	firstRow int
	// dash is the line of a lone dash that was taken as a unit, or 0.
	dash      int
	line      int
	imaginary bool
	mark      byte // the decimal mark, once one has been seen
	// gap is the first empty line since the last row, and firstGap the first
	// one that had rows on both sides.
	gap, firstGap int
	hashes        hashWatch
	cells         [][]byte
	pending       [][]byte
	row           []complex128
}

// NewScanner reads the start of r to find its layout. Errors begin with name.
// With wantColumns, 1,5 is two integers unless the file shows that it is not.
func NewScanner(r io.Reader, name string, wantColumns bool) (*Scanner, error) {
	s := &Scanner{name: name, lines: newLineReader(r)}
	if err := s.readHead(); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(s.head, func(l line) bool { return len(separator(' ').cells(nil, l)) > 0 }) {
		s.head, s.layout = nil, layout{separator: ';', columns: []int{0}, width: 1}
		return s, nil
	}
	s.label = stripName(s.head)
	var err error
	if s.layout, s.line, err = findLayout(s.head, wantColumns); err != nil {
		return nil, s.explain(err)
	}
	start := s.layout.start(s.head)
	s.header = s.layout.readHeader(s.head[:start])
	for _, l := range s.head[:start] {
		if len(s.layout.separator.cells(nil, l)) > 0 {
			s.hashes = hashWatch{}
		} else {
			s.hashes.skip(l, s.layout)
		}
	}
	if start >= 2 && s.header.names != nil && isBlank(s.head[start-1]) && len(s.layout.separator.cells(nil, s.head[start-2])) > 0 {
		s.gap = s.head[start-1].number
	}
	if slices.ContainsFunc(s.head[:start], hasDigit) {
		s.firstRow = s.head[start].number
	}
	if k := slices.IndexFunc(s.head[:start], s.layout.allDashes); k >= 0 && len(s.layout.separator.cells(nil, s.head[k])) == 1 && s.layout.meantAsData(s.head[k]) {
		s.dash = s.head[k].number
	}
	s.head, s.line = s.head[start:], 0
	if s.isSingleRow() {
		s.singleRow = s.head[0].number
	}
	return s, nil
}

func (s *Scanner) readHead() error {
	for size, content := 0, 0; content < headLines && size < headBytes; {
		l, err := s.lines.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if s.line = s.lines.number; err != nil {
			return s.errorf("%w", err)
		}
		text, _ := cutComment(l.text)
		if bytes.ContainsFunc(text, isBinary) {
			return fmt.Errorf("%s: %w", s.name, ErrBinary)
		}
		if len(bytes.TrimSpace(text)) > 0 {
			size += len(text)
			content++
		}
		s.head = append(s.head, line{l.number, bytes.Clone(l.text)})
	}
	return nil
}

// ErrBinary is wrapped by the error for a file with control characters.
var ErrBinary = errors.New("this is not a text file")

func hasDigit(l line) bool {
	content, _ := cutComment(l.text)
	return bytes.ContainsFunc(content, unicode.IsDigit)
}

func isBlank(l line) bool { return len(bytes.TrimSpace(l.text)) == 0 }

func isBinary(r rune) bool { return r < ' ' && r != '\t' && r != '\f' }

// explain places an error of findLayout. Where no row is numeric, it points at
// the first line that may have been meant to be.
func (s *Scanner) explain(err error) error {
	if s.line > 0 {
		return s.errorf("%w", err)
	}
	for _, l := range s.head {
		if cells := separator(' ').cells(nil, l); len(cells) > 0 && meantAsNumber(cells[0]) {
			s.line = l.number
			return s.errorf("%s is not a row of finite numbers; columns of text need a header row, and commas, semicolons or tabs between them", quote(l.text))
		}
	}
	if first := slices.IndexFunc(s.head, hasDigit); first >= 0 && !slices.ContainsFunc(s.head[first+1:], hasDigit) {
		s.line = s.head[first].number
		return s.errorf("%s is neither a row of finite numbers nor a name and such a row", quote(s.head[first].text))
	}
	return fmt.Errorf("%s: %w", s.name, err)
}

func (s *Scanner) isSingleRow() bool {
	for _, l := range s.head[1:] {
		if l.number != s.head[0].number && len(s.layout.separator.cells(nil, l)) > 0 {
			return false
		}
	}
	// Under "re,im" the row is one value, but under "h0,h1" it is a list.
	numbered := func(name string) bool { return strings.ContainsAny(name, "0123456789") }
	names := s.header.names
	return s.Width() > 1 && (names == nil || s.label != "" || len(names) > 3 || slices.ContainsFunc(names, numbered))
}

// Width returns the number of values in each row.
func (s *Scanner) Width() int {
	if s.singleRow > 0 {
		return 1
	}
	return len(s.layout.columns)
}

// Position returns the number from 1 that a column has in the file, where
// columns of text and an empty margin count too.
func (s *Scanner) Position(column int) int {
	if s.singleRow > 0 {
		return 1
	}
	return s.layout.columns[column] + 1
}

// Header returns the names of the columns, or nil.
func (s *Scanner) Header() []string {
	if s.singleRow > 0 {
		return nil
	}
	return s.header.names
}

// Names returns all that the file calls a column: its cell in each row of the
// header, and the name of a list.
func (s *Scanner) Names(column int) []string {
	var names []string
	for _, row := range s.header.rows {
		names = append(names, row[column])
	}
	if s.label != "" && s.Width() == 1 {
		names = append(names, s.label)
	}
	return names
}

// Timebase returns the time of the first row and the time between rows, in
// seconds, from an oscilloscope's Start and Increment. Without them step is 0.
func (s *Scanner) Timebase() (start, step float64) { return s.header.start, s.header.step }

// Complex reports whether any value so far was written with an imaginary part.
func (s *Scanner) Complex() bool { return s.imaginary }

// Row returns the line of the last row.
func (s *Scanner) Row() int { return s.line }

// Place names a line for the start of an error.
func (s *Scanner) Place(line int) string { return fmt.Sprintf("%s:%d", s.name, line) }

func (s *Scanner) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", s.Place(s.line), fmt.Errorf(format, args...))
}

// Notes returns a sentence for each thing that was assumed in the rows so far.
func (s *Scanner) Notes() []string {
	var notes []string
	if s.firstRow > 0 {
		notes = append(notes, fmt.Sprintf("The data starts on line %d.", s.firstRow))
	}
	if s.dash > 0 {
		notes = append(notes, fmt.Sprintf("The dash on line %d was taken as a unit, and not as a zero.", s.dash))
	}
	if s.label != "" {
		notes = append(notes, fmt.Sprintf("The values are the list named %.40q.", s.label))
	}
	if s.mark == ',' {
		notes = append(notes, "Commas were read as decimal marks.")
	}
	if s.firstGap > 0 && s.Width() == 1 {
		notes = append(notes, fmt.Sprintf("Empty lines between values, the first on line %d, were skipped and not read as zeros.", s.firstGap))
	}
	return notes
}

// Next returns the next row, which is valid until the following call, or io.EOF.
// Its values are finite or NaN.
func (s *Scanner) Next() ([]complex128, error) {
	s.row = s.row[:0]
	if len(s.pending) == 0 {
		if err := s.nextCells(); err != nil {
			return nil, err
		}
		if len(s.row) > 0 {
			return s.row, nil
		}
	}
	if s.singleRow > 0 {
		if s.line != s.singleRow {
			return nil, s.errorf("a second row follows the long one on line %d; save one value a line", s.singleRow)
		}
		column := len(s.cells) - len(s.pending)
		s.pending = s.pending[1:]
		err := s.parse(column)
		return s.row, err
	}
	s.pending = nil
	for _, column := range s.layout.columns {
		if err := s.parse(column); err != nil {
			return nil, err
		}
	}
	if more := s.layout.surplus(s.cells); more > 0 {
		return nil, s.errorf("this row has %d values and the others have %d", len(s.row)+more, len(s.row))
	}
	return s.row, nil
}

// nextCells moves to the next line that is not empty. It fills the row if the
// line is plain, and else leaves the cells pending.
func (s *Scanner) nextCells() error {
	for {
		l, err := s.nextLine()
		if err != nil {
			return cmp.Or(s.checkHashes(), err)
		}
		if s.cells = s.cells[:0]; !s.fastRow(l.text) {
			s.cells = s.layout.separator.cells(s.cells, l)
		}
		if len(s.cells) > 0 || len(s.row) > 0 {
			if s.firstGap == 0 {
				s.firstGap = s.gap
			}
			s.line, s.pending = l.number, s.cells
			return s.checkHashes()
		}
		s.hashes.skip(l, s.layout)
		switch text := bytes.TrimSpace(l.text); {
		case string(text) == `""` && s.Width() == 1:
			s.line = l.number
			return s.errorf("the cell is empty; write 0 if that is its value")
		case len(text) == 0 && s.gap == 0:
			s.gap = l.number
		}
	}
}

// checkHashes ends a run of lines without cells.
func (s *Scanner) checkHashes() error {
	suspect := s.hashes.suspect
	if s.hashes = (hashWatch{}); suspect == 0 {
		return nil
	}
	s.line = suspect
	return s.errorf(hashesAdvice)
}

func (s *Scanner) nextLine() (line, error) {
	if len(s.head) > 0 {
		l := s.head[0]
		s.head = s.head[1:]
		return l, nil
	}
	l, err := s.lines.next()
	if err != nil && !errors.Is(err, io.EOF) {
		s.line = s.lines.number
		return l, s.errorf("%w", err)
	}
	return l, err
}

// parse appends one cell of the line to the row.
func (s *Scanner) parse(column int) error {
	if column >= len(s.cells) || len(s.cells[column]) == 0 {
		return s.errorf("column %d is empty; write 0 if that is its value", column+1)
	}
	cell := s.cells[column]
	v, ok := cellValue(cell)
	if !ok && isHashes(cell) {
		return s.errorf(hashesAdvice)
	}
	if !ok {
		return s.errorf("%s in column %d is not a finite number; mend it, or start the line with # if it is not data", quote(cell), column+1)
	}
	for _, b := range cell {
		if b != '.' && b != ',' {
			continue
		}
		if s.mark != 0 && b != s.mark {
			return s.errorf("%s has %q where earlier numbers have %q; use one decimal mark and do not group thousands", quote(cell), b, s.mark)
		}
		s.mark = b
	}
	s.imaginary = s.imaginary || imaginary(cell) && !cmplx.IsNaN(v)
	s.row = append(s.row, v)
	return nil
}

func quote(text []byte) string { return fmt.Sprintf("%.40q", bytes.TrimSpace(text)) }
