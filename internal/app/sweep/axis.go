package sweep

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/cse-gen/cse-gen/internal/app/flagrange"
	"github.com/cse-gen/cse-gen/internal/app/spec"
)

// MaxPoints is the size of the largest sweep.
const MaxPoints = 10_000

const flag = "--vary"

var errTooMany = fmt.Errorf("the limit is %d points", MaxPoints)

// Axis is one key and the values that it takes.
type Axis struct {
	Key    string
	Values []string
}

// ParseAxes reads assignments such as "target.length=2:6" or "signal=bpsk,pam4".
func ParseAxes(assignments []string) ([]Axis, error) {
	var axes []Axis
	points := 1
	for _, assignment := range assignments {
		axis, err := parseAxis(assignment)
		if err != nil {
			return nil, err
		}
		for _, earlier := range axes {
			if earlier.Key == axis.Key {
				return nil, fmt.Errorf("%s: %s: the key is given twice; join its values with commas", flag, axis.Key)
			}
		}
		if points *= len(axis.Values); points > MaxPoints {
			return nil, fmt.Errorf("%s: %w", flag, errTooMany)
		}
		axes = append(axes, axis)
	}
	return axes, nil
}

func parseAxis(assignment string) (Axis, error) {
	key, list, err := spec.SplitAssignment(spec.Override{Flag: flag, Assignment: assignment})
	if err != nil {
		return Axis{}, err
	}
	values, err := valuesOf(list)
	if err != nil {
		return Axis{}, fmt.Errorf("%s: %s: %w", flag, key, err)
	}
	return Axis{key, values}, nil
}

// valuesOf expands a list of values and ranges, such as "4,6:14:2".
func valuesOf(list string) ([]string, error) {
	var all []string
	for _, item := range splitList(list) {
		values, err := expand(strings.TrimSpace(item))
		if err != nil {
			return nil, err
		}
		if all = append(all, values...); len(all) > MaxPoints {
			return nil, errTooMany
		}
	}
	return all, nil
}

// splitList cuts at the commas that lie outside brackets and double quotes.
func splitList(list string) []string {
	var items []string
	depth, quoted, start := 0, false, 0
	for i, r := range list {
		switch {
		case r == '"':
			quoted = !quoted
		case quoted:
		case r == '[' || r == '{':
			depth++
		case r == ']' || r == '}':
			depth--
		case r == ',' && depth == 0:
			items, start = append(items, list[start:i]), i+1
		}
	}
	return append(items, list[start:])
}

// expand lists the numbers of first:last or first:last:step. Any other item
// stands for itself.
func expand(item string) ([]string, error) {
	if item == "" {
		return nil, errors.New("a value is empty; give a list such as 4,6,8 or a range such as 2:6")
	}
	parts := strings.Split(item, ":")
	if _, err := strconv.ParseFloat(parts[0], 64); err != nil || len(parts) == 1 {
		return []string{item}, nil
	}
	numbers, err := flagrange.Expand(item, MaxPoints)
	values := make([]string, len(numbers))
	for i, v := range numbers {
		values[i] = strconv.FormatFloat(v, 'g', 12, 64)
	}
	return values, err
}

// combinations lists every choice of one value from each axis. The last axis
// moves fastest.
func combinations(axes []Axis) [][]string {
	choices := [][]string{nil}
	for _, axis := range axes {
		var longer [][]string
		for _, choice := range choices {
			for _, value := range axis.Values {
				longer = append(longer, append(choice[:len(choice):len(choice)], value))
			}
		}
		choices = longer
	}
	return choices
}
