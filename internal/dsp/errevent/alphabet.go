package errevent

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// sameSymbol is how near two points must be to count as one.
const sameSymbol = 1e-9

// A difference is one value of rival − sent, with the sent symbols that allow it.
type difference struct {
	value complex128
	// logChance is the log of the share of symbols that allow it.
	logChance float64
	// middles are those symbols plus value/2. Their mean is 0.
	middles []complex128
	// sent lists those symbols, and rivals[a] is what symbol a is mistaken for, or −1.
	sent   []uint8
	rivals []int
	// power and square are E|m|² and E[m²] over the middles.
	power  float64
	square complex128
	// leads marks one difference of each set that the alphabet's rotations map onto each other.
	leads bool
}

// Alphabet lists the ways in which one symbol can be mistaken.
type Alphabet struct {
	Signal signal.Signal
	// Distance is the least distance between two symbols.
	Distance float64
	// differences[0] is no error; the rest ascend in size.
	differences []difference
	// turns counts the rotations that map the alphabet onto itself.
	turns int
	// cancels is nil without precoding; see cancellations.
	cancels [][]float64
}

func newAlphabet(s signal.Signal, precoding bool) *Alphabet {
	a := &Alphabet{Signal: s, turns: 2}
	switch s {
	case signal.QPSK, signal.QAM16:
		a.turns = 4
	case signal.PSK8:
		a.turns = 8
	}
	levels := s.Levels()
	for from, sent := range levels {
		for to, rival := range levels {
			i := a.find(rival - sent)
			if i < 0 {
				i = len(a.differences)
				a.differences = append(a.differences, difference{value: rival - sent, rivals: slices.Repeat([]int{-1}, len(levels))})
			}
			d := &a.differences[i]
			d.middles, d.sent, d.rivals[from] = append(d.middles, (sent+rival)/2), append(d.sent, uint8(from)), to
		}
	}
	slices.SortStableFunc(a.differences, func(x, y difference) int {
		return int(math.Round((cmplx.Abs(x.value) - cmplx.Abs(y.value)) * 1e6))
	})
	for i := range a.differences {
		s := &a.differences[i]
		count := float64(len(s.middles))
		s.logChance = math.Log(count / float64(len(levels)))
		for _, m := range s.middles {
			s.power += cvec.Power(m) / count
			s.square += cvec.Times(1/count, m*m)
		}
		angle := cmplx.Phase(s.value) + sameSymbol
		s.leads = i > 0 && angle > 0 && angle < 2*math.Pi/float64(a.turns)
	}
	if a.Distance = cmplx.Abs(a.differences[1].value); precoding {
		a.cancels = a.cancellations()
	}
	return a
}

func (a *Alphabet) find(value complex128) int {
	return slices.IndexFunc(a.differences, func(s difference) bool { return cmplx.Abs(s.value-value) < sameSymbol })
}

// Event is a rival less the sent sequence. It stands for all its rotations.
type Event struct {
	// Errors starts with a wrong symbol.
	Errors []complex128
	// differences holds an index into Alphabet.differences for each of Errors.
	differences string
	// Wrong is the number of wrong outputs that it leaves, on average.
	Wrong float64
	// logWeight is the log of rotations × Wrong × the chance that the
	// data allows the event.
	logWeight float64
}

func (a *Alphabet) event(differences string) Event {
	e := Event{differences: differences, Errors: make([]complex128, len(differences))}
	for i := range len(differences) {
		e.Errors[i] = a.differences[differences[i]].value
		e.logWeight += a.differences[differences[i]].logChance
	}
	if e.Wrong = wrongOnLine(differences); a.cancels != nil {
		e.Wrong = a.wrongData(differences)
	}
	e.logWeight += math.Log(float64(a.turns) * e.Wrong)
	return e
}

func wrongOnLine(differences string) float64 {
	return float64(len(differences) - strings.Count(differences, "\x00"))
}

// SingleError returns the event of one symbol mistaken for its neighbour.
func (a *Alphabet) SingleError() Event { return a.event("\x01") }

// differenceAt returns the difference of e at time i, which may lie outside the event.
func (a *Alphabet) differenceAt(e Event, i int) *difference {
	if i < 0 || i >= len(e.differences) {
		return &a.differences[0]
	}
	return &a.differences[e.differences[i]]
}

// Freedom returns the variance of the sent symbol at time i, given the event.
func (a *Alphabet) Freedom(e Event, i int) float64 { return a.differenceAt(e, i).power }

// Pattern returns the event in units of Distance, without rounding residue.
func (a *Alphabet) Pattern(e Event) []complex128 {
	tidy := func(v float64) float64 { return math.Round(v/a.Distance*1e9)/1e9 + 0 }
	pattern := make([]complex128, len(e.Errors))
	for i, v := range e.Errors {
		pattern[i] = complex(tidy(real(v)), tidy(imag(v)))
	}
	return pattern
}

// Union returns the events of both lists, once each.
func Union(events, more []Event) []Event {
	events = slices.Clone(events)
	for _, e := range more {
		if !slices.ContainsFunc(events, func(known Event) bool { return known.differences == e.differences }) {
			events = append(events, e)
		}
	}
	return events
}
