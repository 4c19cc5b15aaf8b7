package curves

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

const maxSNRs = 1000

// ParseSNRs reads values and ranges in dB, such as "6:14:2,15". A range
// includes both ends, and its step is 1 unless given.
func ParseSNRs(text string) ([]float64, error) {
	var snrs []float64
	for item := range strings.SplitSeq(text, ",") {
		var numbers []float64
		for field := range strings.SplitSeq(item, ":") {
			v, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
			if err != nil || !(math.Abs(v) < 1e6) || len(numbers) == 3 {
				return nil, fmt.Errorf("%q is neither a number of dB nor a range such as 6:14:2", item)
			}
			numbers = append(numbers, v)
		}
		first, last, step := numbers[0], numbers[min(1, len(numbers)-1)], 1.0
		if len(numbers) == 3 {
			step = numbers[2]
		}
		steps := math.Floor((last-first)/step + 1e-9)
		if step == 0 || steps < 0 || steps == 0 && last != first {
			return nil, fmt.Errorf("steps of %g do not lead from %g to %g; write first:last:step", step, first, last)
		}
		if float64(len(snrs))+steps >= maxSNRs {
			return nil, fmt.Errorf("that is more than %d points; take larger steps", maxSNRs)
		}
		for k := range int(steps) + 1 {
			snrs = append(snrs, math.Round((first+float64(k)*step)*1e9)/1e9)
		}
	}
	return snrs, nil
}
