package capture

import (
	"slices"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/prbs"
)

const (
	symbolsKey = "channel.capture.symbols"
	samplesKey = "channel.capture.samples"
	// maxListedOrder is the longest PRBS whose whole period is searched.
	maxListedOrder = 15
	// recoveryLength is the samples from which the state of a longer one is decoded.
	recoveryLength = 1 << 15
)

// reading is one way to take a Pattern as symbols. Instruments differ in how
// they group and code bits, so the samples decide among the readings.
type reading struct {
	// symbols is one period or, for a long PRBS, a stretch of it.
	symbols []uint8
	// from returns the sequence from any index of symbols on, without end.
	from func(index int) func() uint8
	// period is 0 where it is longer than any recording.
	period int
	// framed is set where the sequence has a first and a last symbol.
	framed bool
	how    []string
}

func (p Pattern) readings(s Samples) ([]reading, error) {
	size, width := p.Signal.Size(), p.Signal.Bits()
	past := func(limit int) func(uint8) bool { return func(v uint8) bool { return int(v) >= limit } }
	switch {
	case size == 0:
		return nil, specerr.Errorf("signal", "%q is not known; give one of %v", p.Signal, signal.All())
	case slices.ContainsFunc(p.Symbols, past(size)), slices.ContainsFunc(p.Bits, past(2)):
		return nil, specerr.Errorf(symbolsKey, "bits must be 0 or 1, and indices of %s from 0 to %d", p.Signal, size-1)
	case len(p.Symbols) > 0:
		return []reading{listed(p.Symbols, nil)}, nil
	case width == 0 && (p.PRBS != 0 || len(p.Bits) > 0):
		return nil, specerr.Errorf(symbolsKey, "%s has no bit labels; give a file of its indices or levels", p.Signal)
	case p.PRBS != 0:
		return p.prbsReadings(s)
	case len(p.Bits) < max(width, 1):
		return nil, specerr.Errorf(symbolsKey, "there are no symbols")
	}
	var all []reading
	for _, c := range codings(p.Signal, false) {
		symbols := take(c.symbols(cycle(p.Bits, 0)), len(p.Bits)/width)
		all = append(all, listed(symbols, c.how))
	}
	return all, nil
}

func listed(symbols []uint8, how []string) reading {
	period := shortestPeriod(symbols)
	return reading{
		symbols: symbols[:period], period: period, framed: period == len(symbols), how: how,
		from: func(index int) func() uint8 { return cycle(symbols[:period], index) },
	}
}

// shortestPeriod returns that of a list that holds it at least twice, and else
// the length. It uses the longest prefix that is also a suffix.
func shortestPeriod(v []uint8) int {
	border := make([]int32, len(v))
	for i, k := 1, int32(0); i < len(v); i++ {
		for k > 0 && v[i] != v[k] {
			k = border[k-1]
		}
		if v[i] == v[k] {
			k++
		}
		border[i] = k
	}
	if period := len(v) - int(border[len(v)-1]); 2*period <= len(v) {
		return period
	}
	return len(v)
}

func (p Pattern) prbsReadings(s Samples) ([]reading, error) {
	forward, width := prbs.Standard(p.PRBS), p.Signal.Bits()
	switch {
	case forward == nil:
		return nil, specerr.Errorf(symbolsKey, "prbs%d is not offered; the orders are %v", p.PRBS, prbs.Orders())
	case p.PRBS > maxListedOrder && width == 3:
		return nil, specerr.Errorf(symbolsKey, "prbs%d cannot be found in %s, with three bits a symbol; give a file of the symbols, or send prbs%d or shorter", p.PRBS, p.Signal, maxListedOrder)
	}
	var all []reading
	for i, polynomial := range []prbs.Polynomial{forward, forward.Reciprocal()} {
		starts, period := []prbs.Generator{polynomial.From(1<<p.PRBS - 1)}, polynomial.Period()
		length := period
		if p.PRBS > maxListedOrder {
			starts, period, length = recoverStarts(polynomial, s, width), 0, min(s.periods(), recoveryLength)
		}
		for _, c := range codings(p.Signal, width > 1) {
			if i > 0 {
				c.how = append(c.how, "the reciprocal polynomial")
			}
			for _, start := range starts {
				from := func(index int) func() uint8 { return c.symbols(seek(start, index*width)) }
				all = append(all, reading{symbols: take(from(0), length), from: from, period: period, how: c.how})
			}
		}
	}
	return all, nil
}

// recoverStarts decodes the bit that sets the sign of the symbols in the middle
// of the recording, and returns a generator for each place that it may have in
// its symbol.
func recoverStarts(polynomial prbs.Polynomial, s Samples, width int) []prbs.Generator {
	length := min(s.periods(), recoveryLength)
	for phase := range s.perSymbol() {
		g, ok := polynomial.Recover(s.lane(phase).window((s.periods()-length)/2, length), width)
		if !ok {
			continue
		}
		var starts []prbs.Generator
		for range width {
			starts = append(starts, g)
			g.Rewind(1)
		}
		return starts
	}
	return nil
}

func seek(g prbs.Generator, bits int) func() uint8 {
	g.Rewind(-bits)
	for range bits {
		g.Next()
	}
	return g.Next
}

func cycle(v []uint8, index int) func() uint8 {
	index = modulo(index, len(v))
	return func() uint8 {
		if index == len(v) {
			index = 0
		}
		index++
		return v[index-1]
	}
}

func modulo(a, n int) int { return (a%n + n) % n }

func take(next func() uint8, count int) []uint8 {
	out := make([]uint8, count)
	for n := range out {
		out[n] = next()
	}
	return out
}
