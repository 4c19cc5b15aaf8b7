package errevent

import (
	"slices"
	"strings"
)

// WithClasses returns the link as a trellis of those classes meets it, which
// takes older symbols from its survivors. Nil classes, and those that hold all
// of a target of that length, are the full trellis.
//
// An event then ends as soon as the rival and the sent path name the same
// classes, so it has only the part of its distance that it has gathered by then.
// Its sum counts the first errors, and not the burst that may follow.
func (l Link) WithClasses(classes [][]int, targetLength int) Link {
	memory, symbols := targetLength-1, l.Alphabet.Signal.Size()
	if l.apart = nil; classes == nil || memory == 0 || len(classes) >= memory && slices.Max(classes[memory-1]) == symbols-1 {
		return l
	}
	l.apart = make([]int, len(l.Alphabet.differences))
	for i, d := range l.Alphabet.differences {
		// Set partitioning treats all pairs with one difference alike.
		sent := d.sent[0]
		for _, partition := range classes {
			if partition[sent] != partition[d.rivals[sent]] {
				l.apart[i]++
			}
		}
	}
	return l
}

// Feedback reports whether the link has classes.
func (l Link) Feedback() bool { return l.apart != nil }

// stillApart returns for how many more steps two paths stay in different states
// after a difference, given that number one step before.
func (v *View) stillApart(before int, difference byte) int {
	switch {
	case v.link.apart != nil:
		return max(before-1, min(v.link.apart[difference], v.memory()))
	case difference != 0:
		return v.memory()
	}
	return max(before-1, 0)
}

// ages returns how many symbols a state says something about.
func (v *View) ages() int {
	if v.link.apart == nil {
		return v.memory()
	}
	return min(slices.Max(v.link.apart), v.memory())
}

// closed returns the event up to the step at which its paths first merge, and
// the number of steps that this takes. Only an event of another trellis is cut.
func (v *View) closed(e Event) (Event, int) {
	if v.link.apart == nil {
		return e, len(e.Errors) + v.memory()
	}
	steps := v.stepsToMerge(e)
	if steps < len(e.differences) {
		e = v.link.Alphabet.event(e.differences[:steps])
	}
	return e, steps
}

func (v *View) stepsToMerge(e Event) int {
	apart := 0
	for i := range len(e.differences) {
		if apart = v.stillApart(apart, e.differences[i]); apart == 0 {
			return i + 1
		}
	}
	return len(e.differences) + apart
}

// pairDistance is the share of its two parts' distances from which an event
// seldom happens unless one of them does.
const pairDistance = 0.95

// WithoutPairs drops the events of v that a smaller trellis sees as two in a row,
// unless the two together are clearly closer than apart. A sum counts their errors
// a second time, and the smaller trellis's sum does not.
func (v *View) WithoutPairs(events []Event, smaller *View) []Event {
	distance := func(differences string) float64 {
		return v.Gap(v.link.Alphabet.event(strings.Trim(differences, "\x00"))).Mean
	}
	return slices.DeleteFunc(slices.Clone(events), func(e Event) bool {
		cut := smaller.stepsToMerge(e)
		return cut < len(e.differences) && v.Gap(e).Mean >= pairDistance*(distance(e.differences[:cut])+distance(e.differences[cut:]))
	})
}
