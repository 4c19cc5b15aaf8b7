package lock

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/design/capture"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/frontend"
	"github.com/cse-gen/cse-gen/internal/dsp/prbs"
)

const (
	perSymbolKey = "channel.samples_per_symbol"
	// trialReach is the symbols each way over which another explanation must hold.
	trialReach = 8 * window
	// sweepStep is the distance between rates that a short window can bridge, and sweepSteps their number.
	sweepStep, sweepSteps = 0.004, 14
)

// diagnose says why the pattern was not found. It tries other rates, patterns and
// signals, and names one that fits. Failing that, it gives what the samples show by themselves.
func (c Capture) diagnose() error {
	line := frontend.ClockLine(c.Samples)
	if l := c.atAnotherRate(c.lineRates(line)); l != nil {
		return c.rateError(l)
	}
	for _, other := range c.otherPatterns() {
		if other.trial() == nil {
			continue
		}
		if p := other.Pattern; p.Signal != c.Pattern.Signal {
			return specerr.Errorf("signal", "%w as %s, but they do as %s; give that signal", capture.ErrNoCorrelation, c.Pattern.Signal, p.Signal)
		}
		return specerr.Errorf(symbolsKey, "%w, but they do with prbs%d; give that pattern", capture.ErrNoCorrelation, other.Pattern.PRBS)
	}
	precoded := c
	if precoded.Pattern.Precoding = true; !c.Pattern.Precoding && precoded.trial() != nil {
		return specerr.Errorf(symbolsKey, "%w as they stand, but they do behind a precoder; give precoding: true", capture.ErrNoCorrelation)
	}
	if c.Pattern.Precoding && c.Pattern.PRBS > maxListedOrder {
		return specerr.Errorf(symbolsKey, "%w; behind a precoder, prbs%d shows only in a clean capture of Gray-coded pam4, so give a file of the symbols, or auto, or send prbs%d or shorter",
			capture.ErrNoCorrelation, c.Pattern.PRBS, maxListedOrder)
	}
	if c.holdsOneLabel() {
		return specerr.Errorf(symbolsKey, "%w under any usual labelling of %s, although they follow the labels; give the symbols as their levels", capture.ErrNoCorrelation, c.Pattern.Signal)
	}
	if l := c.atAnotherRate(c.likelyRates()); l != nil {
		return c.rateError(l)
	}
	return c.measuredCause(line)
}

// trial returns the capture locked about its middle, or nil.
func (c Capture) trial() *frontend.Locked {
	if c.periods() < minPeriods || c.PerSymbol != 1 && c.PerSymbol < frontend.MinPerSymbol {
		return nil
	}
	s := c.search(0)
	s.attempts = len(s.carriers(0.5))
	l, _ := s.lock(trialReach)
	return l
}

// at returns the capture as if it had another rate.
func (c Capture) at(perSymbol float64) Capture {
	c.PerSymbol, c.Samples.Oversampling = perSymbol, 1
	return c
}

// lineRates returns the rates that a clock line stands for, unless it is at the nominal one.
func (c Capture) lineRates(line float64) []float64 {
	if line == 0 || c.confirmedBy(line) {
		return nil
	}
	return []float64{line, line / (line - 1)}
}

func (c Capture) confirmedBy(line float64) bool {
	near := func(rate float64) bool { return math.Abs(rate/c.PerSymbol-1) < 2*tolerance }
	return line != 0 && (near(line) || near(line/(line-1)))
}

// likelyRates are for a signal with no clock line: round numbers, and the neighbours of a stated rate.
func (c Capture) likelyRates() []float64 {
	rates := []float64{2 * c.PerSymbol, c.PerSymbol / 2, 1, 2, 4, 8, 16, 3, 5, 10, 32}
	for k := 1; k <= sweepSteps && c.PerSymbol != 1; k++ {
		rates = append(rates, c.PerSymbol*(1+outward(k)*sweepStep))
	}
	return rates[:min(len(rates), c.search(searchBudget).attempts)]
}

// atAnotherRate returns the samples a symbol at which the pattern is found, or nil.
func (c Capture) atAnotherRate(rates []float64) *float64 {
	for k, rate := range rates {
		if rate == c.PerSymbol || slices.Contains(rates[:k], rate) {
			continue
		}
		if l := c.at(rate).trial(); l != nil && l.Corrections.Clock != nil {
			return &l.Corrections.Clock.PerSymbol
		} else if l != nil {
			return &rate
		}
	}
	return nil
}

func (c Capture) rateError(found *float64) error {
	return specerr.Errorf(cmp.Or(c.RateKey, perSymbolKey), "%w at %s, but they do at %s; %s",
		capture.ErrNoCorrelation, samplesEach(c.PerSymbol), numfmt.Digits(*found, 5), c.rateAdvice(*found))
}

func samplesEach(rate float64) string {
	if rate == 1 {
		return "1 sample a symbol"
	}
	return numfmt.Digits(rate, 5) + " samples a symbol"
}

func (c Capture) rateAdvice(found float64) string {
	switch {
	case c.RateKey == "":
		return "give that as channel.samples_per_symbol, or give channel.symbol_rate and channel.capture.sample_rate"
	case c.SymbolRate > 0:
		return "if the sample rate is right, the symbol rate is " + withPrefix(c.SymbolRate*c.PerSymbol/found, 5, "Bd")
	}
	return "give that rate"
}

// otherPatterns returns the capture with each other PRBS, and its bits with each other signal.
func (c Capture) otherPatterns() (others []Capture) {
	for _, order := range prbs.Orders() {
		if other := c; order != c.Pattern.PRBS && c.Pattern.Signal.Bits() > 0 {
			other.Pattern = capture.Pattern{Signal: c.Pattern.Signal, PRBS: order, Precoding: c.Pattern.Precoding}
			others = append(others, other)
		}
	}
	return append(others, c.otherSignals()...)
}

