package errcount

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design/capture"
	"github.com/cse-gen/cse-gen/design/signal"
)

func random(seed uint64, size, count int) []uint8 {
	rng, symbols := rand.New(rand.NewPCG(seed, 0)), make([]uint8, count)
	for n := range symbols {
		symbols[n] = uint8(rng.IntN(size))
	}
	return symbols
}

func mapped(symbols []uint8, table ...uint8) []uint8 {
	out := make([]uint8, len(symbols))
	for n, symbol := range symbols {
		out[n] = table[symbol]
	}
	return out
}

func flipped(symbols []uint8, places ...int) []uint8 {
	out := slices.Clone(symbols)
	for _, n := range places {
		out[n] ^= 1
	}
	return out
}

func TestCounts(t *testing.T) {
	bits, quads, junk := random(1, 2, 5000), random(1, 4, 5000), random(2, 2, window+1000)
	led := slices.Concat(slices.Repeat([]uint8{0, 0, 1, 1}, 2000), bits)
	stream := slices.Repeat(bits, 2*window/5000)
	for name, c := range map[string]struct {
		signal             signal.Signal
		pattern, decisions []uint8
		want               Result
		note               string
	}{
		"errors at both ends": {signal.BPSK, bits, flipped(bits, 0, 1, 2500, 4999), Result{Errors: 4, Symbols: 5000}, ""},
		"late start":          {signal.BPSK, bits, slices.Concat(junk[:3], flipped(bits, 7), junk[:40]), Result{Errors: 1, Symbols: 5000, Start: 3}, "43 decisions lie outside"},
		"early start":         {signal.BPSK, bits, bits[1234:], Result{Symbols: 3766}, ""},
		"a slip counts":       {signal.BPSK, bits, slices.Concat(bits[:4000], mapped(bits[4000:], 1, 0)), Result{Errors: 1000, Symbols: 5000}, ""},
		"inverted":            {signal.PAM4, quads, flipped(mapped(quads, 3, 2, 1, 0), 9), Result{Errors: 1, Symbols: 5000}, "inverted"},
		"turned":              {signal.QPSK, quads, mapped(quads, 1, 2, 3, 0), Result{Symbols: 5000}, "90 degrees"},
		"past the window":     {signal.BPSK, bits, flipped(stream, 5, window-1, window, len(stream)-1), Result{Errors: 4, Symbols: int64(len(stream))}, "repeats every 5000"},
		"in a later window":   {signal.BPSK, bits, slices.Concat(junk, flipped(bits, 1)), Result{Errors: 1, Symbols: 5000, Start: int64(len(junk))}, "outside"},
		"Gray labels":         {signal.PAM4, mapped(quads, 0, 1, 3, 2), flipped(quads, 9), Result{Errors: 1, Symbols: 5000}, "Symbols were read in Gray code"},
		"other labels":        {signal.PAM4, mapped(quads, 2, 3, 0, 1), flipped(quads, 9), Result{Errors: 1, Symbols: 5000}, "are the symbol indices 2 3 0 1"},
		"preamble":            {signal.BPSK, led, slices.Concat(junk[:2], flipped(led, 3, 9000)), Result{Errors: 2, Symbols: 13000, Start: 2}, "outside"},
		"too short":           {signal.BPSK, bits[:10], flipped(bits[:10], 4), Result{Errors: 1, Symbols: 10}, "too few"},
		"clock pattern":       {signal.BPSK, []uint8{0, 0, 1, 1}, flipped(slices.Repeat([]uint8{1, 1, 0, 0}, 100), 50), Result{Errors: 1, Symbols: 400}, "repeats every 4"},
	} {
		counter := NewCounter(capture.Pattern{Symbols: c.pattern}, c.signal)
		for piece := range slices.Chunk(c.decisions, 999) {
			counter.Add(piece)
		}
		got, err := counter.Result()
		notes := strings.Join(got.Notes, " ")
		if err != nil || got.String() != c.want.String() || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s: got %v, %q, %v; want %v, %q", name, got, notes, err, c.want, c.note)
		}
	}
}

func TestUnrelatedSymbolsAreAnError(t *testing.T) {
	for _, c := range []struct{ pattern, decisions int }{{5000, 10000}, {5000, 5000}, {127, 5000}} {
		counter := NewCounter(capture.Pattern{Symbols: random(1, 2, c.pattern)}, signal.BPSK)
		counter.Add(random(2, 2, c.decisions))
		if got, err := counter.Result(); err == nil || !strings.Contains(err.Error(), "do not correlate") {
			t.Errorf("got %v, %v", got, err)
		}
	}
}

func TestErrorsAmongTheLastDecisions(t *testing.T) {
	bits := random(1, 2, 5000)
	c := NewCounter(capture.Pattern{Symbols: bits}, signal.BPSK)
	c.Add(slices.Concat(random(2, 2, 7), flipped(bits, 9, 4996, 4997, 4999)))
	if _, err := c.Result(); err != nil {
		t.Fatal(err)
	}
	for decisions, want := range []int{0, 1, 1, 2, 3, 3} {
		if got := c.AmongLast(decisions); got != want {
			t.Errorf("%d errors among the last %d decisions, want %d", got, decisions, want)
		}
	}
}
