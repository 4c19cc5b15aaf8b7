package source

import (
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/design/capture"
	"github.com/cse-gen/cse-gen/internal/app/errcount"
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
	// largeFile is the size in bytes from which a capture makes up most of the heap.
	largeFile = 64 << 20
)

func (r *Resolved) readCapture(s *spec.Spec) error {
	c := s.Channel.Capture
	path, symbols := s.Path(c.Samples), c.Symbols
	if r.Files = append(r.Files, path); !samples.IsPRBS(symbols) {
		symbols = s.Path(symbols)
		r.Files = append(r.Files, symbols)
	}
	collectEarlyFor(path, symbols)
	pattern, err := samples.ReadPattern(symbols, s.Signal, s.SymbolOptions())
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
	aligned, err := capture.Align(recording.Samples, pattern.Pattern)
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
	if recording.Complex() {
		kind = "complex"
	}
	r.note("Read %d %s samples from %s.", recording.Len(), kind, filepath.Base(path))
	r.Notes = slices.Concat(r.Notes, recording.Notes, pattern.Notes)
	r.describeAlignment(pattern.Pattern, aligned, estimate, recording.Len(), filepath.Base(symbols))
	r.describeFit(estimate, s)
	r.keepCodes(recording, s.FixedPoint)
	return nil
}

// collectEarlyFor keeps garbage from doubling the memory that large files take.
// Their data holds no pointers, so the added collections cost next to nothing.
func collectEarlyFor(paths ...string) {
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.Size() >= largeFile {
			debug.SetGCPercent(10)
		}
	}
}

func (r *Resolved) describeAlignment(p capture.Pattern, a *capture.Alignment, e capture.Estimate, length int, symbols string) {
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
		r.note("%s", errcount.ReadingNote(p, a))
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
