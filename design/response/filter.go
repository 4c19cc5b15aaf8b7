package response

import (
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// A waveform gets this many symbols of silence before and after it, into which
// a filter can spread it.
const roomBefore, roomAfter = 32, 256

// Spectrum is a real response to one symbol in the frequency domain, where it
// can be filtered many times over.
type Spectrum struct {
	// values lie step cycles a symbol apart, from DC.
	values []complex128
	step   float64
	// cyclic is set where it is not known at which time the pulse starts.
	cyclic bool
}

// Spectrum returns the spectrum of a real response. That of a waveform leaves
// out the bulk delay, and whatever has sunk into the measurement's noise.
func (r *Response) Spectrum() (*Spectrum, error) {
	if r.spectrum != nil {
		return r.spectrum, nil
	}
	if slices.ContainsFunc(r.curve.values, func(v complex128) bool { return imag(v) != 0 }) {
		return nil, specerr.Errorf(fileKey, "the response is complex, and a link's filters and noise are defined for real ones")
	}
	from, to := r.extent()
	if to-from > maxRepeat {
		return nil, specerr.Errorf(fileKey, "the response lasts %.0f symbols, and the limit for a link is %d; cut the file to the part that holds the response", to-from, maxRepeat)
	}
	period := 1 << bits.Len(uint(to-from+roomBefore+roomAfter))
	points := make([]complex128, period*pointsPerSymbol)
	for i := range int((to-from)*pointsPerSymbol) + 1 {
		points[roomBefore*pointsPerSymbol+i] = r.At(from+float64(i)/pointsPerSymbol) / pointsPerSymbol
	}
	return &Spectrum{values: slices.Clone(fourier.CoefficientsRadix2(points)[:len(points)/2]), step: 1 / float64(period)}, nil
}

// extent returns the whole symbols after the peak between which a waveform is not negligible.
func (r *Response) extent() (from, to float64) {
	const margin, finer = 2, 0.1
	taps, main := r.Sample(0, 1)
	first, end := Trim(taps, finer*trimOfEnergy*cvec.Energy(taps), finer*trimOfPeak*cmplx.Abs(cmplxs.MaxAbs(taps)))
	if r.MayBeNoisy {
		above, below, _ := AboveFloor(taps)
		first, end = max(first, above), min(end, below)
	}
	return float64(first - main - margin), float64(end - 1 - main + margin)
}

// Gain returns the magnitude of the channel, without that of the rectangular
// symbol, at f cycles a symbol with 0 < f < 1. It is 0 past the end of the data.
func (s *Spectrum) Gain(f float64) float64 {
	at := func(k int) float64 { return cmplx.Abs(cvec.At(s.values, k)) }
	if f/s.step > float64(len(s.values)-1)*(1+onGrid) {
		return 0
	}
	k, between := math.Modf(f / s.step)
	return ((1-between)*at(int(k)) + between*at(int(k)+1)) / sinc(f)
}

// Filtered returns the response behind a real filter, which is given over cycles
// a symbol. It is computed at that many points a symbol, or up to twice as many.
func (s *Spectrum) Filtered(filter func(f float64) complex128, perSymbol int) *Response {
	points := make([]complex128, 1<<bits.Len(uint(float64(perSymbol)/s.step-0.5)))
	for k, v := range s.values[:min(len(s.values), len(points)/2)] {
		// Twice the positive frequencies, of which the real part is kept.
		points[k] = cvec.Times(2*s.step, v*filter(float64(k)*s.step))
	}
	points[0] /= 2
	for i, v := range fourier.SequenceRadix2(points) {
		points[i] = complex(real(v), 0)
	}
	r := &Response{curve: curve{values: points, step: 1 / (s.step * float64(len(points)))}}
	if r.findPeak(); s.cyclic {
		// The window is cut so that most of it follows the peak.
		start := (int(math.Round(r.peak/r.curve.step)) + len(points) - len(points)/8) % len(points)
		r.curve.values = slices.Concat(points[start:], points[:start])
		r.peak = r.curve.time(len(points) / 8)
	}
	return r
}

// Scaled returns the response times a gain above zero.
func (r *Response) Scaled(gain float64) *Response {
	scaled := *r
	scaled.curve.values, scaled.spectrum = cvec.Scaled(gain, r.curve.values), nil
	return &scaled
}

func sinc(f float64) float64 { return math.Sin(math.Pi*f) / (math.Pi * f) }
