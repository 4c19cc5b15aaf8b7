package xlsx

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

const (
	// A sheet has at most so many rows and columns.
	mostRows, mostColumns = 1 << 20, 1 << 14
	// longestText is the most characters that are kept of a title or a remark.
	longestText = 200
)

// ErrTooLarge is the error for a sheet whose text would pass the limit.
var ErrTooLarge = errors.New("the sheet is too large once it is unpacked")

// Text returns row n of a sheet as line n, with semicolons between its cells,
// in at most limit bytes.
func (w *Workbook) Text(s Sheet, limit int) ([]byte, error) {
	t := &text{workbook: w}
	err := w.walk(s.part, func(d *xml.Decoder, e xml.StartElement) error {
		switch {
		case t.Len() > limit:
			return ErrTooLarge
		case e.Name.Local == "row":
			return t.startRow(attribute(e, "r"))
		case e.Name.Local == "c" && t.row > 0:
			return t.addCell(d, e)
		}
		return nil
	})
	return t.Bytes(), err
}

type text struct {
	bytes.Buffer
	workbook *Workbook
	// row and column are those of the last cell, from 1, and separators counts those on its line.
	row, column, separators int
}

// startRow takes the row's number, or nothing for the next one.
func (t *text) startRow(number string) (err error) {
	row := t.row + 1
	if number != "" {
		row, err = strconv.Atoi(number)
	}
	if err != nil || row <= t.row || row > mostRows {
		return damaged(fmt.Errorf("the row after row %d is out of place", t.row))
	}
	t.WriteString(strings.Repeat("\n", row-max(t.row, 1)))
	t.row, t.column, t.separators = row, 0, 0
	return nil
}

var unbroken = strings.NewReplacer(`"`, "'", "\n", " ", "\r", " ", "\t", " ")

func (t *text) addCell(d *xml.Decoder, e xml.StartElement) error {
	column := t.column + 1
	if reference := attribute(e, "r"); reference != "" {
		column = columnOf(reference)
	}
	if column <= t.column || column > mostColumns {
		return damaged(fmt.Errorf("a cell of row %d is out of place", t.row))
	}
	t.column = column
	c, err := readContent(d)
	if err != nil {
		return err
	}
	kind := attribute(e, "t")
	switch {
	case c.text == "" && c.formula && kind != "str":
		return fmt.Errorf("the formula in row %d, column %d, was saved without its value; open the workbook in a spreadsheet, and save it again", t.row, column)
	case c.text == "":
		return nil
	case kind == "s":
		k, err := strconv.Atoi(c.text)
		if err != nil || k < 0 || k >= len(t.workbook.shared) {
			return damaged(fmt.Errorf("a text of row %d is missing", t.row))
		}
		c.text = t.workbook.shared[k]
	}
	for ; t.separators < column-1; t.separators++ {
		t.WriteByte(';')
	}
	if isNumber := kind == "" || kind == "n"; isNumber && !strings.ContainsAny(c.text, ";\r\n") {
		t.WriteString(c.text)
	} else {
		t.WriteString(`"` + unbroken.Replace(c.text) + `"`)
	}
	return nil
}

// columnOf returns 28 for the cell AB7.
func columnOf(reference string) (column int) {
	for _, letter := range strings.ToUpper(reference) {
		if letter < 'A' || letter > 'Z' || column > mostColumns {
			break
		}
		column = 26*column + int(letter-'A') + 1
	}
	return column
}

// content is that of a cell or a shared string.
type content struct {
	text    string
	formula bool
}

// readContent reads to the end of the open element. A text may come in several runs.
func readContent(d *xml.Decoder) (c content, err error) {
	var value []byte
	for depth, inValue := 1, false; depth > 0 && err == nil; {
		var token xml.Token
		token, err = d.Token()
		switch token := token.(type) {
		case xml.StartElement:
			name := token.Name.Local
			inValue, c.formula = name == "v" || name == "t", c.formula || name == "f"
			// The pronunciation of a text is no part of it.
			if name == "rPh" {
				err = d.Skip()
			} else {
				depth++
			}
		case xml.EndElement:
			depth, inValue = depth-1, false
		case xml.CharData:
			if inValue {
				value = append(value, token...)
			}
		}
	}
	if err != nil {
		return c, damaged(err)
	}
	if c.text = strings.TrimSpace(string(value)); len(c.text) > longestText {
		// The mark keeps a list of numbers in one cell from passing for a shorter one.
		c.text = fmt.Sprintf("%.*s…", longestText, c.text)
	}
	return c, nil
}
