//go:build go1.21

package fixed

import "fmt"

// Coefficients are what a detector takes at run time. A complex value is two
// entries, I first. The lengths are those of Designed.
//
// The FFE gives z[n] = (Bias + sum of Taps[k]*code[newest-k]) / 2^Shift, rounded.
// With the euclidean metric, Target is the response that z is compared with, and
// with the correlation metric it is the autocorrelation from lag 0. Each branch
// costs less by Energy times the power of its symbol.
type Coefficients struct {
	Taps, Bias, Target []int32
	Shift              int
	Energy             int64
}

// limit is the length of a field of Coefficients, and the range of its entries.
type limit struct {
	name        string
	length      int
	least, most int64
}

// loadLimits are the coefficients for which the detector's widths hold.
type loadLimits struct {
	taps, bias, target, shift, energy limit
	realLag                           bool // lag 0 of the target has no Q part
}

func (l *loadLimits) check(c Coefficients) error {
	for _, err := range [...]error{
		within(&l.taps, c.Taps...), within(&l.bias, c.Bias...), within(&l.target, c.Target...),
		within(&l.shift, c.Shift), within(&l.energy, c.Energy),
	} {
		if err != nil {
			return err
		}
	}
	if l.realLag && c.Target[1] != 0 {
		return fmt.Errorf("%s: Target[1] is %d; lag 0 of an autocorrelation is real, so give 0", packageName, c.Target[1])
	}
	return nil
}

func within[T int | int32 | int64](l *limit, values ...T) error {
	if len(values) != l.length {
		return fmt.Errorf("%s: %s has %d entries; give %d", packageName, l.name, len(values), l.length)
	}
	for _, v := range values {
		if int64(v) < l.least || int64(v) > l.most {
			return fmt.Errorf("%s: %s holds %d; give %d to %d", packageName, l.name, v, l.least, l.most)
		}
	}
	return nil
}
