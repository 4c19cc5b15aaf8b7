package berstudy

import (
	"fmt"
	"strings"

	"github.com/cse-gen/cse-gen/internal/app/flagrange"
)

const maxSNRs = 1000

// ParseSNRs reads values and ranges in dB, such as "6:14:2,15".
func ParseSNRs(text string) ([]float64, error) {
	var snrs []float64
	for item := range strings.SplitSeq(text, ",") {
		values, err := flagrange.Expand(item, maxSNRs)
		if err != nil {
			return nil, err
		}
		if snrs = append(snrs, values...); len(snrs) > maxSNRs {
			return nil, fmt.Errorf("the limit is %d points", maxSNRs)
		}
	}
	return snrs, nil
}
