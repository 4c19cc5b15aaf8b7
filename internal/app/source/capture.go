package source

import (
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"path/filepath"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/design/capture"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/internal/input/samples"
)

const (
	samplesKey = "channel.capture.samples"
	// drift is the rise in noise, from training to the end, that earns a warning.
	drift = 1.5
	// poorFitdB is an SNR below which a capture is more likely misread than real.
	poorFitdB = 3
)

func (r *Resolved) readCapture(s *spec.Spec) error {
	c := s.Channel.Capture
	path, symbols := s.Path(c.Samples), c.Symbols
	if r.Files = append(r.Files, path); !samples.IsPRBS(symbols) {
		symbols = s.Path(symbols)
		r.Files = append(r.Files, symbols)
	}
	pattern, err := samples.ReadPattern(symbols, s.Signal)
	if err != nil {
		return readError("channel.capture.symbols", err)
	}
	recording, err := samples.Load(path, func(in io.Reader, name string) (samples.Recording, error) {
		return samples.ReadRecording(in, name, readOptions(s))
	})
	if err != nil {
		return readError(samplesKey, err)
	}
	recording.Oversampling = s.Channel.Oversampling
	aligned, err := capture.Align(recording.Samples, pattern)
	if err != nil {
		return err
	}
	estimate, err := capture.Fit(recording.Samples, aligned, c.Train)
	if err != nil {
		return err
	}
	r.Channel = estimate.Channel
	if estimate.HeldOut < len(aligned.Symbols) {
		r.HeldOut = &HeldOut{Samples: recording.Samples, Aligned: aligned, Estimate: estimate}
	}
	kind := "real"
	if recording.Q != nil {
		kind = "complex"
	}
	r.note("Read %d %s samples from %s.", len(recording.I), kind, filepath.Base(path))
	r.Notes = append(r.Notes, recording.Notes...)
	r.describeAlignment(aligned, estimate, len(recording.I), filepath.Base(symbols))
	r.describeFit(estimate, s)
	r.keepCodes(recording, s.FixedPoint)
	return nil
}

func (r *Resolved) describeAlignment(a *capture.Alignment, e capture.Estimate, length int, symbols string) {
	perSymbol, strongest := e.Channel.SamplesPerSymbol(), cmplxs.MaxAbsIdx(e.Channel.Taps)
	repeats := ""
	if a.Period > 0 {
		repeats = fmt.Sprintf(", and they repeat every %d", a.Period)
	}
	if samples.IsPRBS(symbols) {
		r.note("Found %s from sample %d on.", symbols, perSymbol*a.Start)
	} else {
		r.note("The first of the symbols in %s has its strongest tap on sample %d%s.", symbols, perSymbol*(a.Origin-e.Lead)+strongest, repeats)
	}
	if a.Reading != "" {
		r.note("Bits were read in %s.", a.Reading)
	}
	if outside := length - perSymbol*len(a.Symbols); outside >= perSymbol {
		r.note("Samples outside the pattern, which were not used: %d.", outside)
	}
	if tap := e.Channel.Taps[strongest]; e.Channel.Complex() {
		r.note("The strongest tap has a phase of %s degrees, which the equalizer undoes.", numfmt.Decimals(cmplx.Phase(tap)*180/math.Pi, 0))
	} else if real(tap) < 0 {
		r.note("The polarity is inverted, which the equalizer undoes.")
	}
}

func (r *Resolved) describeFit(e capture.Estimate, s *spec.Spec) {
	c := e.Channel
	dc := numfmt.Digits(real(c.Offset), 3)
	if c.Complex() {
		dc += " in I and " + numfmt.Digits(imag(c.Offset), 3) + " in Q"
	}
	colour := "coloured"
	if c.NoiseCorrelation == nil {
		colour = "white"
	}
	r.note("Fitted on %d symbols: %d taps, a DC level of %s, and %s noise at an SNR of %s dB.", e.Trained, len(c.Taps), dc, colour, numfmt.Decimals(c.SNRdB(), 1))
	switch {
	case s.Noise.SNRdB != nil || s.Noise.Sigma > 0:
		r.note("The design uses the spec's noise level in place of the capture's.")
	case e.Noiseless:
		r.note("The capture has next to no noise, so that SNR is assumed; give noise.snr_db to design for another.")
	}
	if e.LateNoise > drift*c.NoiseVariance {
		r.warn("At the end of the capture the fitted channel leaves %s dB more noise than in training; the clock, the carrier or the gain may drift.",
			numfmt.Decimals(10*math.Log10(e.LateNoise/c.NoiseVariance), 1))
	}
	if c.SNRdB() < poorFitdB {
		r.warn("The symbols explain little of the capture; check the signal and the sample format, and that the samples are locked to the symbol clock.")
	}
}

// keepCodes leaves integer samples as they are if they fit the input, and else
// divides them by the least power of two with which they do.
func (r *Resolved) keepCodes(recording samples.Recording, words spec.FixedPoint) {
	if !recording.Integer {
		return
	}
	half := math.Ldexp(1, words.InputBits-1)
	fullScale := half
	for recording.Min < -fullScale || recording.Max >= fullScale {
		fullScale *= 2
	}
	if words.InputFullScale != 0 {
		r.Digitized = words.InputFullScale == half && fullScale == half
		return
	}
	r.FullScale, r.Digitized = fullScale, fullScale == half
	if r.Digitized {
		r.note("The samples are integers that fit %d bits, and are the detector's codes as they stand.", words.InputBits)
	} else {
		r.note("The samples are integers that do not fit %d bits, so one code is %.0f of their steps.", words.InputBits, fullScale/half)
	}
}
