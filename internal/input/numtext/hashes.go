package numtext

import (
	"bytes"
	"regexp"
	"slices"
)

// A spreadsheet shows, and may save, ##### for a number too wide for its cell.
// That must not pass for a comment, which would drop a value and shift the rest.

const hashesAdvice = "a spreadsheet writes ### for a number too wide for its column; widen the column and save again, or remove the line if it is not data"

// hashesThenNumbers matches the rest of a row from such a cell on.
var hashesThenNumbers = regexp.MustCompile(`^##[-+#\d.,;eE"\s]*$`)

func isHashes(cell []byte) bool { return len(cell) > 1 && len(bytes.Trim(cell, "#")) == 0 }

// startsWithHashes reports whether a line that reads as a comment has the shape
// of a row whose first cell is too narrow.
func (l layout) startsWithHashes(candidate line) bool {
	if !bytes.Contains(candidate.text, []byte("##")) {
		return false
	}
	cells := l.separator.split(nil, candidate.text)
	if len(cells) < l.width || len(cells) > l.width && l.separator == ' ' || !isHashes(cells[l.columns[0]]) {
		return false
	}
	return !slices.ContainsFunc(l.columns, func(k int) bool { return isText(cells[k]) })
}

// isRemark reports whether a line is a comment with words. A row of hashes next
// to one is a rule, not a cell.
func isRemark(l line) bool {
	content, comment := cutComment(l.text)
	return len(bytes.TrimSpace(content)) == 0 && len(bytes.Trim(comment, "#,; \t")) > 0 && !hashesThenNumbers.Match(bytes.TrimSpace(l.text))
}

// hashWatch finds the rows of hashes that no comment explains.
type hashWatch struct {
	// suspect is the line of the first such row since the last comment, or 0.
	suspect     int
	afterRemark bool
}

// skip takes a line without cells.
func (w *hashWatch) skip(l line, table layout) {
	switch {
	case table.startsWithHashes(l):
		if w.suspect == 0 && (!w.afterRemark || table.width > 1) {
			w.suspect = l.number
		}
	case isRemark(l):
		if w.afterRemark = true; table.width == 1 {
			w.suspect = 0
		}
	}
}
