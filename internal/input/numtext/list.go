package numtext

import (
	"bytes"
	"regexp"
	"slices"
)

var (
	// listStart matches a named list of MATLAB, Python, C or JSON up to its bracket.
	listStart = regexp.MustCompile(`^\s*(?:\{\s*)?(?:([\pL_"'][^=:]*?)\s*[=:]\s*)?(?:(?:\w+\.)?(?:as)?array\s*\(\s*)?[\[{]`)
	listEnd   = regexp.MustCompile(`[\]}](?:\.?'|,\s*dtype=[\w.'"]+)?\s*[)}]?\s*[;,]?\s*$`)
	// rowLabel matches a name at the start of a row. No word of it is a number.
	rowLabel  = regexp.MustCompile(`^\s*"?(\pL[^\s,;=:"]*(?: +[\pL(\[][^\s,;=:"]*)*)"?(?: *[,;\t=:]| ) *`)
	continued = regexp.MustCompile(`(?:,|\.\.\.)\s*$`)
)

// stripName rewrites a file that is one named list, such as "h = [1 0.5];" or
// "taps,1,0.5", as the bare list, and returns the name. A file with numbers
// outside the list is left alone, since there the list is one of its settings.
func stripName(head []line) (name string) {
	first := slices.IndexFunc(head, func(l line) bool { return holdsNumbers(l) || opensList(l) })
	if first < 0 {
		return stripRowLabel(head)
	}
	if !opensList(head[first]) {
		return ""
	}
	last := first + slices.IndexFunc(head[first:], func(l line) bool {
		content, _ := cutComment(l.text)
		return listEnd.Match(content) && !isInnerList(content)
	})
	if last < first || slices.ContainsFunc(head[last+1:], func(l line) bool { return holdsNumbers(l) || opensList(l) }) {
		return ""
	}
	list := head[first : last+1]
	for i := range list {
		list[i].text, _ = cutComment(list[i].text)
	}
	start := listStart.FindSubmatch(list[0].text)
	list[0].text = list[0].text[len(start[0]):]
	closing := &list[len(list)-1]
	if at := listEnd.FindIndex(closing.text); at != nil {
		closing.text = closing.text[:at[0]]
	}
	joinWrapped(list)
	// What is left of an object around the list is neither a header nor a row.
	for i, l := range head {
		if len(bytes.Trim(l.text, "{} \t")) == 0 {
			head[i].text = nil
		}
	}
	return string(bytes.Trim(start[1], `"'`))
}

// opensList reports whether a line starts a list of numbers, or one that goes on below.
func opensList(l line) bool {
	content, _ := cutComment(l.text)
	at := listStart.FindIndex(content)
	if at == nil {
		return false
	}
	rest := bytes.TrimSpace(bytes.TrimLeft(content[at[1]:], "[ "))
	return len(rest) == 0 && bytes.IndexByte(content, '[') >= 0 || numberStart.Match(rest)
}

// isInnerList reports whether a line ends a row of a nested list, but not the list.
func isInnerList(content []byte) bool {
	content = bytes.TrimSpace(content)
	opened, closed := bytes.Count(content, []byte("[")), bytes.Count(content, []byte("]"))
	return opened > closed || opened == closed && bytes.HasPrefix(content, []byte("[")) && bytes.HasSuffix(content, []byte(","))
}

func holdsNumbers(l line) bool {
	return slices.ContainsFunc(separators, func(s separator) bool { return numeric(s.cells(nil, l)) })
}

// isRow reports whether a line holds several numbers and nothing else.
func isRow(l line) bool {
	return slices.ContainsFunc(separators, func(s separator) bool {
		cells := s.cells(nil, l)
		return len(cells) > 1 && numeric(cells)
	})
}

// joinWrapped puts a flat list on its first line, if it was wrapped after
// commas or MATLAB's three dots and so would pass for a table.
func joinWrapped(list []line) {
	var pieces [][]byte
	several := false
	for _, l := range list {
		if text := bytes.TrimSpace(l.text); len(text) > 0 {
			if bytes.ContainsAny(text, "[]{}") || len(pieces) > 0 && !continued.Match(pieces[len(pieces)-1]) {
				return
			}
			pieces, several = append(pieces, text), several || len(separator(',').split(nil, text)) > 1 || bytes.HasSuffix(text, []byte("..."))
		}
	}
	if !several {
		return
	}
	for i := range list {
		list[i].text = nil
	}
	list[0].text = bytes.ReplaceAll(bytes.Join(pieces, []byte(" ")), []byte("..."), nil)
}

// stripRowLabel takes the name off the only row of a file. Under a header that
// row is one of a table.
func stripRowLabel(head []line) string {
	found, name, rest := -1, "", []byte(nil)
	for i, l := range head {
		m := rowLabel.FindSubmatch(l.text)
		if m == nil || meantAsNumber(m[1]) {
			continue
		}
		if row := (line{text: l.text[len(m[0]):]}); isRow(row) {
			if found >= 0 {
				return ""
			}
			found, name, rest = i, string(m[1]), row.text
		}
	}
	if found < 0 || slices.ContainsFunc(head[found+1:], hasDigit) {
		return ""
	}
	for _, s := range separators {
		cells := s.cells(nil, line{text: rest})
		isHeader := func(l line) bool { return len(s.cells(nil, l)) >= len(cells) }
		if len(cells) > 1 && numeric(cells) && !slices.ContainsFunc(head[:found], isHeader) {
			head[found].text = rest
			return name
		}
	}
	return ""
}
