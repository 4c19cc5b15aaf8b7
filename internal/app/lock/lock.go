// Package lock fits a channel to a capture at any sample rate. It finds the
// symbols, has package frontend put the samples on their clock and carrier, and
// says what was corrected or why that failed.
package lock

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/design/capture"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/frontend"
)

const (
	samplesKey = "channel.capture.samples"
	symbolsKey = "channel.capture.symbols"
	// tolerance is the share by which the true rate may differ from the nominal one.
	tolerance = 500e-6
	// minPeriods is the shortest capture that is worth a search.
	minPeriods = 64
	// excerpt is the symbols that are examined where a longer capture seems locked.
	excerpt = 1 << 17
	// lostMargin is the symbols that are left out next to a loss of lock.
	lostMargin = 128
	// worthwhiledB is the least gain for which a capture that fits as it is gets corrected.
	worthwhiledB = 0.1
)

// Capture is a recording and what is known of it.
type Capture struct {
	// Samples has the Oversampling that the detector is to have.
	Samples capture.Samples
	// Pattern holds only the signal if the symbols are to be decided.
	Pattern capture.Pattern
	Decide  bool
	// PerSymbol is the nominal samples a symbol, and RateKey the spec key that gave
	// it. Without a key it is the oversampling.
	PerSymbol float64
	RateKey   string
	// SymbolRate is nominal, in baud, or 0.
	SymbolRate float64
	Train      float64
}

// Fitted is a capture on its clock and carrier, and the channel that it shows.
type Fitted struct {
	// Samples are the capture's own if there are no Corrections.
	Samples     capture.Samples
	Corrections frontend.Corrections
	Aligned     *capture.Alignment
	Estimate    capture.Estimate
	// Doubts name the measured cause of a fit that is poor or partial.
	Doubts []string
}

// Fit corrects what needs it and estimates the channel. A capture that is locked
// already is left exactly as it is.
func (c Capture) Fit() (*Fitted, error) {
	if err := c.checkRate(); err != nil {
		return nil, err
	}
	if c.Decide {
		return c.decide()
	}
	f, err := c.fitKnown()
	if errors.Is(err, capture.ErrNoCorrelation) && c.periods() >= minPeriods {
		return nil, c.diagnose()
	}
	if err != nil {
		return nil, err
	}
	f.Doubts = c.doubts(f)
	return f, nil
}

func (c Capture) oversampling() int { return max(c.Samples.Oversampling, 1) }

func (c Capture) periods() int { return int(float64(c.Samples.Len()) / c.PerSymbol) }

// native reports whether the samples may serve as they are.
func (c Capture) native() bool { return c.PerSymbol == float64(c.oversampling()) }

func (c Capture) options() frontend.Options {
	return frontend.Options{Oversampling: c.oversampling(), Train: c.Train}
}

// checkRate also takes a rate that is the oversampling, but for rounding, as just that.
func (c *Capture) checkRate() error {
	rate := numfmt.Digits(c.PerSymbol, 4)
	switch own := float64(c.oversampling()); {
	case c.RateKey == "", math.Abs(c.PerSymbol/own-1) < 1e-6, own == 1 && math.Abs(c.PerSymbol-1) <= tolerance:
		c.PerSymbol = own
	case c.PerSymbol < frontend.MinPerSymbol:
		return specerr.Errorf(c.RateKey, "the capture has %s samples a symbol, too few to resample; check the rates and their units, or record at 1.2 or more, or locked to the symbols at exactly the oversampling of %.0f", rate, own)
	case c.periods() < minPeriods:
		return specerr.Errorf(c.RateKey, "at %s samples a symbol the capture holds %d symbols; check the rates and their units, or record at least %d", rate, c.periods(), minPeriods)
	}
	return nil
}

func (c Capture) fitKnown() (*Fitted, error) {
	if !c.native() {
		return c.recover()
	}
	plain, err := c.fit(c.Samples)
	if c.periods() < minPeriods || c.PerSymbol == 1 && !c.Samples.Complex() || err == nil && c.steady(plain) {
		return plain, err
	}
	switch corrected, failure := c.recover(); {
	case failure == nil && (err != nil || corrected.clearlyBetter(plain)):
		return corrected, nil
	case errors.Is(err, capture.ErrNoCorrelation):
		return nil, failure
	}
	return plain, err
}

func (f *Fitted) clearlyBetter(plain *Fitted) bool {
	share := float64(len(f.Aligned.Symbols)) / float64(len(plain.Aligned.Symbols))
	gain := f.Estimate.Channel.SNRdB() - plain.Estimate.Channel.SNRdB()
	return !f.Corrections.None() && (share > 1.1 || share > 0.9 && gain > worthwhiledB)
}

