package errevent

import "slices"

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
	apart := 0
	for i := range len(e.differences) {
		if apart = v.stillApart(apart, e.differences[i]); apart == 0 && i+1 < len(e.differences) {
			return v.link.Alphabet.event(e.differences[:i+1]), i + 1
		}
	}
	return e, len(e.Errors) + apart
}
