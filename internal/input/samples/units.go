package samples

import (
	"fmt"
	"regexp"
	"strings"
)

// Unit is a unit of time.
type Unit string

// The units that are not fractions of a second.
const (
	Symbols Unit = "UI"
	Rows    Unit = "rows"
)

var seconds = map[Unit]float64{"": 1, "s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "ps": 1e-12, "fs": 1e-15}

// Seconds returns the length of the unit, taking none as a second. It is 0 for
// Symbols and Rows.
func (u Unit) Seconds() float64 { return seconds[u] }

var (
	word       = regexp.MustCompile(`\pL+`)
	secondWord = regexp.MustCompile(`^(m|u|µ|μ|n|p|f|milli|micro|nano|pico|femto)?(?:s|secs?|seconds?)$`)
	prefixes   = strings.NewReplacer("µ", "u", "μ", "u", "milli", "m", "micro", "u", "nano", "n", "pico", "p", "femto", "f")
)

// unitIn returns the last unit of time that a column's name holds.
func unitIn(title string) (unit Unit) {
	for _, w := range word.FindAllString(strings.ToLower(title), -1) {
		if m := secondWord.FindStringSubmatch(w); m != nil {
			unit = Unit(prefixes.Replace(m[1]) + "s")
		} else if w == "ui" || w == "symbols" || w == "symbol" {
			unit = Symbols
		} else if w == "samples" || w == "taps" {
			unit = Rows
		}
	}
	return unit
}

var (
	// quantity matches a figure that names a channel, as in "loss 20 dB" or "skew 5 deg".
	quantity  = regexp.MustCompile(`(?i)(?:(?:^|[^\pL\d])\d+[\s_-]+|\d)(?:db|deg|°)`)
	decibels  = regexp.MustCompile(`(?i)(?:^|\PL)(db(?:m|v|w|c|fs|[muµμ]v)?|decibels?)(?:$|\PL)|(?-i:\pL(dB)(?:$|\PL))`)
	angleUnit = regexp.MustCompile(`(?i)(?:^|\PL)(?:deg|degrees?|rad|radians?)(?:$|\PL)|°`)
	angleName = regexp.MustCompile(`(?i)^(?:phase|angle|ang|arg|phi)(?:$|\PL)`)
	frequency = regexp.MustCompile(`(?i)^(?:freq|frequency|frequenz)(?:$|\PL)|^f?[\s_/(\[]*[kmgt]?hz[)\]]?$`)
)

// checkUnits refuses columns whose names say that they are not linear values over time.
func (s *selection) checkUnits() error {
	for _, column := range []int{s.re, s.im} {
		for _, title := range s.names(column) {
			bare := quantity.ReplaceAllString(title, " ")
			if m := decibels.FindStringSubmatch(bare); m != nil {
				return fmt.Errorf("%.40q is in %s, but the values must be linear and signed; convert each to ±10^(x/20)", title, m[1]+m[2])
			}
			if s.im != none && (angleUnit.MatchString(bare) || angleName.MatchString(bare)) {
				return fmt.Errorf("%.40q is an angle, but two columns must be the real and imaginary parts; convert them", title)
			}
		}
	}
	for _, title := range s.names(s.axis) {
		if frequency.MatchString(title) {
			return fmt.Errorf("%.40q is a frequency, not a time; save a frequency response as a Touchstone file", title)
		}
	}
	return nil
}