func (c Capture) fit(s capture.Samples) (f *Fitted, err error) {
	f = &Fitted{Samples: s}
	if f.Aligned, err = capture.Align(s, c.Pattern); err != nil {
		return nil, err
	}
	if f.Estimate, err = capture.Fit(s, f.Aligned, c.Train); err != nil {
		return nil, err
	}
	return f, nil
}

// steady spares a long capture the whole recovery if its fit holds to its end,
// and an excerpt needs no correction.
func (c Capture) steady(f *Fitted) bool {
	a, e := f.Aligned, f.Estimate
	if len(a.Symbols) < 2*excerpt || c.partial(f) || e.LateNoise == 0 || e.LateNoise > 1.05*e.Channel.NoiseVariance {
		return false
	}
	first := (len(a.Symbols) - excerpt) / 2
	sent := frontend.Sent{First: a.Start + first, Symbols: a.Symbols[first:][:excerpt]}
	l, err := c.input().Lock(frontend.Guess{Centre: sent.First + excerpt/2, Length: window}, sent, c.options())
	return err == nil && l.Corrections.None()
}

// expected returns the symbols that the capture holds if the pattern fills it, or lies whole in it.
func (c Capture) expected() int {
	if length := c.patternLength(); length > 0 {
		return min(length, c.periods())
	}
	return c.periods()
}

// patternLength is 0 for a PRBS.
func (c Capture) patternLength() int {
	return len(c.Pattern.Symbols) + len(c.Pattern.Bits)/max(c.Pattern.Signal.Bits(), 1)
}

func (c Capture) partial(f *Fitted) bool { return 10*len(f.Aligned.Symbols) < 9*c.expected() }

func (c Capture) input() *frontend.Input {
	return frontend.NewInput(c.Samples, c.Pattern.Signal, c.PerSymbol)
}

// recover locks the samples to the known symbols, and fits them.
func (c Capture) recover() (*Fitted, error) {
	l, err := c.search(searchBudget).lock(c.periods())
	if err != nil {
		return nil, err
	}
	f := &Fitted{Samples: c.stored(l), Corrections: l.Corrections}
	if f.Aligned, err = capture.Align(f.Samples, c.Pattern); err != nil {
		return nil, err
	}
	// Where the lock was lost, the samples say nothing of the channel or the detector.
	a := f.Aligned
	if from, to := max(l.First-a.Start, 0), min(l.First+l.Followed-a.Start, len(a.Symbols)); to-from >= minPeriods && len(a.Symbols)-(to-from) > window {
		// The loop's last block may reach past the place of the loss.
		margin := min(lostMargin, (to-from)/8)
		if from > 2*lostMargin {
			from += margin
		}
		if len(a.Symbols)-to > 2*lostMargin {
			to -= margin
		}
		a.Start, a.Symbols = a.Start+from, a.Symbols[from:to]
	}
	return f, f.estimate(c.Train)
}

// estimate fits the channel to samples that went through the front end. At two
// samples a symbol its filters may leave a band with neither signal nor noise. A
// design would take the taps' own error there for a signal, so a share of the
// noise that outweighs that error is declared white.
func (f *Fitted) estimate(train float64) (err error) {
	if f.Estimate, err = capture.Fit(f.Samples, f.Aligned, train); err != nil || f.Samples.Oversampling < 2 || f.Corrections.None() {
		return err
	}
	if lags := f.Estimate.Channel.NoiseCorrelation; len(lags) > 1 {
		cmplxs.ScaleReal(1-min(max(200/float64(f.Estimate.Trained), 0.02), 0.2), lags[1:])
	}
	return nil
}

func (c Capture) stored(l *frontend.Locked) capture.Samples {
	return capture.Samples{Store: l.Samples, Oversampling: c.Samples.Oversampling}
}

// decide takes the decisions of an equalizer for the symbols.
func (c Capture) decide() (*Fitted, error) {
	switch {
	case c.periods() < frontend.MinBlindSymbols:
		return nil, specerr.Errorf(symbolsKey, "%d symbols are too few for auto; record at least %d, or give the symbols that were sent", c.periods(), frontend.MinBlindSymbols)
	case c.Pattern.Signal.Complex() && !c.Samples.Complex():
		return nil, specerr.Errorf(samplesKey, "%s needs samples with I and Q", c.Pattern.Signal)
	}
	l, err := c.input().Decide(c.options())
	if err != nil {
		return nil, c.diagnoseBlind(err)
	}
	f := &Fitted{
		Samples: c.stored(l), Corrections: l.Corrections,
		Aligned: &capture.Alignment{Signal: c.Pattern.Signal, Start: l.First, Origin: l.First, Symbols: l.Decided, Gain: 1},
	}
	if err := f.estimate(c.Train); err != nil {
		return nil, err
	}
	f.Doubts = c.blindDoubts(f, l.Margin)
	return f, nil
}
