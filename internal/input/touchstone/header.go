package touchstone

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cse-gen/cse-gen/internal/input/numtext"
)

// format is what the option line and the keywords say about the numbers.
type format struct {
	// hertz is the unit of frequency, or 0 before the option line.
	hertz float64
	// stated is set once an option line has named an option.
	stated bool
	// pair is ri, ma or db, and matrix is full, lower or upper.
	pair, matrix string
	// twoPortOrder is 21_12, 12_21 or empty.
	twoPortOrder string
}

var units = map[string]float64{"hz": 1, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}

// resistance matches the reference impedance in brackets or with an imaginary
// part, and its unit. It plays no part here.
var resistance = regexp.MustCompile(`\br\s*=?\s*(?:\([-+\d.,eij\s]+\)|[\d.,e+]+\s*[-+]\s*(?:[\d.,e+-]+[ij]|[ij][\d.]+))|ohms?\b|ω`)

// optionLine takes the options in any order. Only the first such line counts,
// unless it is a bare # and another stands before the data.
func (p *parser) optionLine(text string) error {
	if p.stated || p.hertz != 0 && p.section >= inNetwork {
		return nil
	}
	p.hertz, p.pair, p.stated = units["ghz"], "ma", strings.TrimSpace(text) != ""
	for _, option := range strings.Fields(resistance.ReplaceAllString(text, " ")) {
		switch option {
		case "ri", "ma", "db":
			p.pair = option
		case "y", "z", "g", "h":
			return fmt.Errorf("the file holds %s parameters; convert it to S parameters", strings.ToUpper(option))
		case "s", "r":
		default:
			// What follows R is the reference resistance, which plays no part here.
			if unit, ok := units[option]; ok {
				p.hertz = unit
			} else if _, ok := numtext.Real([]byte(strings.TrimPrefix(option, "r"))); !ok {
				return fmt.Errorf("%.40q is not an option: %w", option, ErrOptions)
			}
		}
	}
	return nil
}

func (p *parser) keyword(text string) error {
	name, value, _ := strings.Cut(text[1:], "]")
	name, value = strings.Join(strings.Fields(strings.ReplaceAll(name, "_", " ")), " "), strings.TrimSpace(value)
	switch {
	case p.section == inInformation:
		if name == "end information" {
			p.section = inHeader
		}
	case name == "end":
		p.section = atEnd
	case name == "noise data" && len(p.record) == 0:
		p.section = inNoise
	case p.section >= inNetwork:
		return fmt.Errorf("the keyword [%.40s] stands in the middle of the data", name)
	default:
		p.section = inHeader
		return p.headerKeyword(name, value)
	}
	return nil
}

// oneValue lists the keywords that take a single value.
var oneValue = []string{"version", "number of ports", "number of frequencies", "number of noise frequencies", "two-port data order", "matrix format"}

func (p *parser) headerKeyword(name, value string) (err error) {
	if value == "" && slices.Contains(oneValue, name) {
		p.awaited = name
		return nil
	}
	switch name {
	case "version":
		if p.version2 = strings.HasPrefix(value, "2"); !p.version2 && !strings.HasPrefix(value, "1") {
			return fmt.Errorf("version %.20q is not known; versions 1 and 2 are", value)
		}
	case "number of ports":
		p.Ports, err = count(value)
	case "number of frequencies":
		p.promised, err = count(value)
	case "number of noise frequencies":
	case "two-port data order":
		p.twoPortOrder, err = oneOf(value, "21_12", "12_21")
	case "matrix format":
		p.matrix, err = oneOf(value, "full", "lower", "upper")
	case "mixed-mode order":
		p.section, p.modes = inModeOrder, []mode{}
		return p.modeOrder(value)
	case "reference":
		p.section, p.references = inReference, 0
		p.reference(len(strings.Fields(value)))
	case "begin information":
		p.section = inInformation
	case "network data":
		return p.startData()
	default:
		if p.hertz == 0 && !p.version2 {
			return ErrOptions
		}
		return fmt.Errorf("the keyword [%.40s] is not known", name)
	}
	return err
}

// reference counts off resistances, which may run over several lines.
func (p *parser) reference(found int) {
	if p.references += found; p.references >= p.Ports {
		p.section = inHeader
	}
}

func count(value string) (int, error) {
	n, err := strconv.Atoi(value)
	if err != nil || n < 1 {
		return 0, fmt.Errorf("%.20q is not a count from 1", value)
	}
	return n, nil
}

func oneOf(value string, choices ...string) (string, error) {
	if slices.Contains(choices, value) {
		return value, nil
	}
	return "", fmt.Errorf("%.20q is not one of %s", value, strings.Join(choices, ", "))
}

func (p *parser) startData() error {
	p.section = inNetwork
	switch {
	case p.hertz == 0:
		return ErrOptions
	case p.Ports == 0:
		return ErrPorts
	case p.Ports > maxPorts:
		return fmt.Errorf("there are %d ports, and the limit is %d", p.Ports, maxPorts)
	case p.version2 && p.Ports == 2 && p.matrix == "full" && p.twoPortOrder == "":
		return errors.New("[Two-Port Data Order] is missing, so S21 cannot be told from S12; add it with 21_12 or 12_21")
	case p.modes != nil && len(p.modes) != p.Ports:
		return fmt.Errorf("[Mixed-Mode Order] has %d entries for %d ports", len(p.modes), p.Ports)
	}
	return nil
}
