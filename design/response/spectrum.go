package response

import (
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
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
	r := &Response{Warnings: s.doubts()}
	step := s.gridStep()
	if s.frequency[0] > 0 {
		s.extendToDC()
		r.Notes = append(r.Notes, fmt.Sprintf("The data has no DC point; a gain of %.3g was extrapolated.", s.magnitude[0]*math.Cos(s.phase[0])))
	}
	pulse := s.pulse(step)
	r.curve = curve{values: pulse, step: 1 / (step * float64(len(pulse)))}
	r.findPeak()
	// The pulse is periodic. Its window is cut so that most of it follows the peak.
	start := (int(math.Round(r.peak/r.curve.step)) + len(pulse) - len(pulse)/8) % len(pulse)
	r.curve.values = slices.Concat(pulse[start:], pulse[:start])
	r.peak = r.curve.time(len(pulse) / 8)
	if r.at(r.peak) == 0 {
		return nil, specerr.Errorf("channel.ports", "nothing passes between these ports")
	}
	return r, nil
}

// polar is a spectrum over frequency in cycles a symbol, with its phase unwrapped.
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
	s.unwrap()
	return s, nil
}

func (s *polar) last() float64 { return s.frequency[len(s.frequency)-1] }

// unwrap expects each point where the delay so far would put it, so that wide
// steps of an uneven grid may turn by more than half a circle.
func (s *polar) unwrap() {
	// The first step must lag rather than lead, but for noise and a coupling capacitor.
	change := -math.Pi / 2
	for i := 1; i < len(s.phase); i++ {
		if i > 1 {
			change = (s.phase[i-1] - s.phase[i/2-1]) / (s.frequency[i-1] - s.frequency[i/2-1]) * (s.frequency[i] - s.frequency[i-1])
		}
		expected := s.phase[i-1] + change
		s.phase[i] = expected + math.Remainder(s.phase[i]-expected, 2*math.Pi)
	}
}

func (s *polar) doubts() (warnings []string) {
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

func (s *polar) medianStep() float64 {
	steps := make([]float64, len(s.frequency)-1)
	for i := range steps {
		steps[i] = s.frequency[i+1] - s.frequency[i]
	}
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
	octave, _ := slices.BinarySearch(s.frequency, 2*s.frequency[0]*(1-onGrid))
	octave = min(max(octave, 1), len(s.frequency)-1)
	atDC := func(v []float64) float64 {
		return v[0] - (v[octave]-v[0])*s.frequency[0]/(s.frequency[octave]-s.frequency[0])
	}
	magnitude, phase := max(atDC(s.magnitude), 0), math.Pi*math.Round(atDC(s.phase)/math.Pi)
	s.frequency, s.magnitude, s.phase = slices.Insert(s.frequency, 0, 0), slices.Insert(s.magnitude, 0, magnitude), slices.Insert(s.phase, 0, phase)
}

// pulse returns one period, of 1/step symbols, of the response to a rectangular symbol.
func (s *polar) pulse(step float64) []complex128 {
	var magnitude, phase interp.PiecewiseLinear
	// Fit has no error to return: it panics on what newPolar has refused.
	_, _ = magnitude.Fit(s.frequency, s.magnitude), phase.Fit(s.frequency, s.phase)
	points := make([]complex128, 1<<bits.Len(uint(pointsPerSymbol/step-0.5)))
	points[0] = complex(step*s.magnitude[0]*math.Cos(s.phase[0]), 0)
	for k := 1; k < len(points)/2 && float64(k)*step <= s.last()*(1+onGrid); k++ {
		f := float64(k) * step
		sinc := math.Sin(math.Pi*f) / (math.Pi * f)
		// Twice the positive frequencies, of which the real part is kept.
		points[k] = cmplx.Rect(2*step*sinc*magnitude.Predict(f), phase.Predict(f)-math.Pi*f)
	}
	for i, v := range fourier.SequenceRadix2(points) {
		points[i] = complex(real(v), 0)
	}
	return points
}
