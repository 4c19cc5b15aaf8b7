package capture

import (
	"bytes"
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

// sequence is one way to take a Pattern as labels, one for each symbol.
type sequence struct {
	// labels is one period or, for a long PRBS, the stretch that was decoded
	// from the samples of period decodedAt on.
	labels    []uint8
	decodedAt int
	// from returns the sequence from any index of labels on, without end.
	from func(index int) func() uint8
	// period is 0 where it is longer than any recording.
	period int
	// framed is set where the sequence has a first and a last symbol.
	framed    bool
	preambles preambles
	how       []string
}

func (p Pattern) sequences(s Samples) ([]sequence, error) {
	size, width := p.Signal.Size(), p.Signal.Bits()
	past := func(limit int) func(uint8) bool { return func(v uint8) bool { return int(v) >= limit } }
	switch {
	case size == 0:
		return nil, specerr.Errorf("signal", "%q is not known; give one of %v", p.Signal, signal.All())
	case slices.ContainsFunc(p.Symbols, past(size)), slices.ContainsFunc(p.Bits, past(2)):
		return nil, specerr.Errorf(symbolsKey, "bits must be 0 or 1, and indices of %s from 0 to %d", p.Signal, size-1)
	case len(p.Symbols) > 0:
		return []sequence{listed(p.Symbols)}, nil
	case width == 0 && (p.PRBS != 0 || len(p.Bits) > 0):
		return nil, specerr.Errorf(symbolsKey, "%s has no bit labels; give a file of its indices or levels", p.Signal)
	case p.PRBS != 0:
		return p.prbsSequences(s)
	case len(p.Bits) < max(width, 1):
		return nil, specerr.Errorf(symbolsKey, "there are no symbols")
	}
	return []sequence{listed(take(grouped(cycle(p.Bits, 0), width), len(p.Bits)/width))}, nil
}

func listed(labels []uint8) sequence {
	period := shortestPeriod(labels)
	return sequence{
		labels: labels[:period], period: period, framed: period == len(labels), preambles: findPreambles(labels[:period]),
		from: func(index int) func() uint8 { return cycle(labels[:period], index) },
	}
}

// shortestPeriod returns that of a list that holds it at least twice, and else
// the length. By the theorem of Fine and Wilf, it can only be the distance at
// which the list's first half first recurs.
func shortestPeriod(v []uint8) int {
	period := 1 + bytes.Index(v[1:], v[:len(v)-len(v)/2])
	if period > 0 && bytes.HasPrefix(v, v[period:]) {
		return period
	}
	return len(v)
}

func (p Pattern) prbsSequences(s Samples) ([]sequence, error) {
	forward, width := prbs.Standard(p.PRBS), p.Signal.Bits()
	switch {
	case forward == nil:
		return nil, specerr.Errorf(symbolsKey, "prbs%d is not offered; the orders are %v", p.PRBS, prbs.Orders())
	case p.PRBS > maxListedOrder && width == 3:
		return nil, specerr.Errorf(symbolsKey, "prbs%d cannot be found in %s, with three bits a symbol; give a file of the symbols, or send prbs%d or shorter", p.PRBS, p.Signal, maxListedOrder)
	}
	if p.PRBS <= maxListedOrder {
		fromOnes := func(polynomial prbs.Polynomial) []prbs.Generator {
			return []prbs.Generator{polynomial.From(1<<p.PRBS - 1)}
		}
		return bothWays(forward, width, sequence{period: forward.Period()}, forward.Period(), fromOnes), nil
	}
	// The middle of the recording comes first. Its ends serve where a preamble or silence reaches that far.
	whole, half := min(s.periods(), recoveryLength), min(s.periods()/2, recoveryLength)
	for _, part := range []stretch{{(s.periods() - whole) / 2, (s.periods() + whole) / 2}, {s.periods() - half, s.periods()}, {0, half}} {
		decoded := func(polynomial prbs.Polynomial) []prbs.Generator { return recoverStarts(polynomial, s, part, width) }
		if all := bothWays(forward, width, sequence{decodedAt: part.from}, part.length(), decoded); all != nil {
			return all, nil
		}
	}
	return nil, nil
}

// bothWays completes a sequence with so many labels from each start of a
// polynomial and of its reciprocal.
func bothWays(forward prbs.Polynomial, width int, q sequence, length int, starts func(prbs.Polynomial) []prbs.Generator) (all []sequence) {
	for _, polynomial := range []prbs.Polynomial{forward, forward.Reciprocal()} {
		for _, start := range starts(polynomial) {
			q.from = func(index int) func() uint8 { return grouped(seek(start, index*width%polynomial.Period()), width) }
			q.labels = take(q.from(0), length)
			all = append(all, q)
		}
		q.how = []string{"the reciprocal polynomial"}
	}
	return all
}

// recoverStarts decodes the bit that sets the sign of the symbols in a part of
// the recording, and returns a generator for each place that it may have in
// its symbol.
func recoverStarts(polynomial prbs.Polynomial, s Samples, part stretch, width int) []prbs.Generator {
	for phase := range s.perSymbol() {
		g, ok := polynomial.Recover(s.lane(phase).window(part.from, part.length()), width)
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

// grouped joins bits into labels, the first bit lowest.
func grouped(nextBit func() uint8, width int) func() uint8 {
	if width == 1 {
		return nextBit
	}
	return func() (label uint8) {
		for k := range width {
			label |= nextBit() << k
		}
		return label
	}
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
