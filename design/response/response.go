// Package response turns a measured or simulated response, in time or in
// frequency, into the taps of a channel. It forms the response to one symbol,
// samples it at any phase or at the best one, and trims what is negligible.
package response

import (
	"math"
	"math/cmplx"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const fileKey = "channel.file"

// Response is the response to one symbol, as a function of time.
type Response struct {
	// Notes say what was assumed, and Warnings what may be wrong, in whole sentences.
	Notes, Warnings []string

	// MayBeNoisy is set for a Waveform, which holds the noise of any measurement.
	MayBeNoisy bool

	curve curve
	// stepped is set where curve is the response to a step.
	stepped bool
	peak    float64
	// spectrum is set where the response was made from one.
	spectrum *Spectrum
}

// At returns the response t symbols after its peak.
func (r *Response) At(t float64) complex128 { return r.at(r.peak + t) }

func (r *Response) at(t float64) complex128 {
	if r.stepped {
		return r.curve.held(t) - r.curve.held(t-1)
	}
	if t < -onGrid || t > r.curve.end()+onGrid {
		return 0
	}
	return r.curve.held(t)
}

func (r *Response) end() float64 {
	if r.stepped {
		return r.curve.end() + 1
	}
	return r.curve.end()
}

// findPeak takes the strongest of the curve's own points, and of a flat top the middle.
func (r *Response) findPeak() {
	const flat = 1 - 1e-9
	power := func(i int) float64 {
		if r.stepped || r.curve.times != nil {
			return cvec.Power(r.at(r.curve.time(i)))
		}
		return cvec.Power(r.curve.values[i])
	}
	top := 0.0
	for i := range r.curve.values {
		top = max(top, power(i))
	}
	onTop := func(i int) bool { return i < len(r.curve.values) && power(i) >= flat*flat*top }
	first := 0
	for first < len(r.curve.values)-1 && !onTop(first) {
		first++
	}
	last := first
	for onTop(last + 1) {
		last++
	}
	r.peak = r.curve.time((first + last) / 2)
}

// Resolution returns the distance in symbols between the points that the
// response was given at, or 0 if they are uneven.
func (r *Response) Resolution() float64 { return r.curve.step }

// Sample returns the whole response at oversampling taps a symbol. Tap main lies
// phase symbols after the peak.
func (r *Response) Sample(phase float64, oversampling int) (taps []complex128, main int) {
	rate := float64(max(oversampling, 1))
	centre := r.peak + phase
	main = max(int(math.Floor(centre*rate+onGrid)), 0)
	taps = make([]complex128, main+1+max(int(math.Floor((r.end()-centre)*rate+onGrid)), 0))
	for k := range taps {
		taps[k] = r.at(centre + float64(k-main)/rate)
	}
	return taps, main
}

// Trim returns the shortest stretch taps[first:end] that leaves out at most half
// of the given energy on each side, and no tap above the given magnitude.
func Trim(taps []complex128, energy, magnitude float64) (first, end int) {
	negligible := func(h complex128, dropped *float64) bool {
		*dropped += cvec.Power(h)
		return *dropped <= energy/2 && cmplx.Abs(h) <= magnitude
	}
	var early, late float64
	for end = len(taps); end > 1 && negligible(taps[end-1], &late); {
		end--
	}
	for first < end-1 && negligible(taps[first], &early) {
		first++
	}
	return first, end
}
