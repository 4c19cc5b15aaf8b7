package response

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/interp"

	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

const (
	// The pulse is computed at this many points a symbol, or up to twice as many.
	pointsPerSymbol = 128
	// It repeats after at least minRepeat and at most maxRepeat symbols.
	minRepeat, maxRepeat = 64, 8192
	// stillStrong is the share of its peak above which a spectrum was cut too early.
	stillStrong = 0.1
)

// FromSpectrum returns the response to one symbol of a real channel with the
// transfer function h. The frequencies rise, in the unit of the symbol rate, and
// need be neither even nor start at DC. Above the last, h is taken as zero.
func FromSpectrum(frequencies []float64, h []complex128, symbolRate float64) (*Response, error) {
	s, err := newPolar(frequencies, h, symbolRate)
	if err != nil {
		return nil, err
	}
	r := &Response{Warnings: s.warnings()}
	if !s.unwrap() {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"The phase does not lead back to a real gain at DC, so the pulse may be distorted. The frequency step shows delays of up to %.3g symbols; if the channel is longer, use a finer step.", 1/s.medianStep()))
	}
	step := s.gridStep()
	if s.frequency[0] > 0 {
		s.extendToDC()
		r.Notes = append(r.Notes, fmt.Sprintf("The data has no DC point; a gain of %.3g was extrapolated.", s.magnitude[0]*math.Cos(s.phase[0])))
	}
	r.spectrum = s.onGrid(step)
	pulse := r.spectrum.Filtered(func(float64) complex128 { return 1 }, pointsPerSymbol)
	r.curve, r.peak = pulse.curve, pulse.peak
	if r.at(r.peak) == 0 {
		return nil, specerr.Errorf("channel.ports", "nothing passes between these ports")
	}
	return r, nil
}

// polar is a spectrum over frequency in cycles a symbol, in magnitude and phase.
type polar struct{ frequency, magnitude, phase []float64 }

func newPolar(frequencies []float64, h []complex128, symbolRate float64) (*polar, error) {
	const rateKey, leastReach, latestStart = "channel.symbol_rate", 0.02, 0.5
	if len(frequencies) < 2 || len(h) != len(frequencies) {
		return nil, specerr.Errorf(fileKey, "a spectrum needs at least two frequencies, each with its value")
	}
	s := &polar{}
	for i, v := range h {
		f := frequencies[i] / symbolRate
		if !(f >= 0 && f <= maxValue && cmplx.Abs(v) <= maxValue) || i > 0 && f <= s.frequency[i-1] {
			return nil, specerr.Errorf(fileKey, "the symbol rate must be above zero, the frequencies must rise from 0 or above, and all values must be below %g", maxValue)
		}
		s.frequency, s.magnitude, s.phase = append(s.frequency, f), append(s.magnitude, cmplx.Abs(v)), append(s.phase, cmplx.Phase(v))
	}
	if s.last() < leastReach || s.frequency[0] > latestStart || s.frequency[1] > pointsPerSymbol/2 {
		return nil, specerr.Errorf(rateKey, "the data runs from %.3g to %.3g times the symbol rate; check the rate and the unit of the frequencies", s.frequency[0], s.last())
	}
	// After a long delay, the rounding of a printed frequency is a large error of phase.
	if step, rounded := evenStep(frequencies); rounded {
		for i := range s.frequency {
			s.frequency[i] = (frequencies[0] + float64(i)*step) / symbolRate
		}
	}
	return s, nil
}

func (s *polar) last() float64 { return s.frequency[len(s.frequency)-1] }

func (s *polar) warnings() (warnings []string) {
	const coarse, late = 1.0 / 16, 0.1
	warn := func(format string, value float64) {
		warnings = append(warnings, fmt.Sprintf(format, value))
	}
	if s.last() < 0.5 {
		warn("The data ends at %.3g of the symbol rate, below one half, so the taps lack what lies above.", s.last())
	}
	if share := s.magnitude[len(s.magnitude)-1] / slices.Max(s.magnitude); share > stillStrong {
		warn("The channel is still strong at its last frequency (%.3g dB), so the pulse rings where the real one does not.", 20*math.Log10(share))
	}
	if step := s.medianStep(); step > coarse {
		warn("The frequencies are so far apart that they show only %.3g symbols of the response.", 1/step)
	}
	if s.frequency[0] > late {
		warn("The data starts at %.3g of the symbol rate, so the tail of the pulse is a guess.", s.frequency[0])
	}
	return warnings
}

func (s *polar) steps() []float64 {
	steps := make([]float64, len(s.frequency)-1)
	for i := range steps {
		steps[i] = s.frequency[i+1] - s.frequency[i]
	}
	return steps
}

func (s *polar) medianStep() float64 {
	steps := s.steps()
	slices.Sort(steps)
	return steps[len(steps)/2]
}

// gridStep returns the usual step, or a whole multiple or fraction of it, so that
// an even grid keeps its own points.
func (s *polar) gridStep() float64 {
	step := s.medianStep()
	if step*minRepeat > 1 {
		return step / math.Ceil(step*minRepeat-onGrid)
	}
	return step * math.Ceil(1/(step*maxRepeat)-onGrid)
}

// extendToDC follows the line through the first point and one an octave above
// it. The phase of a real channel at DC is a whole number of half turns.
func (s *polar) extendToDC() {
	octave := s.octaveAbove(0)
	magnitude, phase := max(s.atDC(s.magnitude, 0, octave), 0), math.Pi*math.Round(s.atDC(s.phase, 0, octave)/math.Pi)
	s.frequency, s.magnitude, s.phase = slices.Insert(s.frequency, 0, 0), slices.Insert(s.magnitude, 0, magnitude), slices.Insert(s.phase, 0, phase)
}

// octaveAbove returns the first point at twice the frequency of point i, or else the last.
func (s *polar) octaveAbove(i int) int {
	octave, _ := slices.BinarySearch(s.frequency, 2*s.frequency[i]*(1-onGrid))
	return min(max(octave, i+1), len(s.frequency)-1)
}

// atDC extends the line through points a and b of v to zero frequency.
func (s *polar) atDC(v []float64, a, b int) float64 {
	return v[a] - (v[b]-v[a])*s.frequency[a]/(s.frequency[b]-s.frequency[a])
}

// onGrid returns the spectrum of the response to a rectangular symbol, at even steps.
func (s *polar) onGrid(step float64) *Spectrum {
	var magnitude, phase interp.PiecewiseLinear
	// Fit has no error to return: it panics on what newPolar has refused.
	_, _ = magnitude.Fit(s.frequency, s.magnitude), phase.Fit(s.frequency, s.phase)
	values := []complex128{complex(s.magnitude[0]*math.Cos(s.phase[0]), 0)}
	for k := 1; float64(k)*step <= min(s.last()*(1+onGrid), pointsPerSymbol); k++ {
		f := float64(k) * step
		values = append(values, cmplx.Rect(sinc(f)*magnitude.Predict(f), phase.Predict(f)-math.Pi*f))
	}
	return &Spectrum{values: values, step: step, cyclic: true}
}
