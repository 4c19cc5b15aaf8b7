package fec

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// draws give the ends of an interval to about a tenth of its width.
	draws = 400
	// wellKnown bursts of at least some size anchor the decay of the larger ones.
	wellKnown = 100
	// slowestDecay bounds the odds of a burst against one that spoils a code symbol less.
	slowestDecay = 0.9
)

// spread is how the bursts of a run fall on a codeword. Its counts are scaled to
// the independent bursts that they rest on.
type spread struct {
	code Code
	// counts[c] is the number of bursts that spoil c code symbols of one codeword, and
	// the last entry all those that are too much for it.
	counts []float64
	// shadow[c] is the code symbols, after such a burst's first, in which no other can start.
	shadow []float64
	// open is the code symbols in which a burst could have started.
	open float64
}

// spread lays the mistakes of that many symbols over the codewords, at each
// alignment of the signal's symbols with the code's.
func (t *Tally) spread(symbols int64, b Bursts) spread {
	c, most := t.code, t.code.Corrects()+1
	s := spread{code: c, counts: make([]float64, most+1), shadow: make([]float64, most+1)}
	// A row has one code symbol of each interleaved codeword.
	rowBits, reach := int64(c.Bits*c.Interleave), int64(0)
	if b.Reach > 0 {
		reach = ((b.Reach+1)*int64(t.width)-2)/rowBits + 1
	}
	type burst struct {
		first, last int64
		spoiled     int
	}
	end := func(b burst) {
		if b.spoiled > 0 {
			s.counts[min(b.spoiled, most)]++
			s.shadow[min(b.spoiled, most)] += float64(b.last - b.first + reach)
		}
	}
	shifts := alignments(c.Bits, t.width)
	for shift := range shifts {
		current := make([]burst, c.Interleave)
		for _, m := range t.mistakes {
			m.position += int64(shift)
			m.codeSymbols(c, t.width, func(symbol int64) {
				switch b, row := &current[symbol%int64(c.Interleave)], symbol/int64(c.Interleave); {
				case b.spoiled == 0 || row-b.last > reach:
					end(*b)
					*b = burst{row, row, 1}
				case row > b.last:
					b.last, b.spoiled = row, b.spoiled+1
				}
			})
		}
		for _, b := range current {
			end(b)
		}
		s.open += float64(symbols) * float64(t.width) / float64(c.Bits)
	}
	total := floats.Sum(s.counts)
	s.open = max(s.open-floats.Sum(s.shadow), total)
	for size := 1; size <= most; size++ {
		if s.counts[size] > 0 {
			s.shadow[size] /= s.counts[size]
		} else {
			s.shadow[size] = s.shadow[size-1] + 1
		}
	}
	// Each alignment, and each codeword that a burst touches, sees the same burst.
	scale := min(float64(b.Count), total/float64(shifts)) / total
	floats.Scale(scale, s.counts)
	s.open *= scale
	return s
}

// alignments returns the number of places that a symbol of the signal can have in one of the code.
func alignments(codeBits, width int) int {
	count := 1
	for count*width%codeBits != 0 {
		count++
	}
	return count
}

// ratio returns the chance that a codeword fails. Its interval comes from drawing
// the counts anew, and the upper end allows for a burst larger than any seen.
func (s spread) ratio() Ratio {
	anchor, largest := s.sparseSizes()
	sparse, steps := floats.Sum(s.counts[anchor:]), float64(largest+1-anchor)
	// decayTo is the mean factor for each code symbol by which the bursts thin out,
	// if that many are larger than the largest.
	decayTo := func(beyond float64) float64 { return min(math.Pow(beyond/sparse, 1/steps), slowestDecay) }

	// The geometric series that fits the sparse sizes goes on, unless it would have shown.
	excess := 0.0
	for size, count := range s.counts[anchor:] {
		excess += float64(size) * count
	}
	decay := min(excess/(excess+sparse), decayTo(0.5))
	r := Ratio{Value: s.failure(withTail(s.counts, largest, sparse*math.Pow(decay, steps), decay))}

	random := rand.New(rand.NewPCG(1, 1))
	lows, highs, counts := make([]float64, draws), make([]float64, draws), make([]float64, len(s.counts))
	for i := range draws {
		for size, count := range s.counts {
			if count > 0 {
				counts[size] = distuv.Gamma{Alpha: count, Beta: 1, Src: random}.Rand()
			}
		}
		unseen := random.ExpFloat64()
		lows[i], highs[i] = s.failure(counts), s.failure(withTail(counts, largest, unseen, decayTo(unseen)))
	}
	slices.Sort(lows)
	slices.Sort(highs)
	r.Low, r.High = min(lows[tail*draws], r.Value), max(highs[(1-tail)*draws], r.Value)
	return r
}

// sparseSizes returns the last size that wellKnown bursts reach, or a quarter of
// all, and the largest that was seen.
func (s spread) sparseSizes() (anchor, largest int) {
	largest = len(s.counts) - 1
	for s.counts[largest] == 0 {
		largest--
	}
	enough := min(wellKnown, floats.Sum(s.counts)/4)
	for anchor = largest; floats.Sum(s.counts[anchor:]) < enough; {
		anchor--
	}
	return anchor, largest
}

// withTail adds that many bursts beyond the largest, in a geometric series.
func withTail(counts []float64, largest int, beyond, decay float64) []float64 {
	counts = slices.Clone(counts)
	for size := largest + 1; size < len(counts); size++ {
		if counts[size] = beyond; size+1 < len(counts) {
			counts[size] *= 1 - decay
		}
		beyond *= decay
	}
	return counts
}
