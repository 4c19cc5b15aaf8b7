// Package errcount counts the errors in a stream of decisions, given the pattern
// that was sent but not where it starts.
package errcount

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/cse-gen/cse-gen/design/capture"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

const (
	// window is the decisions that are held while the pattern is looked for.
	window = 1 << 20
	// tooShort is a number of symbols below which correlation may find nothing.
	tooShort = 128
	// lateErrors is how many places of errors are kept, which is more than a channel has taps.
	lateErrors = 1 << 13
)

// Result is a count of errors.
type Result struct {
	Errors, Symbols int64
	// Start is the index of the first decision that was compared.
	Start int64
	// Notes are whole sentences.
	Notes []string
}

func (r Result) String() string {
	noun := "errors"
	if r.Errors == 1 {
		noun = "error"
	}
	rate := fmt.Sprintf("rate %.3g", float64(r.Errors)/float64(r.Symbols))
	if r.Errors == 0 {
		rate = fmt.Sprintf("rate below %.2g at 95%% confidence", min(3/float64(r.Symbols), 1))
	}
	return fmt.Sprintf("%d %s in %d symbols (%s), from decision %d", r.Errors, noun, r.Symbols, rate, r.Start)
}

// Counter takes decisions in pieces of any size, in bounded memory.
type Counter struct {
	pattern capture.Pattern
	held    []uint8
	seen    int64
	err     error

	found *capture.Alignment
	// expected maps a sent symbol to the decision that is right for it.
	expected []uint8
	result   Result
	// wrong has the places of the last errors, the earliest first.
	wrong []int64
}

// NewCounter returns a Counter for decisions among the symbols of sig.
func NewCounter(p capture.Pattern, sig signal.Signal) *Counter {
	p.Signal = sig
	return &Counter{pattern: p}
}

// Add takes the next decisions.
func (c *Counter) Add(decisions []uint8) {
	for _, decision := range decisions {
		c.seen++
		if c.found != nil {
			if sent, ok := c.found.Next(); ok {
				c.compare(c.seen-1, decision, sent)
				continue
			}
			c.found = nil
		}
		if c.held = append(c.held, decision); len(c.held) == window {
			// The second half stays, so that a pattern that starts late in it is whole.
			if c.search(); c.found == nil {
				c.held = append(c.held[:0], c.held[window/2:]...)
			}
		}
	}
}

func (c *Counter) compare(place int64, decision, sent uint8) {
	if c.result.Symbols++; decision != c.expected[sent] {
		c.result.Errors++
		c.wrong = append(c.wrong[max(len(c.wrong)-lateErrors, 0):], place)
	}
}

// AmongLast returns the errors in the last so many decisions. It follows Result.
func (c *Counter) AmongLast(decisions int) int {
	first, _ := slices.BinarySearch(c.wrong, c.seen-int64(decisions))
	return len(c.wrong) - first
}

func (c *Counter) search() {
	if c.err != nil && !errors.Is(c.err, capture.ErrNoCorrelation) {
		return
	}
	levels := c.pattern.Signal.Levels()
	var s capture.Samples
	for _, decision := range c.held {
		if s.I = append(s.I, float32(real(levels[decision]))); c.pattern.Signal.Complex() {
			s.Q = append(s.Q, float32(imag(levels[decision])))
		}
	}
	a, err := capture.Align(s, c.pattern)
	if c.err = err; err != nil {
		return
	}
	if a.Reading != "" {
		c.note("%s", ReadingNote(c.pattern, a))
	}
	if a.Period > 0 {
		c.note("The pattern repeats every %d symbols.", a.Period)
	}
	c.count(a)
}

// ReadingNote says in a sentence how an Alignment with a Reading took the pattern.
func ReadingNote(p capture.Pattern, a *capture.Alignment) string {
	if len(p.Symbols) > 0 {
		return fmt.Sprintf("Symbols were read in %s.", a.Reading)
	}
	return fmt.Sprintf("Bits were read in %s.", a.Reading)
}

func (c *Counter) count(a *capture.Alignment) {
	start := c.seen - int64(len(c.held)-a.Start)
	if c.found = a; c.result.Symbols == 0 {
		c.result.Start = start
	}
	c.undoTurn(a.Gain)
	for n, sent := range a.Symbols {
		c.compare(start+int64(n), c.held[a.Start+n], sent)
	}
	c.held = nil
}

// undoTurn sets expected for the symmetry of the alphabet that is nearest to gain.
func (c *Counter) undoTurn(gain complex128) {
	sig := c.pattern.Signal
	symmetry := 2.0
	if sig == signal.PSK8 {
		symmetry = 8
	} else if sig.Complex() {
		symmetry = 4
	}
	turns := math.Round(cmplx.Phase(gain)/(2*math.Pi)*symmetry) / symmetry
	levels := sig.Levels()
	c.expected = nil
	for _, level := range levels {
		turned := level * cmplx.Rect(1, 2*math.Pi*turns)
		c.expected = append(c.expected, uint8(slices.IndexFunc(levels, func(v complex128) bool { return cmplx.Abs(v-turned) < 1e-6 })))
	}
	if math.Abs(turns) == 0.5 {
		c.note("The decisions are inverted; errors were counted with that undone.")
	} else if turns != 0 {
		c.note("The decisions are turned by %.0f degrees; errors were counted with that undone.", 360*turns)
	}
}

func (c *Counter) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(c.result.Notes, note) {
		c.result.Notes = append(c.result.Notes, note)
	}
}

// Result ends the stream. It fails if the pattern was not found.
func (c *Counter) Result() (Result, error) {
	if c.seen == 0 {
		return Result{}, errors.New("there are no decisions to compare")
	}
	if c.found == nil {
		c.search()
	}
	if short := min(int64(len(c.pattern.Symbols)), c.seen); c.result.Symbols == 0 && short > 0 && short < tooShort && c.seen < 2*tooShort {
		c.note("There are too few symbols to find an offset, so they were compared from the first.")
		c.count(&capture.Alignment{Symbols: c.pattern.Symbols[:short], Gain: 1})
	}
	if c.result.Symbols == 0 {
		if errors.Is(c.err, capture.ErrNoCorrelation) {
			return Result{}, fmt.Errorf("the %d decisions do not correlate with the symbols at any offset; check that the files belong together, and the sample format", c.seen)
		}
		if keyErr := new(specerr.Error); errors.As(c.err, &keyErr) {
			return Result{}, keyErr.Err
		}
		return Result{}, c.err
	}
	if outside := c.seen - c.result.Symbols; outside > 0 {
		c.note("%d decisions lie outside the pattern and were not compared.", outside)
	}
	return c.result, nil
}
