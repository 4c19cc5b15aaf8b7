package capture

// preference is how much better a less usual reading must match.
const preference = 1.002

// reading is one way to take a Pattern as symbols. Instruments differ in how
// they group and label bits, so the samples decide among the readings.
type reading struct {
	sequence
	labelling
}

// searchRounds sorts the readings into groups, each of which is searched only
// if those before it fail. Mirrored labellings come last. Listed labels have one
// sequence, and any labelling that correlates shows its offset, so with oneByOne
// each has a round of its own.
func searchRounds(sequences []sequence, labellings []labelling, oneByOne bool) (rounds [][]reading) {
	for len(labellings) > 0 {
		count := 1
		for !oneByOne && count < len(labellings) && labellings[count].mirrored == labellings[0].mirrored {
			count++
		}
		var round []reading
		for _, q := range sequences {
			for _, l := range labellings[:count] {
				round = append(round, reading{q, l})
			}
		}
		rounds, labellings = append(rounds, round), labellings[count:]
	}
	return rounds
}

// series returns the levels, with zero in place of the preambles.
func (r reading) series() series {
	levels := r.levels()
	return series{len(r.labels), func(n int) complex128 {
		if r.preambles.contain(n) {
			return 0
		}
		return levels[r.labels[n]]
	}}
}

// peak is the result of a search: label index falls in period 0, as the samples
// about period centre show.
type peak struct {
	index, centre int
	strength      float64
}

// match is the peak of a reading in the samples of one phase.
type match struct {
	reading
	peak
	phase int
}

// inPreamble reports whether period n has a symbol of a preamble.
func (m *match) inPreamble(n int) bool {
	return m.preambles != nil && m.preambles.contain(modulo(m.index+n, m.period))
}

// A search correlates one stretch of the samples or of the symbols with all of
// the other.
type search func(y series, r reading) peak

func searches(s Samples) []search {
	if s.periods() <= probeLength {
		return []search{fromSamples(0.5), fromSymbols}
	}
	return []search{fromSamples(0.5), fromSymbols, fromSamples(0), fromSamples(1)}
}

func fromSamples(position float64) search {
	return func(y series, r reading) peak {
		length := min(y.length, probeLength)
		start := int(position * float64(y.length-length))
		lag, strength := slide(y.window(start, length), r.series())
		return peak{lag - start, start + length/2, strength}
	}
}

// fromSymbols finds a burst in a long recording.
func fromSymbols(y series, r reading) peak {
	x := r.series()
	length := min(x.length, y.length, probeLength)
	middle := r.preambles.position((x.length - r.preambles.length()) / 2)
	start := min(max(middle-length/2, 0), x.length-length)
	lag, strength := slide(x.window(start, length), y)
	return peak{start - lag, lag + length/2, strength}
}

func bestMatch(s Samples, readings []reading, find search) (best match) {
	for _, r := range readings {
		for phase := range s.perSymbol() {
			if p := find(s.lane(phase), r); p.strength > best.strength*preference {
				best = match{r, p, phase}
			}
		}
	}
	if length := len(best.labels); best.period == 0 && length > 0 {
		// The search took the stretch of a long PRBS as cyclic; it lies where it was decoded.
		best.index = modulo(best.index+best.decodedAt+length/2, length) - length/2 - best.decodedAt
	}
	return best
}
