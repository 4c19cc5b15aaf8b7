package numtext

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
)

var (
	errNoNumbers = errors.New("there is no row of numbers")
	errComma     = errors.New("a comma here may be a decimal mark or may separate two columns; use decimal points, semicolons between columns, or a header row")
	errThousands = errors.New("a comma here may be a decimal mark or may group thousands; save the numbers without grouping and with decimal points")
)

// layout is how the cells of one file are arranged.
type layout struct {
	separator separator
	// columns are the positions of the cells that hold data, and width is
	// one past the last.
	columns []int
	width   int
	// rows are the indices in the head of the lines that fit.
	rows []int
}

// fit finds the layout that the most lines have under one separator.
func fit(head []line, s separator) layout {
	best := layout{separator: s}
	byWidth := map[int][]int{}
	var cells [][]byte
	for i, l := range head {
		if cells = s.cells(cells, l); numeric(cells) {
			byWidth[len(cells)] = append(byWidth[len(cells)], i)
			if rows := byWidth[len(cells)]; len(rows) > len(best.rows) {
				best.rows, best.width = rows, len(cells)
			}
		}
	}
	used := make([]bool, best.width)
	for _, i := range best.rows {
		cells = s.cells(cells, head[i])
		for k, cell := range cells {
			// A single row cannot show that a column is empty on purpose.
			used[k] = used[k] || len(cell) > 0 || len(best.rows) == 1
		}
	}
	for k, ok := range used {
		// Only a margin on the left is passed over, not a gap between columns.
		if ok || len(best.columns) > 0 && s != '\t' {
			best.columns = append(best.columns, k)
		}
	}
	return best
}

// cells splits a line less its comment, and reuses the memory of buffer.
func (s separator) cells(buffer [][]byte, l line) [][]byte {
	content, _ := cutComment(l.text)
	return s.split(buffer[:0], content)
}

// findLayout picks the separator that fits best. On failure it also returns the
// line to blame, or 0.
func findLayout(head []line, wantColumns bool) (layout, int, error) {
	var best, comma layout
	for _, s := range separators {
		l := fit(head, s)
		if s == ',' {
			comma = l
		}
		if len(l.rows) > len(best.rows) || len(l.rows) == len(best.rows) && l.hasRemarks(head) {
			best = l
		}
	}
	for _, s := range separators {
		if len(best.rows) == 0 && s != ' ' {
			best = fitLabelled(head, s)
		}
	}
	if len(best.rows) == 0 {
		return best, 0, errNoNumbers
	}
	first := head[best.rows[0]].number
	if best.width == 1 && comma.width == 2 && len(comma.rows) == len(best.rows) {
		switch columns, sure := commaSeparates(head, comma, wantColumns); {
		case !sure:
			return best, first, errComma
		case columns:
			return comma, 0, nil
		}
	}
	if at := best.mayGroupThousands(head); at > 0 {
		return best, at, errThousands
	}
	return best, 0, nil
}

// onlyDecimal matches rows such as 0,05 and -0,5, whose halves nobody would
// write as integers.
var onlyDecimal = regexp.MustCompile(`^\s*-0,|,0\d`)

// commaSeparates decides whether rows such as 1,5 hold two integers or one decimal.
func commaSeparates(head []line, comma layout, wantColumns bool) (columns, sure bool) {
	if isFrameHeader(comma.separator.cells(nil, head[comma.rows[0]])) {
		return true, true
	}
	var firsts []int
	for _, i := range comma.rows {
		if onlyDecimal.Match(head[i].text) {
			return false, true
		}
		first, _ := strconv.Atoi(string(comma.separator.cells(nil, head[i])[0]))
		firsts = append(firsts, first)
	}
	if wantColumns || comma.header(head[:comma.rows[0]]) != nil {
		return true, true
	}
	// Without a header, a first column is only of use as an index or a time.
	even := len(firsts) >= 4
	for k := 1; k < len(firsts); k++ {
		if firsts[k] <= firsts[k-1] {
			return false, true
		}
		even = even && firsts[k]-firsts[k-1] == firsts[1]-firsts[0]
	}
	return even, even
}

var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)

// mayGroupThousands returns the first line with a comma in a cell, if such cells
// all look like 1,234 in a file that does not show, by its semicolons, where it
// comes from. Else it returns 0.
func (l layout) mayGroupThousands(head []line) (first int) {
	if l.separator == ';' && l.width > 1 {
		return 0
	}
	for _, i := range l.rows {
		for _, cell := range l.separator.cells(nil, head[i]) {
			if bytes.IndexByte(cell, ',') < 0 || isText(cell) {
				continue
			}
			if !thousands.Match(cell) {
				return 0
			}
			first = cmp.Or(first, head[i].number)
		}
	}
	return first
}

// start returns the index of the first line that was meant as data, so that a
// damaged first row is an error and does not pass for a title.
func (l layout) start(head []line) int {
	for at, candidate := range head[:l.rows[0]] {
		if l.meantAsData(candidate) && !l.isDashUnits(head[:at], candidate) {
			return at
		}
	}
	if isFrameHeader(l.separator.cells(nil, head[l.rows[0]])) && len(l.rows) > 1 {
		return l.rows[0] + 1
	}
	return l.rows[0]
}

func (l layout) allDashes(candidate line) bool {
	cells := l.separator.cells(nil, candidate)
	return len(cells) > 0 && !slices.ContainsFunc(cells, func(cell []byte) bool { return len(bytes.Trim(cell, "-–—")) > 0 })
}

// isDashUnits reports whether a row of dashes says that the columns have no
// units. A spreadsheet may also show a zero so, and a lone dash must therefore
// stand right under the name.
func (l layout) isDashUnits(above []line, candidate line) bool {
	if !l.allDashes(candidate) || l.header(above) == nil {
		return false
	}
	if len(l.separator.cells(nil, candidate)) > 1 {
		return true
	}
	names := l.separator.cells(nil, above[len(above)-1])
	return len(names) > 0 && isText(names[0]) && !isUnitRow([]string{string(names[0])})
}

// notATitle matches MATLAB's common factor above its numbers, and the first line
// of a named list.
var notATitle = regexp.MustCompile(`^\s*\d[\d.]*e[-+]\d+ \*\s*$|^[\w\s.=:("]*\[\s*[-+]?\.?\d[^\]]*$`)

func (l layout) meantAsData(candidate line) bool {
	if notATitle.Match(candidate.text) {
		return true
	}
	cells := l.separator.cells(nil, candidate)
	if len(cells) <= l.columns[0] || isFrameHeader(cells) {
		return false
	}
	if tabbed := separator('\t').cells(nil, candidate); l.width == 1 && len(tabbed) > 1 && numeric(tabbed[:1]) && len(tabbed[0]) > 0 {
		return true
	}
	first, texts := cells[l.columns[0]], 0
	for _, k := range l.columns {
		if k < len(cells) && isText(cells[k]) {
			texts++
		}
	}
	if texts == 0 {
		// Between spaces, "10 GBd link" is a title.
		return l.separator != ' ' || l.width > 1 || !slices.ContainsFunc(cells, isText)
	}
	// A dash beside words is the unit of a column that has none.
	return len(cells) == l.width && meantAsNumber(first) && string(first) != "-"
}

// isFrameHeader recognizes ",0,1", which pandas writes above unnamed columns.
func isFrameHeader(cells [][]byte) bool {
	for k, cell := range cells[1:] {
		if string(cell) != strconv.Itoa(k) {
			return false
		}
	}
	return len(cells) > 1 && len(cells[0]) == 0
}
