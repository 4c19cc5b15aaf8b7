package response

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

// Kind says what a Waveform is the response to.
type Kind string

// The kinds.
const (
	Pulse   Kind = "pulse" // one symbol of height 1
	Impulse Kind = "impulse"
	Step    Kind = "step"
)

// Waveform is a response in time.
type Waveform struct {
	Kind   Kind
	Values []complex128
	// Times must not fall, and may be uneven, repeated or rounded. An Impulse
	// is integrated over them. Nil means evenly spaced values, which for an
	// Impulse are the taps of a filter and are summed.
	Times []float64
	// Period is the length of a symbol in the unit of Times, or else in values.
	Period float64
}

const (
	// maxSpan is the symbols that a waveform may cover, bulk delay included.
	maxSpan = 1 << 20
	// maxValue leaves room for sums of squares.
	maxValue = 1e100
	// cutOff is the share of the peak above which an end of the pulse was cut.
	cutOff = 0.05
)

// FromWaveform returns the response to one symbol. It does not change w.
func FromWaveform(w Waveform) (*Response, error) {
	if err := w.check(); err != nil {
		return nil, err
	}
	r := &Response{MayBeNoisy: true, curve: curve{values: w.Values, step: 1 / w.Period}, stepped: w.Kind != Pulse}
	if w.Times != nil {
		r.placeTimes(w)
	}
	if err := r.checkSpan(w); err != nil {
		return nil, err
	}
	switch {
	case w.Kind == Impulse && w.Times == nil:
		r.curve = r.curve.sum()
	case w.Kind == Impulse:
		r.curve = r.curve.integral(w.Period)
	case w.Kind == Pulse:
		r.removeBaseline()
	}
	r.findPeak()
	peak := cmplx.Abs(r.at(r.peak))
	if peak == 0 {
		return nil, specerr.Errorf(fileKey, "the response is flat; check the column and the kind")
	}
	if share := cmplx.Abs(r.at(r.curve.end())) / peak; share > cutOff {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"The response to a symbol is still at %.3g%% of its peak where the file ends; check channel.kind, or record for longer.", 100*share))
	}
	if w.Kind == Step && cmplx.Abs(w.Values[len(w.Values)-1]-w.Values[0]) < cutOff*peak {
		r.Warnings = append(r.Warnings, "The step ends where it began, as a pulse does; check channel.kind unless the channel blocks DC.")
	}
	return r, nil
}

func (w Waveform) check() error {
	outOfRange := func(v float64) bool { return !(math.Abs(v) <= maxValue) }
	switch {
	case w.Kind != Pulse && w.Kind != Impulse && w.Kind != Step:
		return specerr.Errorf("channel.kind", "%q is not a waveform; give %s, %s or %s", w.Kind, Pulse, Impulse, Step)
	case len(w.Values) < 2:
		return specerr.Errorf(fileKey, "a waveform needs at least two values; for a list of taps give kind: taps")
	case slices.ContainsFunc(w.Values, func(v complex128) bool { return outOfRange(real(v)) || outOfRange(imag(v)) }), slices.ContainsFunc(w.Times, outOfRange):
		return specerr.Errorf(fileKey, "a time or a value is not a number below %g", maxValue)
	case w.Times != nil && (len(w.Times) != len(w.Values) || !slices.IsSorted(w.Times) || w.Times[0] == w.Times[len(w.Times)-1]):
		return specerr.Errorf(fileKey, "there must be a time for each value, and the times must rise")
	case !(w.Period > 0) || outOfRange(w.Period):
		return specerr.Errorf("channel.symbol_rate", "the symbol period must be a finite number above zero")
	}
	return nil
}

func (r *Response) placeTimes(w Waveform) {
	step, rounded := evenStep(w.Times)
	if r.curve.step = step / w.Period; rounded {
		r.Notes = append(r.Notes, fmt.Sprintf("The times are rounded, and were replaced by %.4g even steps a symbol.", w.Period/step))
	}
	if step > 0 {
		return
	}
	r.Notes = append(r.Notes, "The times are uneven, and the points were joined by straight lines.")
	r.curve.times = make([]float64, len(w.Times))
	for i, t := range w.Times {
		r.curve.times[i] = (t - w.Times[0]) / w.Period
	}
}

// checkSpan catches a wrong unit of time or of rate.
func (r *Response) checkSpan(w Waveform) error {
	key, advice := "channel.symbol_rate", "check the rate and the unit of the times, which the header can give, as in \"time (ns)\""
	if w.Times == nil {
		key, advice = "channel.samples_per_symbol", "check that number"
	}
	// A fast step or impulse may be over well within a symbol.
	least := 0.01
	if w.Kind == Pulse {
		least = 0.5
	}
	span := r.curve.end()
	switch {
	case span < least:
		return specerr.Errorf(key, "the whole response lasts only %.3g of a symbol; %s", span, advice)
	case !(span <= maxSpan):
		return specerr.Errorf(key, "the response lasts %.3g symbols, and the limit is %d; %s", span, maxSpan, advice)
	case r.curve.step > 1.01 || span > 100*float64(len(w.Values)):
		return specerr.Errorf(key, "the file has only %.3g values a symbol; %s", float64(len(w.Values)-1)/span, advice)
	}
	return nil
}

// removeBaseline subtracts a level that the pulse starts on, ends on and mostly
// stays on, such as the low level of a transmitter.
func (r *Response) removeBaseline() {
	const symbols, share, visible = 6, 0.1, 0.005
	c := r.curve
	if c.end() < symbols {
		return
	}
	level := c.median(0, c.end())
	height := 0.0
	for _, v := range c.values {
		height = max(height, cmplx.Abs(v-level))
	}
	near := func(v complex128) bool { return cmplx.Abs(v-level) < share*min(cmplx.Abs(level), height) }
	if cmplx.Abs(level) < visible*height || !near(c.median(0, 0.5)) || !near(c.median(c.end()-1, c.end())) {
		return
	}
	r.curve.values = make([]complex128, len(c.values))
	for i, v := range c.values {
		r.curve.values[i] = v - level
	}
	r.Notes = append(r.Notes, fmt.Sprintf("The pulse sits on a level of %.4g, which was subtracted.", real(level)))
}

// median returns that of the real part between two times.
func (c curve) median(from, to float64) complex128 {
	values := make([]float64, 255)
	for i := range values {
		values[i] = real(c.held(from + (to-from)*float64(i)/float64(len(values)-1)))
	}
	slices.Sort(values)
	return complex(values[len(values)/2], 0)
}
