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
	// Reading says in words how the pattern was taken as symbols. It is empty
	// for indices that stand as they are, and for one bit a symbol.
	Reading string
	// Precoded is set where Symbols are what a precoder made of the pattern.
	Precoded bool

	// from returns the symbols from any period on, without end.
	from func(period int) func() uint8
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

// Extend returns so many symbols from a period on, which may be negative, as if
// the pattern repeated without end. The Alignment must come from Align.
func (a *Alignment) Extend(period, count int) []uint8 { return take(a.from(period), count) }

// Align finds the pattern in the samples by correlation, whatever their gain,
// polarity, phase and DC level, and whatever the labelling of the symbols.
func Align(s Samples, p Pattern) (*Alignment, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	sequences, err := p.sequences(s)
	if err != nil {
		return nil, err
	}
	usual := p.labellings()
	rounds, precoded := searchRounds(sequences, usual, len(p.Symbols) > 0), []reading(nil)
	if p.Precoding {
		// A wrong state correlates in part, and so does a PRBS with its precoded self, so all share one round.
		precoded = precodedReadings(sequences, usual)
		rounds[0] = slices.Concat(precoded, rounds[0])
	}
	m, found := locate(s, rounds, len(sequences)*len(usual)+len(precoded))
	if found != nil {
		if m.labelling = found.bestLabelling(m.labelling, usual); m.mirrored {
			return nil, specerr.Errorf(samplesKey, "%w; the spectrum is mirrored, so conjugate the samples", ErrMirrored)
		}
		if a := m.alignment(s.lane(m.phase), found); a != nil {
			return a, nil
		}
	}
	return nil, specerr.Errorf(symbolsKey, "%w at any offset; check that they belong together, the sample format and the signal, and that the recording has exactly %d to a symbol", ErrNoCorrelation, s.perSymbol())
}

// locate returns the first confirmed match that fixes the offset, or else the
// first that leaves it ambiguous. The overlap is nil if there is neither.
func locate(s Samples, rounds [][]reading, readings int) (first match, firstFound *overlap) {
	for _, find := range searches(s) {
		for _, round := range rounds {
			m := bestMatch(s, round, find)
			if m.strength == 0 {
				continue
			}
			switch found := confirm(m, s.lane(m.phase), readings); {
			case found == nil:
			case !found.ambiguous:
				return m, found
			case firstFound == nil:
				first, firstFound = m, found
			}
		}
	}
	return first, firstFound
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

// confirm returns the part of the probe's surroundings that holds the pattern,
// or nil if chance explains the match among so many readings.
func confirm(m match, y series, readings int) *overlap {
	length := min(y.length, probeLength)
	from := min(max(m.centre-length/2, 0), y.length-length)
	m.index += from
	near := &overlap{y: y.window(from, length), labels: take(m.from(m.index), length), period: m.period}
	x, levels := make([]complex128, length), m.levels()
	for n, label := range near.labels {
		if !m.inPreamble(n) {
			x[n] = levels[label]
		}
	}
	start, end := m.extent(length, m.tapEvidence(near.y, x))
	for n := start + shortAfter; n < end-shortBefore; n++ {
		if !m.inPreamble(n) {
			near.rows = append(near.rows, n)
		}
	}
	if len(near.rows) < minOverlap-shortBefore-shortAfter {
		return nil
	}
	near.rows = near.rows[max(len(near.rows)-maxRows, 0)/2:][:min(len(near.rows), maxRows)]
	trials := float64(readings * len(m.labels))
	if 2*(end-start) < y.length {
		trials *= float64(y.length)
	}
	if !tapStandsOut(near.y[start:end], x[start:end], m.period, trials) && !near.fitStandsOut(levels, trials) {
		return nil
	}
	near.mean = y.mean(from, length)
	if period := shortestPeriod(near.labels[start:end]); period < end-start {
		near.ambiguous = period < m.period
	}
	return near
}

// alignment follows a confirmed match through the whole recording. It returns
// nil if too little of the pattern is there.
func (m *match) alignment(y series, found *overlap) *Alignment {
	from := func(period int) func() uint8 {
		nextLabel := m.from(m.index + period)
		return func() uint8 { return m.symbol[nextLabel()] }
	}
	next := from(0)
	symbols := take(next, y.length)
	start, end := m.extent(y.length, found.fitEvidence(m.levels(), y, levelsOf(symbols, m.signal.Levels())))
	if end-start < minOverlap {
		return nil
	}
	a := &Alignment{
		Signal: m.signal, Start: start, Symbols: symbols[start:end], Origin: start, Gain: found.gain(m.levels()),
		Reading: strings.Join(slices.Concat(m.labelling.how, m.sequence.how), ", "), Precoded: m.precoded, from: from, next: next,
	}
	m.describe(a, end == y.length)
	return a
}

// describe sets the origin, the period and what follows the recording.
func (m *match) describe(a *Alignment, open bool) {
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
