package numtext

import (
	"bytes"
	"slices"
)

// isText reports whether a cell is a name, a remark or a date.
func isText(cell []byte) bool { return len(cell) > 0 && !meantAsNumber(cell) }

// fitLabelled finds a table in which every row has text beside its numbers. Only
// a header tells that from a list of settings, so there must be one.
func fitLabelled(head []line, s separator) layout {
	best := layout{separator: s}
	byShape := map[string][]int{}
	var cells [][]byte
	for i, l := range head {
		cells = s.cells(cells, l)
		shape := shapeOf(cells)
		if shape == "" {
			continue
		}
		if byShape[shape] = append(byShape[shape], i); len(byShape[shape]) > len(best.rows) {
			best.rows, best.width, best.columns = byShape[shape], len(shape), nil
			for k := range shape {
				if shape[k] == 'n' {
					best.columns = append(best.columns, k)
				}
			}
		}
	}
	if len(best.rows) < 2 || best.header(head[:best.start(head)]) == nil {
		return layout{}
	}
	return best
}

// shapeOf writes n for each number and - for any other cell, up to the last
// number. It is empty for a row with a damaged one.
func shapeOf(cells [][]byte) string {
	shape := bytes.Repeat([]byte("-"), len(cells))
	for k, cell := range cells {
		if _, ok := cellValue(cell); ok {
			shape[k] = 'n'
		} else if meantAsNumber(cell) {
			return ""
		}
	}
	return string(bytes.TrimRight(shape, "-"))
}

// hasRemarks reports whether a single column has a header, and text beside some
// of its values. Its other rows fit any separator.
func (l layout) hasRemarks(head []line) bool {
	if l.width != 1 || l.separator == ' ' {
		return false
	}
	start := l.start(head)
	return l.header(head[:start]) != nil && slices.ContainsFunc(head[start:], func(row line) bool {
		cells := l.separator.cells(nil, row)
		return len(cells) > 1 && numeric(cells[:1]) && l.surplus(cells) == 0
	})
}

// surplus counts the cells of a row that are neither in a column of data nor
// remarks. Between spaces a word may be a unit, so there it counts.
func (l layout) surplus(cells [][]byte) (count int) {
	if len(cells)-l.columns[0] == len(l.columns) {
		return 0
	}
	for k := l.columns[0]; k < len(cells); k++ {
		if len(cells[k]) > 0 && !slices.Contains(l.columns, k) && (l.separator == ' ' || !isText(cells[k])) {
			count++
		}
	}
	return count
}
