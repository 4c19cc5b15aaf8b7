package quant

import "github.com/cse-gen/cse-gen/design"

// LogRateBehindADC returns the natural log of the sum over a design's error
// events, with the rounding and clipping of an ADC at its best full scale, or at
// the given one. It takes far less time than Quantize, and serves to compare front ends.
func LogRateBehindADC(d *design.Design, o Options) (float64, error) {
	if err := o.resolve(d); err != nil {
		return 0, err
	}
	s := newSearch(d, o)
	// A given full scale may clip far more than Gaussian tails would show. The
	// best one clips little, and the search for it is several times faster with them.
	s.ideal.ExactTails = o.InputFullScale != 0
	s.chooseADC()
	return s.link.View(s.receiver).Forecast().Log + s.overload, nil
}
