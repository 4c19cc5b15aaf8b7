package capture_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/cse-gen/cse-gen/design/capture"
	"github.com/cse-gen/cse-gen/design/signal"
)

func precode(data []uint8, size, state uint8) (line []uint8) {
	for _, symbol := range data {
		state = (symbol + size - state) % size
		line = append(line, state)
	}
	return line
}

func TestAlignFindsPrecodedData(t *testing.T) {
	// Gray labels with the first bit highest.
	var prbs9 []uint8
	for pair := range slices.Chunk(register(6000, 5, 9), 2) {
		prbs9 = append(prbs9, 2*pair[0]+pair[0]^pair[1])
	}
	data, ternary := random(5, 4, 3000), random(6, 3, 3000)
	for state := range uint8(4) {
		for name, c := range map[string]struct {
			pattern  capture.Pattern
			line     []uint8
			precoded bool
		}{
			"once":           {capture.Pattern{Symbols: data}, precode(data, 4, state), true},
			"a part":         {capture.Pattern{Symbols: data}, precode(data, 4, state)[501:], true},
			"running on":     {capture.Pattern{Symbols: data[:500]}, precode(slices.Repeat(data[:500], 6), 4, state), true},
			"an odd period":  {capture.Pattern{Symbols: data[:501]}, precode(slices.Repeat(data[:501], 6), 4, state), true},
			"replayed":       {capture.Pattern{Symbols: data[:500]}, slices.Repeat(precode(data[:500], 4, state), 6), true},
			"pam3":           {capture.Pattern{Signal: signal.PAM3, Symbols: ternary}, precode(ternary, 3, state%3), true},
			"prbs":           {capture.Pattern{PRBS: 9}, precode(prbs9, 4, state), true},
			"a plain prbs":   {capture.Pattern{PRBS: 9}, prbs9, false},
			"the line given": {capture.Pattern{Symbols: data}, data, false},
		} {
			t.Run(fmt.Sprint(name, state), func(t *testing.T) {
				if c.pattern.Precoding = true; c.pattern.Signal == "" {
					c.pattern.Signal = signal.PAM4
				}
				a, err := capture.Align(link{taps: []complex128{1, 0.6}, sigma: 0.1}.send(c.pattern.Signal, c.line), c.pattern)
				if err != nil {
					t.Fatal(err)
				}
				if a.Precoded != c.precoded || a.Start > 2 || len(a.Symbols) < len(c.line)-4 || !slices.Equal(a.Symbols, c.line[a.Start:][:len(a.Symbols)]) {
					t.Errorf("%d symbols from %d, precoded %t, read in %q", len(a.Symbols), a.Start, a.Precoded, a.Reading)
				}
			})
		}
	}
}

func TestAlignFindsALongPRBSBehindAPrecoder(t *testing.T) {
	var data []uint8
	for pair := range slices.Chunk(register(100_000, 28, 31), 2) {
		data = append(data, 2*pair[0]+pair[0]^pair[1])
	}
	line := precode(data, 4, 3)
	a, err := capture.Align(link{taps: []complex128{0.2, 1, 0.6}, sigma: 0.1}.send(signal.PAM4, line), capture.Pattern{Signal: signal.PAM4, PRBS: 31, Precoding: true})
	if err != nil {
		t.Fatal(err)
	}
	if !a.Precoded || len(a.Symbols) < len(line)-4 || !slices.Equal(a.Symbols[1:], line[a.Start:][:len(a.Symbols)-1]) {
		t.Errorf("%d symbols from %d, precoded %t, read in %q", len(a.Symbols), a.Start, a.Precoded, a.Reading)
	}
}
