// Package flagrange reads the ranges that flags take.
package flagrange

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Expand lists the numbers of "value", "first:last" or "first:last:step". Both
// ends count, the step is 1 unless given, and more than limit numbers are refused.
func Expand(text string, limit int) ([]float64, error) {
	fields := strings.Split(text, ":")
	bounds := [3]float64{2: 1}
	for i, field := range fields {
		v, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil || i >= len(bounds) || math.IsNaN(v) || math.IsInf(v, 0) {
			return nil, fmt.Errorf("%q is neither a number nor a range such as 2:6 or 6:14:2", text)
		}
		bounds[i] = v
	}
	first, last, step := bounds[0], bounds[min(1, len(fields)-1)], bounds[2]
	steps := math.Floor((last-first)/step + 1e-9)
	switch {
	// A step longer than the range is most likely MATLAB's first:step:last.
	case step == 0 || steps < 0 || steps == 0 && last != first:
		return nil, fmt.Errorf("steps of %g do not lead from %g to %g; write first:last:step", step, first, last)
	case steps >= float64(limit):
		return nil, fmt.Errorf("the limit is %d points; take larger steps", limit)
	}
	values := make([]float64, int(steps)+1)
	for i := range values {
		// Twelve digits drop what the sum has gathered of rounding.
		if v := first + float64(i)*step; i == 0 || math.Abs(v) >= 1e-9*math.Abs(step) {
			values[i], _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 12, 64), 64)
		}
	}
	return values, nil
}
