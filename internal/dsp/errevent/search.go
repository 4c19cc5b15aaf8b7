package errevent

import (
	"math"
)

const (
	// maxEventLength bounds the search on channels with a null, whose events
	// never end. The data allows a pam4 event that long once in 10⁶ symbols.
	maxEventLength = 48
	// searchRange is how many nats below the best a whole length must lie for
	// the search to stop. Short events are always tried, since a prefix can
	// be far less likely than the event that it starts.
	searchRange     = 14
	minSearchLength = 10
	// shortlist is the events evaluated exactly for each one that is asked for.
	shortlist = 3
	// alwaysKept is how many of the shortest events are evaluated whatever their score.
	alwaysKept = 12
)

// collect runs the beam and returns the closed events of highest score, best
// first. It stops once a whole length scores more than slack below the best.
func (b *beam) collect(count int, slack func(best float64) float64) []prefix {
	var found []prefix
	best := math.Inf(-1)
	for length := 1; length <= maxEventLength && b.grow(); length++ {
		for _, p := range b.prefixes {
			if p.quiet == 0 {
				found = append(found, p)
			}
		}
		top := b.prefixes[0].score
		if best = max(best, top); length >= minSearchLength && top < best-slack(best) {
			break
		}
	}
	var leading []prefix
	for rank, i := range highest(len(found), len(found), func(i int) float64 { return found[i].score }) {
		if rank < count || i < alwaysKept {
			leading = append(leading, found[i])
		}
	}
	return leading
}

// Search returns up to count events that make the most errors, largest first.
func (v *View) Search(count int) []Event {
	b := v.newBeam(maxEventLength, func(p prefix) float64 { return p.without(p.lost) })
	var events []Event
	for _, p := range b.collect(shortlist*count, func(float64) float64 { return searchRange }) {
		events = append(events, v.link.Alphabet.event(p.differences))
	}
	return v.Sum(events).Leading(count, 0).Events
}

// minEvents are kept however small their share: at a high SNR a slight change
// to the receiver can put any of them in the lead.
const minEvents = 8

// Leading returns up to count of the largest terms, largest first, without the
// smallest that together have a share below ignore.
func (s Sum) Leading(count int, ignore float64) Sum {
	logs := s.logTerms(1)
	shares, _ := normalize(logs)
	var kept Sum
	left := 1.0
	for _, i := range highest(len(logs), count, func(i int) float64 { return coarse(logs[i]) }) {
		kept.Events, kept.Gaps = append(kept.Events, s.Events[i]), append(kept.Gaps, s.Gaps[i])
		if left -= shares[i]; ignore > 0 && left < ignore && len(kept.Events) >= minEvents {
			break
		}
	}
	return kept
}

// sameDistance is the relative difference, 0.004 dB, within which two events
// count as equally close.
const sameDistance = 1e-3

// Closest returns the shortest of the events of least mean gap, however rarely
// the data allows them, and how many such events the search met.
func (v *View) Closest() (Event, int) {
	b := v.newBeam(maxEventLength, func(p prefix) float64 { return -p.mean })
	found := b.collect(maxEventLength*beamWidth, func(best float64) float64 { return -2 * best })
	closest, count := found[0], 0
	for _, p := range found {
		if p.mean <= found[0].mean+sameDistance*math.Abs(found[0].mean) {
			if count++; len(p.differences) < len(closest.differences) {
				closest = p
			}
		}
	}
	return v.link.Alphabet.event(closest.differences), max(count, 1)
}
