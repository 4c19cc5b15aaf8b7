package numtext

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

// header is what the lines above the data say about the columns.
type header struct {
	// names has a name for each column, with its unit, or is nil.
	names []string
	// rows are the lines that could name the columns, nearest first.
	rows [][]string
	// start and step are an oscilloscope's times in seconds, or 0.
	start, step float64
}

// unit matches a cell of a row of units under a row of names.
var unit = regexp.MustCompile(`(?i)^(?:[(\[].*[)\]]|[-–—]+|[munpfµμ]?(?:s|sec|v|a|w)(?:/\pL+)?|seconds?|volts?|ui|db\pL{0,2}|sequence)$`)

// isUnitRow goes by the first cell, or else by all the others.
func isUnitRow(cells []string) bool {
	// A, V and W may also name columns, as in "t,a" or "x,v".
	first := unit.MatchString(cells[0]) && !strings.EqualFold(cells[0], "a") && !strings.EqualFold(cells[0], "w")
	return first || cells[0] == "" && len(cells) > 1 && !slices.ContainsFunc(cells[1:], func(cell string) bool { return !unit.MatchString(cell) })
}

// header returns the names of the columns from the lines above the data, or nil.
func (l layout) header(above []line) []string { return l.readHeader(above).names }

// readHeader takes a comment if no other line serves, since that is where NumPy
// puts the names.
func (l layout) readHeader(above []line) header {
	const mostRows = 3
	var plain, commented [][]string // nearest first
	for _, candidate := range slices.Backward(above) {
		content, comment := cutComment(candidate.text)
		if names := l.names(candidate.text); names != nil && len(bytes.TrimSpace(content)) > 0 {
			plain = append(plain, names)
		} else if names := l.names(comment); names != nil {
			commented = append(commented, names)
		}
	}
	rows := slices.Concat(plain, commented)
	if len(rows) == 0 {
		return header{}
	}
	h := header{names: rows[0], rows: rows[:min(max(len(plain), 1), mostRows)]}
	if len(rows) > 1 && isUnitRow(rows[0]) {
		h.names = slices.Clone(rows[1])
		for k, unit := range rows[0] {
			if unit != "" {
				h.names[k] += " (" + strings.Trim(unit, "()[]") + ")"
			}
		}
	}
	h.start, h.step = l.timebase(above)
	return h
}

// timebase finds the numbers under the names Start and Increment, beside the data.
func (l layout) timebase(above []line) (start, step float64) {
	var names [][]byte
	for _, candidate := range above {
		cells := l.separator.cells(nil, candidate)
		under := func(name string) (float64, bool) {
			k := slices.IndexFunc(names, func(cell []byte) bool { return bytes.EqualFold(cell, []byte(name)) })
			if k < 0 || slices.Contains(l.columns, k) || k >= len(cells) || len(cells[k]) == 0 {
				return 0, false
			}
			return Real(cells[k])
		}
		if step, ok := under("increment"); ok && step > 0 {
			start, _ = under("start")
			return start, step
		}
		if len(cells) > 0 {
			names = cells
		}
	}
	return 0, 0
}

// names returns a name for each column, or nil if the line has too few cells.
// It may have more, over columns that hold no numbers, unless spaces separate.
func (l layout) names(text []byte) []string {
	var cells []string
	for _, cell := range l.separator.split(nil, text) {
		// Where spaces separate, "Time (ns)" is still one name.
		if last := len(cells) - 1; l.separator == ' ' && last >= 0 && bytes.IndexAny(cell, "([") == 0 && !strings.ContainsAny(cells[last], ")]") {
			cells[last] += " " + string(cell)
		} else {
			cells = append(cells, string(cell))
		}
	}
	if len(cells) < l.width || len(cells) > l.width && l.separator == ' ' {
		return nil
	}
	names := make([]string, len(l.columns))
	for k, column := range l.columns {
		names[k] = cells[column]
	}
	return names
}
