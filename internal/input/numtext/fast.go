package numtext

import "strconv"

// fastRow parses a line that is nothing but plain numbers with decimal points,
// as nearly every line of a large file is. Any other line is left to the general
// rules, which give the same values for these.
func (s *Scanner) fastRow(text []byte) bool {
	l := &s.layout
	if s.singleRow > 0 || s.mark == ',' || len(l.columns) != l.width {
		return false
	}
	row, mark := s.row, s.mark
	for column := range l.width {
		if column > 0 {
			if len(text) == 0 || text[0] != byte(l.separator) {
				return false
			}
			text = text[1:]
		}
		for len(text) > 0 && text[0] == ' ' {
			text = text[1:]
		}
		v, length, point := leadingNumber(text)
		if length == 0 {
			return false
		}
		if row, text = append(row, complex(v, 0)), text[length:]; point {
			mark = '.'
		}
	}
	if len(text) > 0 {
		return false
	}
	s.row, s.mark = row, mark
	return true
}

// A float64 holds these powers of ten, and integers of exactDigits, exactly. So
// their quotient is correctly rounded.
const exactDigits = 15

var exactPowers = [exactDigits + 1]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// leadingNumber returns the number at the start of text and its length, which is
// 0 if there is none.
func leadingNumber(text []byte) (v float64, length int, point bool) {
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		length++
	}
	var whole uint64
	digits, decimals := 0, 0
	for ; length < len(text); length++ {
		if b := text[length]; b-'0' <= 9 {
			if whole, digits = 10*whole+uint64(b-'0'), digits+1; point {
				decimals++
			}
		} else if b == '.' && !point {
			point = true
		} else {
			break
		}
	}
	mantissa := length
	if length < len(text) && text[length]|0x20 == 'e' {
		for length++; length < len(text) && (text[length]-'0' <= 9 || text[length] == '-' || text[length] == '+'); {
			length++
		}
	}
	if digits == 0 || digits > exactDigits || length > mantissa {
		v, err := strconv.ParseFloat(string(text[:length]), 64)
		if err != nil {
			return 0, 0, false
		}
		return v, length, point
	}
	if v = float64(whole) / exactPowers[decimals]; text[0] == '-' {
		v = -v
	}
	return v, length, point
}
