package capture

import (
	"math"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

const (
	// probeLength is the symbols that are correlated at each trial offset.
	probeLength = 1 << 14
	// minOverlap is the fewest symbols that can show an offset.
	minOverlap = 64
	// preference is how much better a less usual reading must match.
	preference = 1.002
)

// Alignment places the symbols that were sent in a recording.
type Alignment struct {
	Signal signal.Signal
	// Symbols[n] correlates best with the samples of symbol period Start + n.
	// They are the one unbroken stretch in which the pattern is present.
	Start   int
	Symbols []uint8
	// Origin is the period of the pattern's first symbol. Where the pattern
	// repeats it is the earliest from Start on, and else it may be negative.
	Origin int
	// Period is the length of a pattern that was seen to repeat, or else 0.
	Period int
	// Gain is the samples' share of their own symbol. It is negative where the
	// polarity is inverted.
	Gain complex128
	// Reading says in words how bits were taken as symbols, if there was a choice.
	Reading string

	next func() uint8
	// left counts the symbols that follow the recording's end.
	left int
}

// Next returns the symbols that follow the end of the recording, one for each
// call. It returns false once the pattern is over.
func (a *Alignment) Next() (uint8, bool) {
	if a.left <= 0 {
		return 0, false
	}
	a.left--
	return a.next(), true
}

// match is a trial offset: symbol index of the reading falls in period 0.
type match struct {
	reading
	phase, index int
	strength     float64
}

// A search correlates one stretch of the samples or of the symbols with all of
// the other, and returns the index of the symbol in period 0.
type search func(y, x series) (index int, strength float64)

func fromSamples(position float64) search {
	return func(y, x series) (int, float64) {
		length := min(y.length, probeLength)
		start := int(position * float64(y.length-length))
		lag, peak := slide(y.window(start, length), x)
		return lag - start, peak
	}
}

// fromSymbols finds a burst in a long recording.
func fromSymbols(y, x series) (int, float64) {
	length := min(x.length, y.length, probeLength)
	start := (x.length - length) / 2
	lag, peak := slide(x.window(start, length), y)
	return start - lag, peak
}

// Align finds the pattern in the samples by correlation, whatever their gain,
// polarity, phase and DC level.
func Align(s Samples, p Pattern) (*Alignment, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	a, err := align(s, p)
	if a != nil || err != nil {
		return a, err
	}
	if s.Q != nil && p.Signal.Complex() {
		if a, _ := align(Samples{I: s.Q, Q: s.I, Oversampling: s.Oversampling}, p); a != nil {
			return nil, specerr.Errorf(samplesKey, "%w, but they do with I and Q exchanged; the spectrum is mirrored, so conjugate the samples", ErrNoCorrelation)
		}
	}
	return nil, specerr.Errorf(symbolsKey, "%w at any offset; check that they belong together, the sample format and the signal, and that the recording has exactly %d to a symbol", ErrNoCorrelation, s.perSymbol())
}

func (s Samples) check() error {
	notFinite := func(v float32) bool { return !(math.Abs(float64(v)) <= math.MaxFloat32) }
	switch {
	case s.Oversampling < 0 || s.Oversampling > 2:
		return specerr.Errorf("channel.oversampling", "%d is not offered; give 1 or 2", s.Oversampling)
	case s.Q != nil && len(s.Q) != len(s.I):
		return specerr.Errorf(samplesKey, "there are %d values of I and %d of Q", len(s.I), len(s.Q))
	case s.periods() < minOverlap:
		return specerr.Errorf(samplesKey, "%w: %d symbol periods are too few; give at least %d", ErrNoCorrelation, s.periods(), minOverlap)
	case slices.ContainsFunc(s.I, notFinite) || slices.ContainsFunc(s.Q, notFinite):
		return specerr.Errorf(samplesKey, "a sample is not a finite number")
	}
	return nil
}

// align returns nil if the pattern is not there.
func align(s Samples, p Pattern) (*Alignment, error) {
	readings, err := p.readings(s)
	if err != nil || len(readings) == 0 {
		return nil, err
	}
	searches := []search{fromSamples(0.5), fromSymbols}
	if s.periods() > probeLength {
		searches = append(searches, fromSamples(0), fromSamples(1))
	}
	levels := p.Signal.Levels()
	for _, find := range searches {
		var best match
		for _, r := range readings {
			for phase := range s.perSymbol() {
				index, strength := find(s.lane(phase), levelsOf(r.symbols, levels))
				if strength > best.strength*preference {
					best = match{r, phase, index, strength}
				}
			}
		}
		if best.strength == 0 {
			continue
		}
		if a := best.confirm(s.lane(best.phase), p.Signal, len(readings)); a != nil {
			return a, nil
		}
	}
	return nil, nil
}

// confirm finds how far the match reaches, and returns nil if chance explains it.
func (m match) confirm(y series, sig signal.Signal, readings int) *Alignment {
	if m.period == 0 {
		// The stretch of a long PRBS was decoded from the middle of the recording.
		expected := (len(m.symbols) - y.length) / 2
		m.index = expected + modulo(m.index-expected+len(m.symbols)/2, len(m.symbols)) - len(m.symbols)/2
	}
	next := m.from(m.index)
	symbols := take(next, y.length)
	x := levelsOf(symbols, sig.Levels())
	start, end := m.extent(y, x)
	if end-start < minOverlap {
		return nil
	}
	offsets := float64(readings * len(m.symbols))
	if 2*(end-start) < y.length {
		offsets *= float64(y.length)
	}
	gain, ok := significant(y, x, start, end, m.period, offsets)
	if !ok {
		return nil
	}
	a := &Alignment{
		Signal: sig, Start: start, Symbols: symbols[start:end], Origin: start,
		Gain: gain, Reading: strings.Join(m.how, ", "), next: next,
	}
	m.describe(a, end == y.length)
	return a
}

// describe sets the origin, the period and what follows the recording.
func (m match) describe(a *Alignment, open bool) {
	endless := !m.framed
	if m.period > 0 {
		first := modulo(m.index+a.Start, m.period)
		a.Origin, a.left = a.Start-first, m.period-first-len(a.Symbols)
		if a.left < 0 {
			a.Origin, a.Period, endless = a.Start+modulo(-first, m.period), m.period, true
		}
	}
	switch {
	case !open:
		a.left = 0
	case endless:
		a.left = math.MaxInt
	}
}
