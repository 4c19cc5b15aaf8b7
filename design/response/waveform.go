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
	r.removeOffset()
	r.findPeak()
	peak := cmplx.Abs(r.at(r.peak))
	if peak == 0 {
		return nil, specerr.Errorf(fileKey, "the response is flat; check the column and the kind")
	}
	if share := cmplx.Abs(r.at(r.curve.end())) / peak; share > cutOff {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"The response to a symbol is still at %.3g%% of its peak where the file ends; check channel.kind, or record for longer.", 100*share))
	}
	if w.Kind == Step && cmplx.Abs(r.curve.held(r.curve.end())-r.curve.held(0)) < cutOff*peak {
		r.Warnings = append(r.Warnings, "The step ends where it began, as a pulse does; check channel.kind unless the channel blocks DC.")
	}
	if w.Kind == Step && r.curve.startsOnEdge() {
		r.Warnings = append(r.Warnings, "The step is already under way where the file starts, so the taps lack its beginning; record from before the edge.")
	}
	return r, nil
}

// startsOnEdge reports whether a step is at its steepest from the first point,
// and that point is not its level of rest, zero.
func (c curve) startsOnEdge() bool {
	const steep = 0.5
	// Over an eighth of a symbol, so that noise and uneven points do not decide.
	reach := max(c.step, 1.0/8)
	rise := func(t float64) float64 { return cmplx.Abs(c.held(t+reach) - c.held(t)) }
	steepest, swing := 0.0, 0.0
	for i, v := range c.values {
		steepest, swing = max(steepest, rise(c.time(i))), max(swing, cmplx.Abs(v-c.values[0]))
	}
	return rise(0) > steep*steepest && cmplx.Abs(c.values[0]) > cutOff*swing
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
