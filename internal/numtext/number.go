package numtext

import (
	"bytes"
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// spelling maps other ways to write a number onto strconv's.
var spelling = strings.NewReplacer(
	"\u2212", "-", "\u2013", "-", "\u00A0", "", "\u202F", "", "J", "j", "i", "j", "I", "j", "d", "e", "D", "e", "E", "e",
)

const unsigned = `(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?`

var (
	// A complex number, such as 0.8+1.6j, 0.8 - 1.6*j, 1.6j, 1+j or NumPy's 0.8+-1.6j.
	complexNumber = regexp.MustCompile(`^(?:([-+]?` + unsigned + `) *\+?([-+]) *(` + unsigned + `)?|([-+]?)(` + unsigned + `))\*?j$`)
	decimalComma  = regexp.MustCompile(`,(\d)`)
)

// Real parses a finite real number with a decimal point.
func Real(cell []byte) (float64, bool) {
	v, ok := plain(cell)
	if !ok {
		v, ok = plain([]byte(spelling.Replace(string(cell))))
	}
	return v, ok
}

// plain is strconv's syntax without its words, hex and underscores.
func plain(cell []byte) (float64, bool) {
	for _, b := range cell {
		if b > '9' && b != 'e' && b != 'E' {
			return 0, false
		}
	}
	v, err := strconv.ParseFloat(string(cell), 64)
	return v, err == nil && !math.IsInf(v, 0)
}

// number parses a real or complex cell with either decimal mark.
func number(cell []byte) (complex128, bool) {
	if v, ok := plain(cell); ok {
		return complex(v, 0), true
	}
	text := string(cell)
	if bytes.IndexByte(cell, ',') >= 0 {
		text = decimalComma.ReplaceAllString(text, ".$1")
	}
	text = spelling.Replace(text)
	if inner, ok := enclosed(text, '(', ')'); ok && strings.HasSuffix(inner, "j") {
		text = inner
	}
	if !strings.HasSuffix(text, "j") {
		v, ok := plain([]byte(text))
		return complex(v, 0), ok
	}
	m := complexNumber.FindStringSubmatch(text)
	if m == nil {
		return 0, false
	}
	re, reOK := plain([]byte(cmp.Or(m[1], "0")))
	im, imOK := plain([]byte(m[2] + m[4] + cmp.Or(m[3]+m[5], "1")))
	return complex(re, im), reOK && imOK
}

func enclosed[T string | []byte](text T, open, shut byte) (T, bool) {
	if len(text) >= 2 && text[0] == open && text[len(text)-1] == shut {
		return text[1 : len(text)-1], true
	}
	return text, false
}

var (
	// missing matches what programs write where they have no value.
	missing     = regexp.MustCompile(`(?i)^(?:[-+]?(?:nan|inf|infinity)|n/?a|null|none|[-?]|#(?:n/a|nv|div/0!|value!|wert!|num!|ref!|name\?))$`)
	numberStart = regexp.MustCompile(`^(?:[-+(\x{2212}]*[.,]?\d|\pL[.,]\d+$)`)
	titleWord   = regexp.MustCompile(`[\s_-]\pL{3}|^\d+[-/.:]\d+[-/.:]\d+(?:$|[ T])`)
)

// meantAsNumber reports whether a cell is a number, a damaged one or a stand-in
// for one, as opposed to a name, a title or a date.
func meantAsNumber(cell []byte) bool {
	return missing.Match(cell) || numberStart.Match(cell) && !titleWord.Match(cell)
}