func (c Capture) otherSignals() (others []Capture) {
	p := c.Pattern
	if len(p.Symbols) > 0 && slices.Max(p.Symbols) <= 1 {
		p.Bits, p.Symbols = p.Symbols, nil
	}
	for _, p.Signal = range signal.All() {
		if other := c; len(p.Symbols) == 0 && p.Signal != c.Pattern.Signal && p.Signal.Bits() > 0 && (c.Samples.Complex() || !p.Signal.Complex()) {
			other.Pattern = p
			others = append(others, other)
		}
	}
	return others
}

// holdsOneLabel reports whether the samples show where one label of the pattern lies.
func (c Capture) holdsOneLabel() bool {
	if len(c.Pattern.Symbols) == 0 || c.Pattern.Signal.Size() == 2 {
		return false
	}
	for label := range uint8(2) {
		marks := make([]uint8, len(c.Pattern.Symbols))
		for n, symbol := range c.Pattern.Symbols {
			if symbol == label {
				marks[n] = 1
			}
		}
		s := c.search(0)
		s.Pattern = capture.Pattern{Signal: signal.BPSK, Symbols: marks}
		if _, err := s.align(&frontend.Guess{Centre: c.periods() / 2, Length: min(window, c.periods()), Carrier: s.carriers(0.5)[0]}); err == nil {
			return true
		}
	}
	return false
}

// measuredCause goes by the lines of the clock and the carrier.
func (c Capture) measuredCause(line float64) error {
	const wrongPattern = "check that they belong together, the sample format and the signal"
	failed := fmt.Errorf("%w at any offset", capture.ErrNoCorrelation)
	noCarrier := c.Samples.Complex() && len(c.input().Carriers(c.periods()/2)) == 0
	switch {
	case line != 0 && !c.confirmedBy(line):
		return specerr.Errorf(cmp.Or(c.RateKey, symbolsKey), "%w; they show a clock at %s, not %s, but the pattern is not there either, so check both the rate and the pattern",
			failed, samplesEach(line), numfmt.Digits(c.PerSymbol, 5))
	case noCarrier && line == 0:
		return specerr.Errorf(symbolsKey, "%w, and show no clock and no steady carrier of %s; the carrier may be far off or drift too fast, or the rate may not be %s; else %s",
			failed, c.Pattern.Signal, samplesEach(c.PerSymbol), wrongPattern)
	case noCarrier:
		return specerr.Errorf(symbolsKey, "%w, and show a clock at the stated rate but no steady carrier of %s; the carrier may be far off or drift too fast; else %s",
			failed, c.Pattern.Signal, wrongPattern)
	case line != 0:
		return specerr.Errorf(symbolsKey, "%w, although they show a clock at the stated rate, so the pattern is likely the wrong one; %s", failed, wrongPattern)
	case c.RateKey == "":
		return specerr.Errorf(symbolsKey, "%w; %s, and that the recording has exactly %d to a symbol, or else give its rate", failed, wrongPattern, c.oversampling())
	}
	return specerr.Errorf(symbolsKey, "%w, and show no clock of their own; %s, and that %s is right within %.0f ppm", failed, wrongPattern, samplesEach(c.PerSymbol), 1e6*tolerance)
}

// diagnoseBlind says why the symbols could not be decided.
func (c Capture) diagnoseBlind(err error) error {
	const failed = "auto cannot decide the symbols"
	if errors.Is(err, frontend.ErrUnusedLevels) && c.Pattern.Signal.Size() > 2 {
		return specerr.Errorf("signal", "%s: %w, so the signal may have fewer levels than %s", failed, err, c.Pattern.Signal)
	}
	line := frontend.ClockLine(c.Samples)
	for _, rate := range c.lineRates(line) {
		if rate < frontend.MinPerSymbol || float64(c.Samples.Len())/rate < frontend.MinBlindSymbols {
			continue
		}
		if _, other := frontend.NewInput(c.Samples, c.Pattern.Signal, rate).Decide(c.at(rate).options()); other == nil {
			return specerr.Errorf(cmp.Or(c.RateKey, perSymbolKey), "%s at %s, but it can at %s; %s", failed, samplesEach(c.PerSymbol), numfmt.Digits(rate, 5), c.rateAdvice(rate))
		}
	}
	if other, ok := c.decidableSignal(); ok {
		return specerr.Errorf("signal", "%s as %s, but it can as %s; give that signal", failed, c.Pattern.Signal, other)
	}
	advice := "give the symbols that were sent, or check the signal and the rate"
	switch {
	case line != 0 && !c.confirmedBy(line):
		advice = fmt.Sprintf("the samples show a clock at %s, not %s, so check the rate, or give the symbols that were sent", samplesEach(line), numfmt.Digits(c.PerSymbol, 5))
	case errors.Is(err, frontend.ErrRepeated):
		advice = fmt.Sprintf("the capture likely has more than %s, so give its rate", samplesEach(c.PerSymbol))
	case errors.Is(err, frontend.ErrNoClock):
		advice = fmt.Sprintf("check that %s is right within %.0f ppm", samplesEach(c.PerSymbol), 1e6*tolerance)
	case errors.Is(err, frontend.ErrPeriodic), errors.Is(err, frontend.ErrLost):
		advice = "record a steady stream of scrambled data, or give the symbols that were sent"
	case line != 0:
		advice = "the rate is right, so check the signal, or give the symbols that were sent"
	}
	return specerr.Errorf(symbolsKey, "%s: %w; %s", failed, err, advice)
}
