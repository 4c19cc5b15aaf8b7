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
	"github.com/cse-gen/cse-gen/internal/app/lock"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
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
	path := s.Path(s.Channel.Capture.Samples)
	r.Files = append(r.Files, path)
	collectEarlyFor(path)
	pattern, symbols, err := r.readSymbols(s)
	if err != nil {
		return err
	}
	recording, err := samples.Load(path, func(in io.Reader, name string) (samples.Recording, error) {
		return samples.ReadRecording(in, name, readOptions(s))
	})
	if err != nil {
		return readError(samplesKey, err)
	}
	kind := "real"
	if recording.Complex() {
		kind = "complex"
	}
	r.note("Read %d %s samples from %s.", recording.Len(), kind, filepath.Base(path))
	r.Notes = slices.Concat(r.Notes, recording.Notes, pattern.Notes)
	recording.Oversampling = s.Channel.Oversampling
	c := lock.Capture{Samples: recording.Samples, Pattern: pattern.Pattern, Decide: s.Channel.Capture.Decided(), Train: s.Channel.Capture.Train}
	// Decided symbols are no truth to count errors against, so none need be held out.
	if c.Decide && !s.Given("channel.capture.train") {
		c.Train = 1
	}
	if err := r.setRate(&c, s.Channel, recording.SampleRate); err != nil {
		return err
	}
	f, err := c.Fit()
	if err != nil {
		return err
	}
	r.Capture, r.Channel, r.Corrections = f, f.Estimate.Channel, c.Describe(f.Corrections)
	r.Training = trainingPart(f.Samples, f.Aligned, f.Estimate)
	if c.Decide {
		r.note("An equalizer decided %d symbols. Their polarity or phase is that of the samples.", len(f.Aligned.Symbols))
	} else {
		r.describeAlignment(pattern.Pattern, f, symbols)
		r.holdOut(f)
	}
	r.Warnings = append(r.Warnings, f.Doubts...)
	r.describeFit(f, s, recording)
	if f.Corrections.None() {
		r.keepCodes(recording, s.FixedPoint)
	}
	return nil
}

// readSymbols returns what was sent, and its name for the notes.
func (r *Resolved) readSymbols(s *spec.Spec) (p samples.Pattern, name string, err error) {
	if s.Channel.Capture.Decided() {
		for _, key := range []string{"channel.capture.symbols_variable", "channel.capture.symbols_column"} {
			if s.Given(key) {
				return p, "", specerr.Errorf(key, "with symbols: auto there is no file of symbols; remove it")
			}
		}
		p.Signal = s.Signal
		return p, "", nil
	}
	if name = s.Channel.Capture.Symbols; !samples.IsPRBS(name) {
		name = s.Path(name)
		r.Files = append(r.Files, name)
		collectEarlyFor(name)
	}
	if p, err = samples.ReadPattern(name, s.Signal, s.SymbolOptions()); err != nil {
		return p, "", readError("channel.capture.symbols", err)
	}
	p.Precoding = s.Precoding
	return p, filepath.Base(name), nil
}

func (r *Resolved) holdOut(f *lock.Fitted) {
	if f.Estimate.HeldOut == len(f.Aligned.Symbols) {
		return
	}
	r.HeldOut = &HeldOut{Samples: f.Samples, Aligned: f.Aligned, Estimate: f.Estimate}
	if f.Corrections.Clock != nil || f.Corrections.Carrier != nil {
		r.Corrections = append(r.Corrections, "The tracking used the known symbols, also those that are held out.")
	}
}

// collectEarlyFor keeps garbage from doubling the memory that large files take.
// Their data holds no pointers, so the added collections cost next to nothing.
func collectEarlyFor(path string) {
	if info, err := os.Stat(path); err == nil && info.Size() >= largeFile {
		debug.SetGCPercent(10)
	}
}

func (r *Resolved) describeAlignment(p capture.Pattern, f *lock.Fitted, symbols string) {
	a, e, length, sample := f.Aligned, f.Estimate, f.Samples.Len(), "sample"
	if f.Corrections.Clock != nil {
		sample = "locked sample"
	}
	perSymbol, strongest := e.Channel.SamplesPerSymbol(), cmplxs.MaxAbsIdx(e.Channel.Taps)
	repeats := ""
	if a.Period > 0 {
		repeats = fmt.Sprintf(", and they repeat every %d", a.Period)
	}
	if samples.IsPRBS(symbols) {
		r.note("Found %s from %s %d on.", symbols, sample, perSymbol*a.Start)
	} else {
		r.note("The first of the symbols in %s has its strongest tap on %s %d%s.", symbols, sample, perSymbol*(a.Origin-e.Lead)+strongest, repeats)
	}
	if a.Reading != "" {
		r.note("%s", errcount.ReadingNote(p, a))
	}
	if a.Precoded {
		r.note("The symbols are the data before the precoder.")
	} else if p.Precoding {
		r.note("The symbols are on the line as they stand. Errors are counted in the data that a precoder would turn into them.")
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

func (r *Resolved) describeFit(f *lock.Fitted, s *spec.Spec, recording samples.Recording) {
	e, c := f.Estimate, f.Estimate.Channel
	dc := numfmt.Digits(real(c.Offset), 3)
	if c.Complex() {
		dc += " in I and " + numfmt.Digits(imag(c.Offset), 3) + " in Q"
	}
	colour := "coloured"
	if c.NoiseCorrelation == nil {
		colour = "white"
	}
	r.note("Fitted on %d symbols: %s, a DC level of %s, and %s noise at an SNR of %s dB.", e.Trained, numfmt.Count(len(c.Taps), "tap"), dc, colour, numfmt.Decimals(c.SNRdB(), 1))
	switch {
	case s.Noise.HasLevel():
		r.note("The design uses the spec's noise level in place of the capture's.")
	case e.Noiseless:
		r.note("The capture has next to no noise, so that SNR is assumed; give noise.snr_db to design for another.")
	}
	if len(f.Doubts) > 0 { // they name the cause of what follows
		return
	}
	drifts, poor := e.LateNoise > drift*c.NoiseVariance, c.SNRdB() < poorFitdB
	if glitch, found := glitchIn(recording); found && (drifts || poor) {
		r.warn("A sample of %s lies far outside the rest, and the fit takes such glitches for noise; keep a stretch without them.", numfmt.Digits(glitch, 3))
		return
	}
	if drifts {
		r.warn("At the end of the capture the fitted channel leaves %s dB more noise than in training; the clock, the carrier or the gain may drift.",
			numfmt.Decimals(10*math.Log10(e.LateNoise/c.NoiseVariance), 1))
	}
	if poor {
		r.warn("The symbols explain little of the capture; check the signal and the sample format, and that the samples are locked to the symbol clock.")
	}
}

// glitchIn returns an extreme of the recording if that lies far outside the range
// which holds nearly all of it.
func glitchIn(recording samples.Recording) (value float64, found bool) {
	const probes, rare, far = 4096, 100, 3
	var values []float64
	for k := range probes {
		v := recording.At(int(int64(k) * int64(recording.Len()) / probes))
		if values = append(values, real(v)); recording.Complex() {
			values = append(values, imag(v))
		}
	}
	slices.Sort(values)
	low, high := values[len(values)/rare], values[len(values)-1-len(values)/rare]
	above, below := recording.Max-high, low-recording.Min
	if value = recording.Max; below > above {
		value = recording.Min
	}
	return value, high > low && max(above, below) > far*(high-low)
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
