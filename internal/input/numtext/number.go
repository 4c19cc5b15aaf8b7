package numtext

import (
	"bytes"
	"math/cmplx"
	"regexp"
	"strconv"
	"unicode/utf8"
)

// Real parses a finite real number with either decimal mark.
func Real(cell []byte) (float64, bool) {
	v, ok := number(cell)
	return real(v), ok && !imaginary(cell)
}

// imaginary reports whether a number was written with an imaginary part.
func imaginary(number []byte) bool {
	switch number[len(number)-1] {
	case 'i', 'I', 'j', 'J', ')':
		return true
	}
	return false
}

// plain is strconv's syntax without its words, hex and underscores.
func plain(text []byte) (float64, bool) {
	for _, b := range text {
		if b == ',' || b > '9' && b != 'e' && b != 'E' {
			return 0, false
		}
	}
	v, err := strconv.ParseFloat(string(text), 64)
	return v, err == nil
}

// number parses a real cell, or a complex one such as 0.8+1.6j, 0.8 - 1.6*i,
// 1.6j, 1+j or NumPy's (0.8+-1.6j).
func number(cell []byte) (complex128, bool) {
	if v, ok := plain(cell); ok {
		return complex(v, 0), true
	}
	var buffer [64]byte
	text := respell(buffer[:0], cell)
	inner, _ := enclosed(text, '(', ')')
	inner, isComplex := bytes.CutSuffix(inner, []byte("j"))
	if !isComplex {
		v, ok := plain(text)
		return complex(v, 0), ok
	}
	inner = bytes.TrimSuffix(inner, []byte("*"))
	sign := len(inner) - 1
	for sign > 0 && (inner[sign] != '+' && inner[sign] != '-' || inner[sign-1] == 'e') {
		sign--
	}
	if sign <= 0 {
		im, ok := plain(inner)
		return complex(0, im), ok
	}
	re, reOK := plain(bytes.TrimSuffix(bytes.TrimSpace(inner[:sign]), []byte("+")))
	im, imOK := 1.0, true
	if digits := bytes.TrimSpace(inner[sign+1:]); len(digits) > 0 {
		im, imOK = plain(digits)
	}
	if inner[sign] == '-' {
		im = -im
	}
	return complex(re, im), reOK && imOK
}

// respell appends cell to dst with one spelling for each mark.
func respell(dst, cell []byte) []byte {
	for i := 0; i < len(cell); {
		r, size := utf8.DecodeRune(cell[i:])
		switch i += size; r {
		case '\u2212', '\u2013':
			r = '-'
		case 'i', 'I', 'J':
			r = 'j'
		case 'd', 'D', 'E':
			r = 'e'
		case ',':
			if i < len(cell) && cell[i] >= '0' && cell[i] <= '9' {
				r = '.'
			}
		}
		dst = utf8.AppendRune(dst, r)
	}
	return dst
}

// notANumber matches NaN as C, MATLAB and NumPy print it, real or complex.
var notANumber = regexp.MustCompile(`(?i)^\(?[-+]?nan(?:\(ind\))?(?: ?[-+]+ ?(?:nan|0[-+0.e]*)[ij])?\)?$`)

// cellValue is number for a cell of a table, which may also be NaN.
func cellValue(cell []byte) (complex128, bool) {
	v, ok := number(cell)
	if !ok && notANumber.Match(cell) {
		return cmplx.NaN(), true
	}
	return v, ok
}

func enclosed(text []byte, open, shut byte) ([]byte, bool) {
	if len(text) >= 2 && text[0] == open && text[len(text)-1] == shut {
		return text[1 : len(text)-1], true
	}
	return text, false
}

var (
	// missing matches what programs write where they have no value.
	missing     = regexp.MustCompile(`(?i)^(?:[-+]?(?:nan|inf|infinity)|n/?a|null|none|[-?]|err:\d+|#(?:n/a|nv|div/0!|value!|num!|ref!|name\?)|(?-i:#[¡¿]?\p{Lu}[\p{Lu}/0]+[!?]|#\p{Lu}/\p{Lu}{1,2}))$`)
	numberStart = regexp.MustCompile(`^(?:[\p{Pd}\p{Sm}\p{Sc}(']*\s*[.,]?\p{Nd}|\pL[.,]\d+$|\p{Ll}+\.? [-+]?\d*[.,]\d+$)`)
	titleWord   = regexp.MustCompile(`[\s_-]\pL{3}|^\d+[-/.:]\d+[-/.:]\d+(?:$|[ T])`)
)

// meantAsNumber reports whether a cell is a number, a damaged one or a stand-in
// for one, as opposed to a name, a title or a date.
func meantAsNumber(cell []byte) bool {
	return missing.Match(cell) || notANumber.Match(cell) || isHashes(cell) || numberStart.Match(cell) && !titleWord.Match(cell)
}
