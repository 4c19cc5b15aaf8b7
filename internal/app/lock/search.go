package lock

import (
	"errors"
	"iter"
	"math"
	"math/cmplx"
	"slices"

	"github.com/cse-gen/cse-gen/design/capture"
	"github.com/cse-gen/cse-gen/internal/dsp/frontend"
)

const (
	// window is the symbols in which the pattern is looked for. At the tolerance
	// of the rate, its ends slide by a quarter of a symbol.
	window = 1024
	// shortWindow has the same effect for a rate or a carrier that is further off.
	shortWindow = 256
	// gridCarrier is the offset, in cycles a symbol, up to which a carrier is found
	// although no spectral line shows it.
	gridCarrier = 0.05
	// searchBudget is the symbols that a search may correlate, a few seconds' worth.
	searchBudget = 40e6
	// maxListedOrder is the longest PRBS that is found by correlation. The state of
	// a longer one is decoded, which may take a longer window.
	maxListedOrder = 15
	// maxLocks is how many matches may turn out to lead nowhere.
	maxLocks = 4
)

// search looks for the pattern under one guess after another.
type search struct {
	Capture
	in *frontend.Input
	// attempts is how many more guesses may be tried. The grid of carriers has its own.
	attempts, gridAttempts int
}

func (c Capture) search(budget float64) *search {
	length, readings := c.patternLength(), 1
	if order := c.Pattern.PRBS; order != 0 {
		length, readings = 1<<min(order, maxListedOrder), 2
	}
	if c.Pattern.Signal.Bits() > 1 {
		readings *= 4
		if c.Pattern.PRBS != 0 {
			readings *= 2
		}
	}
	if c.Pattern.Signal.Complex() {
		readings *= 2
	}
	if c.Pattern.Precoding { // each state of the precoder is one more reading
		readings *= 1 + c.Pattern.Signal.Size()
	}
	attempts := int(budget) / (readings * (length + 8*window))
	return &search{c, c.input(), max(attempts, 3), attempts}
}

// lock follows the first match that leads anywhere, for at most reach symbols each way.
func (s *search) lock(reach int) (*frontend.Locked, error) {
	locks := 0
	for g := range s.guesses() {
		if locks == maxLocks {
			break
		}
		a, err := s.align(&g)
		if errors.Is(err, capture.ErrNoCorrelation) {
			continue
		} else if err != nil {
			return nil, err
		}
		locks++
		g, sent := s.anchor(g, a, reach)
		if l, err := s.in.Lock(g, sent, s.options()); err == nil && 2*l.Followed >= min(s.expected(), 2*window) {
			return l, nil
		}
	}
	return nil, capture.ErrNoCorrelation
}

// guesses come in the order of their promise.
func (s *search) guesses() iter.Seq[frontend.Guess] {
	return func(yield func(frontend.Guess) bool) {
		periods, more := s.periods(), true
		try := func(place float64, length int, stretch, carrier float64) {
			length = min(length, periods)
			if s.attempts--; s.attempts < 0 {
				return
			}
			more = more && yield(frontend.Guess{Centre: length/2 + int(place*float64(periods-length)), Length: length, Stretch: stretch, Carrier: carrier})
		}
		for _, place := range []float64{0.5, 0.1, 0.9}[:min(1+periods/(2*window), 3)] {
			for _, carrier := range s.carriers(place) {
				try(place, window, 0, carrier)
			}
			if !more || s.attempts <= 0 {
				break
			}
		}
		for length := 4 * window; more && s.Pattern.PRBS > maxListedOrder && length <= 16*window && length < 4*periods; length *= 4 {
			carrier := s.carriers(0.5)[0]
			for k := 0; math.Abs(outward(k)) < 1.2*tolerance*float64(length) && (k == 0 || s.PerSymbol != 1); k++ {
				try(0.5, length, outward(k)/float64(length), carrier)
			}
		}
		// A burst may lie anywhere.
		gaps := min(2*periods/max(s.expected(), window)+6, periods/(window/2), s.attempts-1)
		for k := 0; k <= gaps && gaps > 1 && more; k++ {
			place := float64(k) / float64(gaps)
			try(place, window, 0, s.carriers(place)[0])
		}
		// A carrier may show no line.
		s.attempts = s.gridAttempts
		for k := 0; more && math.Abs(outward(k)) <= gridCarrier*shortWindow && (k == 0 || s.Samples.Complex()); k++ {
			try(0.5, shortWindow, 0, outward(k)/shortWindow)
		}
	}
}

// outward returns 0, −1, 1, −2, 2 and so on.
func outward(k int) float64 { return float64((k + 1) / 2 * (1 - k%2*2)) }

// carriers returns the offsets to try at a place in the capture, from 0 to 1.
func (s *search) carriers(place float64) []float64 {
	offsets := s.in.Carriers(int(place * float64(s.periods())))
	if !slices.ContainsFunc(offsets, func(f float64) bool { return math.Abs(f) < 0.25/window }) {
		offsets = append(offsets, 0)
	}
	return offsets
}

// align finds the pattern in the part of a guess, and mirrors the guess if it must.
func (s *search) align(g *frontend.Guess) (*capture.Alignment, error) {
	y, lanes := s.in.Window(*g)
	w := &stretch{values: y, step: lanes, complex: s.Samples.Complex()}
	samples := capture.Samples{Store: w}
	// Correlation does with either phase, but decoding needs the better one.
	if s.Pattern.PRBS > maxListedOrder {
		w.step, samples.Oversampling = 1, lanes
	}
	a, err := capture.Align(samples, s.Pattern)
	if errors.Is(err, capture.ErrMirrored) {
		for i, v := range y {
			y[i] = cmplx.Conj(v)
		}
		g.Mirrored, g.Carrier = true, -g.Carrier
		a, err = capture.Align(samples, s.Pattern)
	}
	if err == nil && a.Period == 0 && inPreamble(a.Symbols) {
		return nil, capture.ErrNoCorrelation
	}
	return a, err
}

// inPreamble reports whether symbols repeat so soon that they fit at many offsets.
func inPreamble(symbols []uint8) bool {
	for period := 1; period <= min(64, len(symbols)/4); period++ {
		if slices.Equal(symbols[period:], symbols[:len(symbols)-period]) {
			return true
		}
	}
	return false
}

// anchor narrows a guess to the symbols that matched, and extends those over the capture.
func (s *search) anchor(g frontend.Guess, a *capture.Alignment, reach int) (frontend.Guess, frontend.Sent) {
	middle := a.Start + len(a.Symbols)/2
	g.Centre += int(math.Round(float64(middle-g.Length/2) * (1 + g.Stretch)))
	g.Length = min(len(a.Symbols), 2*window)
	// The margin is for a rate that is off by more than it should be.
	margin := window + s.periods()/100
	before, after := min(g.Centre+margin, reach), min(s.periods()-g.Centre+margin, reach)
	return g, frontend.Sent{First: g.Centre - before, Symbols: a.Extend(middle-before, before+after)}
}

// stretch is a capture.Store of every step-th value.
type stretch struct {
	values  []complex128
	step    int
	complex bool
}

func (s *stretch) Len() int            { return len(s.values) / s.step }
func (s *stretch) Complex() bool       { return s.complex }
func (s *stretch) At(i int) complex128 { return s.values[i*s.step] }
