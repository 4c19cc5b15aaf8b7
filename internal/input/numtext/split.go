package numtext

import "bytes"

// separator stands between cells. A space stands for any run of white space.
type separator byte

// separators are in the order of preference where several fit.
var separators = []separator{';', '\t', ',', ' '}

// split appends the cells of a line to dst, without their quotes and spaces.
// Empty cells at the end are left out, so an empty row has none.
func (s separator) split(dst [][]byte, text []byte) [][]byte {
	text = unbracket(text)
	for more := true; more; {
		if s == ' ' {
			text = bytes.TrimLeft(text, " \t")
		}
		end := s.cellEnd(text)
		cell := bytes.TrimSpace(text[:end])
		if inner, ok := enclosed(cell, '"', '"'); ok {
			cell = bytes.TrimSpace(inner)
		} else if inner, ok := enclosed(cell, '\'', '\''); ok {
			cell = bytes.TrimSpace(inner)
		}
		dst = append(dst, cell)
		if more = end < len(text); more {
			text = text[end+1:]
		}
	}
	for len(dst) > 0 && len(dst[len(dst)-1]) == 0 {
		dst = dst[:len(dst)-1]
	}
	return dst
}

// unbracket removes the brackets of a list, which may run over several lines.
func unbracket(text []byte) []byte {
	if bytes.IndexByte(text, '[') < 0 && bytes.IndexByte(text, ']') < 0 {
		return text
	}
	list := bytes.TrimLeft(text, "[ \t")
	if closed := bytes.TrimRight(list, ",; \t"); bytes.HasSuffix(closed, []byte("]")) {
		list = bytes.TrimRight(closed, "]")
	}
	if bytes.ContainsAny(list, "[]") {
		return text
	}
	return list
}

func (s separator) cellEnd(text []byte) int {
	quoted := false
	for i := 0; i < len(text); i++ {
		switch b := text[i]; {
		case b == '"':
			quoted = !quoted
		case quoted:
		case s == ' ' && (b == ' ' || b == '\t'):
			// MATLAB prints a complex number as 0.8 + 1.6i.
			if rest := text[i+1:]; !bytes.HasPrefix(rest, []byte("+ ")) && !bytes.HasPrefix(rest, []byte("- ")) {
				return i
			}
			i += 2
		case b == byte(s):
			return i
		}
	}
	return len(text)
}

// numeric reports whether the cells hold a number and nothing else but gaps.
func numeric(cells [][]byte) bool {
	for _, cell := range cells {
		if len(cell) == 0 {
			continue
		}
		if _, ok := cellValue(cell); !ok {
			return false
		}
	}
	return len(cells) > 0
}
