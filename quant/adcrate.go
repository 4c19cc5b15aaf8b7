package quant

import "github.com/cse-gen/cse-gen/design"

// LogRateBehindADC returns the natural log of the sum over a design's error
// events, with the rounding and clipping of the ADC that Quantize would choose.
// It takes far less time than Quantize, and serves to compare front ends.
func LogRateBehindADC(d *design.Design, o Options) (float64, error) {
	if err := o.resolve(d); err != nil {
		return 0, err
	}
	s := newSearch(d, o)
	s.chooseADC()
	view := s.link.View(s.receiver)
	return view.Sum(leadingEvents(view)).Log() + s.overload, nil
}
