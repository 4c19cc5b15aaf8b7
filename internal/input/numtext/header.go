package numtext

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

// unitRow matches the first cell of a row of units under a row of names.
var unitRow = regexp.MustCompile(`(?i)^(?:[(\[].*[)\]]|-|[munpfµμ]?(?:s|sec|v)|seconds?|volts?|ui)$`)

// header returns the names of the columns from the lines above the data, or nil.
// A comment serves if no other line does, since that is where NumPy puts them.
func (l layout) header(above []line) []string {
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
		return nil
	}
	if len(rows) == 1 || !unitRow.MatchString(rows[0][0]) {
		return rows[0]
	}
	for k, unit := range rows[0] {
		rows[1][k] += " (" + strings.Trim(unit, "()[]") + ")"
	}
	return rows[1]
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
