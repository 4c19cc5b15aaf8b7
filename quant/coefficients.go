package quant

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Coefficients are what a Loadable detector takes at run time.
type Coefficients struct {
	Taps, Target []Int
	Bias         Int
	Shift        int
	Energy       int64
}

// Designed returns the coefficients that the detector starts with.
func (d *Detector) Designed() Coefficients {
	return Coefficients{Taps: slices.Clone(d.Taps), Target: slices.Clone(d.Target), Bias: d.Bias, Shift: d.Shift, Energy: d.Energy}
}

// LoadLimits are the values that Load accepts, on each axis.
type LoadLimits struct{ Tap, Bias, Shift, Target, Energy Interval }

// LoadLimits returns what the widths of a Loadable detector hold. The energy
// term may be as large as the energy of any target, or as any lag 0.
func (d *Detector) LoadLimits() LoadLimits {
	if d.limits != nil {
		return *d.limits
	}
	l := LoadLimits{Tap: Signed(d.CoefficientBits), Target: Signed(d.TargetBits)}
	bias := d.loadableBias(len(d.Taps))
	l.Bias = Interval{max(bias.Min, math.MinInt32), min(bias.Max, math.MaxInt32)}
	l.Shift = Interval{Max: int64(max(bias.Bits()-1, d.Shift))}
	energy := -l.Target.Min
	if d.Metric == Euclidean {
		energy *= energy * int64(len(d.Target)*d.Axes())
	}
	l.Energy = Interval{-energy, energy - 1}.Union(point(d.Energy)).wholeWord()
	return l
}

// Load returns the detector with other coefficients, and with the same ranges
// and widths. The lengths must be those of Designed. It is for running a
// detector: generate code from the one that New returned.
func (d *Detector) Load(c Coefficients) (*Detector, error) {
	switch {
	case !d.Loadable:
		return nil, errors.New("the detector's coefficients are fixed")
	case len(c.Taps) != len(d.Taps) || len(c.Target) != len(d.Target):
		return nil, fmt.Errorf("give %d taps and a target of %d", len(d.Taps), len(d.Target))
	case d.Metric == Correlation && c.Target[0].Im != 0:
		return nil, errors.New("lag 0 of an autocorrelation must be real")
	}
	limits := d.LoadLimits()
	for _, part := range []struct {
		name   string
		values []Int
		limit  Interval
	}{
		{"taps", c.Taps, limits.Tap}, {"bias", []Int{c.Bias}, limits.Bias}, {"target", c.Target, limits.Target},
		{"shift", []Int{{Re: int64(c.Shift)}}, limits.Shift}, {"energy", []Int{{Re: c.Energy}}, limits.Energy},
	} {
		for _, v := range part.values {
			if part.limit.clamp(v.Re) != v.Re || part.limit.clamp(v.Im) != v.Im || v.Im != 0 && !d.Complex {
				return nil, fmt.Errorf("%s: %v does not fit %d axes of %d to %d", part.name, v, d.Axes(), part.limit.Min, part.limit.Max)
			}
		}
	}
	loaded := *d
	loaded.Taps, loaded.Target = slices.Clone(c.Taps), slices.Clone(c.Target)
	loaded.Bias, loaded.Shift, loaded.Energy = c.Bias, c.Shift, c.Energy
	loaded.limits = &limits
	loaded.tabulate()
	return &loaded, nil
}

// Words returns the coefficients as golden vectors store them: taps, bias,
// target, shift and energy. A complex value is two words, I first.
func (d *Detector) Words(c Coefficients) (words []int64) {
	for _, v := range slices.Concat(c.Taps, []Int{c.Bias}, c.Target) {
		words = append(words, []int64{v.Re, v.Im}[:d.Axes()]...)
	}
	return append(words, int64(c.Shift), c.Energy)
}

// FromWords undoes Words.
func (d *Detector) FromWords(words []int64) Coefficients {
	values := make([]Int, len(d.Taps)+1+len(d.Target))
	for i := range values {
		if values[i].Re = words[i*d.Axes()]; d.Complex {
			values[i].Im = words[2*i+1]
		}
	}
	taps, last := len(d.Taps), words[len(words)-2:]
	return Coefficients{Taps: values[:taps:taps], Bias: values[taps], Target: values[taps+1:], Shift: int(last[0]), Energy: last[1]}
}
