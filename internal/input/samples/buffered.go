package samples

import (
	"errors"
	"fmt"
	"io"
	"slices"
)

const (
	// headRows is how many rows decide what the columns hold.
	headRows   = 1000
	maxColumns = 256
)

// peeked is a table whose first rows can be seen before they are read.
type peeked struct {
	table
	head   [][]complex128
	places []int
	next   int
	// err is what ended the head early.
	err error
	// blank counts the rows of nothing but NaN before the head, which start at firstBlank.
	blank, firstBlank int
}

func peek(t table) *peeked {
	p := &peeked{table: t}
	for values := 0; len(p.head) < headRows && values < headRows*maxColumns; {
		var row []complex128
		if row, p.err = t.Next(); p.err != nil {
			break
		}
		if len(p.head) == 0 && !slices.ContainsFunc(row, func(v complex128) bool { return !isNaN(v) }) {
			if p.blank++; p.blank == 1 {
				p.firstBlank = t.Row()
			}
			continue
		}
		values += len(row)
		p.head, p.places = append(p.head, slices.Clone(row)), append(p.places, t.Row())
	}
	return p
}

func (p *peeked) Next() ([]complex128, error) {
	if p.next < len(p.head) {
		p.next++
		return p.head[p.next-1], nil
	}
	if p.err != nil {
		return nil, p.err
	}
	p.next = len(p.head) + 1
	return p.table.Next()
}

func (p *peeked) Row() int {
	if p.next >= 1 && p.next <= len(p.head) {
		return p.places[p.next-1]
	}
	return p.table.Row()
}

// seen returns the values that a column has in the head, without NaN.
func (p *peeked) seen(column int) (values []complex128) {
	for _, row := range p.head {
		if !isNaN(row[column]) {
			values = append(values, row[column])
		}
	}
	return values
}

// lying reports whether the whole table is a few long rows with no header, as
// when times are saved above values.
func (p *peeked) lying() bool {
	return errors.Is(p.err, io.EOF) && p.Header() == nil && len(p.head) > 1 && len(p.head) <= 3 && p.Width() >= 8
}

// transposed is a table in memory whose rows have become columns.
type transposed struct {
	table
	columns [][]complex128
	starts  int // the source's first row
	row     []complex128
	next    int
}

func transpose(t table) (table, error) {
	out := &transposed{table: t}
	for {
		row, err := t.Next()
		if errors.Is(err, io.EOF) {
			return out, nil
		}
		if err != nil {
			return nil, err
		}
		if out.columns == nil {
			out.starts = t.Row()
		}
		out.columns = append(out.columns, slices.Clone(row))
	}
}

func (t *transposed) Width() int         { return len(t.columns) }
func (t *transposed) Position(k int) int { return k + 1 }
func (t *transposed) Row() int           { return t.next }

func (t *transposed) Place(row int) string {
	return fmt.Sprintf("%s: value %d", t.table.Place(t.starts), row)
}

func (t *transposed) Next() ([]complex128, error) {
	if t.next == t.table.Width() {
		return nil, io.EOF
	}
	t.row = t.row[:0]
	for _, column := range t.columns {
		t.row = append(t.row, column[t.next])
	}
	t.next++
	return t.row, nil
}
