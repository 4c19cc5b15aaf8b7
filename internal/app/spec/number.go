package spec

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Numbers are read from their text, because a YAML library takes 010 for
// eight, cuts 8.5 down to an integer and lets .nan through.
const decimal = `(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`

var (
	realNumber    = regexp.MustCompile(`^[+-]?` + decimal + `$`)
	complexNumber = regexp.MustCompile(`^(?:([+-]?` + decimal + `)\s*([+-])\s*|([+-]?))(` + decimal + `)?[ijIJ]$`)
	rateNumber    = regexp.MustCompile(`^(` + decimal + `)\s*((?i)[kmgt]?)(?i:bd|baud|hz|sym/s|symbols/s|sps|s/s|sa/s)?$`)
	notFinite     = regexp.MustCompile(`^(?i)[+-]?\.?(nan|inf|infinity)$`)
	decimalComma  = regexp.MustCompile(`^[+-]?\d+,\d+([eE][+-]?\d+)?\s*[a-zA-Z]*$`)
	typeset       = strings.NewReplacer("\u2212", "-", "\u00a0", " ")
)

func plain(text string) string { return strings.TrimSpace(typeset.Replace(text)) }

func parseReal(text string) (float64, error) {
	if !realNumber.MatchString(plain(text)) {
		return 0, notANumber(text)
	}
	v, err := strconv.ParseFloat(strings.ReplaceAll(plain(text), "_", ""), 64)
	if err != nil {
		return 0, fmt.Errorf("%s is too large", quote(text))
	}
	return v, nil
}

func notANumber(text string) error {
	fields := strings.Fields(text)
	switch {
	case notFinite.MatchString(text):
		return fmt.Errorf("%s is not a finite number", text)
	case decimalComma.MatchString(text):
		return fmt.Errorf("%s has a comma; write a decimal point, and no separator for thousands", quote(text))
	case len(fields) > 1 && realNumber.MatchString(strings.TrimSuffix(fields[0], ";")) && realNumber.MatchString(fields[len(fields)-1]):
		return fmt.Errorf("%s is more than one number; a list needs commas, as in [1, 0.5]", quote(text))
	}
	return fmt.Errorf("%s is not a number", quote(text))
}

// parseComplex reads 0.8, 1.6j or 0.8+1.6j, also with i or in parentheses.
func parseComplex(text string) (complex128, error) {
	bare := plain(text)
	if strings.HasPrefix(bare, "(") && strings.HasSuffix(bare, ")") {
		bare = bare[1 : len(bare)-1]
	}
	parts := complexNumber.FindStringSubmatch(bare)
	if parts == nil {
		re, err := parseReal(bare)
		return complex(re, 0), err
	}
	reText, imText := parts[1], parts[4]
	if reText == "" {
		reText = "0"
	}
	if imText == "" {
		imText = "1"
	}
	re, reErr := parseReal(reText)
	im, imErr := parseReal(parts[2] + parts[3] + imText)
	return complex(re, im), errors.Join(reErr, imErr)
}

func formatComplex(v complex128) string {
	return strings.Trim(strconv.FormatComplex(v, 'g', -1, 128), "(i)") + "j"
}

// parseRate reads 10e9, 10G or 53.125 GBd. No symbol rate is in millibaud, so
// m is mega too.
func parseRate(text string) (float64, error) {
	parts := rateNumber.FindStringSubmatch(plain(text))
	if parts == nil {
		if decimalComma.MatchString(text) {
			return 0, notANumber(text)
		}
		return 0, fmt.Errorf("%s is not a rate; write it as 10e9, 10G or 53.125 GBd", quote(text))
	}
	v, err := parseReal(parts[1])
	if parts[2] != "" {
		v *= math.Pow10(3 + 3*strings.Index("kmgt", strings.ToLower(parts[2])))
	}
	if err == nil && (v == 0 || math.IsInf(v, 0)) {
		err = fmt.Errorf("%s is not a finite rate above zero", quote(text))
	}
	return v, err
}

// quote shows the user's text on one short line.
func quote(text string) string {
	const longest = 40
	if runes := []rune(text); len(runes) > longest {
		text = string(runes[:longest]) + "..."
	}
	return strconv.Quote(text)
}
