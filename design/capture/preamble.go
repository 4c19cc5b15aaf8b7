package capture

import (
	"bytes"
	"slices"
)

// A preamble is a stretch in which x[n] = x[n − p] holds minRepeats times in a
// row, for a period p of at most maxPreamblePeriod. No PRBS up to order 31 has one.
const (
	maxPreamblePeriod = 64
	minRepeats        = 48
)

// stretch is the positions from one up to, but not including, another.
type stretch struct{ from, to int }

func (s stretch) length() int { return s.to - s.from }

// preambles are the periodic stretches of a sequence, in order, wherever they
// lie. They match at many offsets and have power at few frequencies, so they
// show neither the offset nor the channel.
type preambles []stretch

// findPreambles returns none for a sequence that has next to nothing else.
func findPreambles(x []uint8) (found preambles) {
	// Any minRepeats positions in a row hold a whole block.
	const block = minRepeats / 2
	for n := block; n+block <= len(x); n += block {
		earlier := x[max(n-maxPreamblePeriod, 0) : n+block-1]
		at := bytes.LastIndex(earlier, x[n:n+block])
		if at < 0 {
			continue
		}
		period, s := len(earlier)-block+1-at, stretch{n, n + block}
		for s.from > period && x[s.from-1] == x[s.from-1-period] {
			s.from--
		}
		for s.to < len(x) && x[s.to] == x[s.to-period] {
			s.to++
		}
		if s.length() < minRepeats {
			continue
		}
		s.from, n = s.from-period, s.to-block
		for len(found) > 0 && found[len(found)-1].to >= s.from {
			s.from, found = min(s.from, found[len(found)-1].from), found[:len(found)-1]
		}
		found = append(found, s)
	}
	if len(x)-found.length() < minOverlap {
		return nil
	}
	return found
}

func (p preambles) length() (total int) {
	for _, s := range p {
		total += s.length()
	}
	return total
}

func (p preambles) contain(n int) bool {
	k, _ := slices.BinarySearchFunc(p, n+1, func(s stretch, to int) int { return s.to - to })
	return k < len(p) && p[k].from <= n
}

// position returns where the symbol lies that follows count others outside the preambles.
func (p preambles) position(count int) int {
	for _, s := range p {
		if s.from > count {
			break
		}
		count += s.length()
	}
	return count
}
