package samples

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

const (
	// recentTimes is how many different times show the digits that a file keeps.
	recentTimes = 16
	// meanRows is the fewest rows whose mean step is surer than their median step.
	meanRows = 100
	// printedInFull is the index up to which %g keeps every digit.
	printedInFull = 1e6
)

// gapless is a selection whose rows must follow each other evenly, as samples
// and symbols do. A row is refused if its index or time is over half a step from
// where it belongs, unless the file's rounding of times explains that.
type gapless struct {
	*selection
	// step is 0 where there is nothing to check.
	step float64
	// counted is set for an index that counts by one, and single for times that
	// may have passed through float32.
	counted, single bool
	// resolution is the last known unit to which the times are rounded.
	resolution float64
	// recent is a ring of the last different times, which ends at newest.
	recent []float64
	newest int
	// first and last are the times at the ends of the count rows so far.
	first, last float64
	count       int
	// sum and moment add up t − first, and that times the number of its row.
	sum, moment float64
}

func newGapless(s *selection) *gapless {
	g := &gapless{selection: s}
	if s.axis == none || len(s.seen(s.axis)) < 2 {
		return g
	}
	var times, steps []float64
	repeats := 0
	for i, at := range s.seen(s.axis) {
		if times = append(times, real(at)); i > 0 {
			if steps = append(steps, times[i]-times[i-1]); steps[i-1] == 0 {
				repeats++
			}
		}
	}
	// An unnamed column that rises only now and then holds data, such as the bits that were sent.
	if named := s.isIndex(s.axis) || timeName.MatchString(s.title(s.axis)); !named && 2*repeats > len(steps) {
		return g
	}
	g.step = usualStep(steps, repeats)
	g.counted = slices.Sorted(slices.Values(steps))[(len(steps)-1)/2] == 1 && math.Abs(g.step-1) < 0.1 &&
		!slices.ContainsFunc(times, func(t float64) bool { return t != math.Trunc(t) })
	g.single = fromFloat32(times)
	g.recent = slices.Compact(times)
	g.recent = g.recent[:min(len(g.recent), recentTimes)]
	return g
}

// startsAsIndex reports whether a column begins 0, 1, 2 or 1, 2, 3, whatever gaps follow.
func (s *selection) startsAsIndex(column int) bool {
	if len(s.head) < 3 {
		return false
	}
	first := s.head[0][column]
	return (first == 0 || first == 1) && s.head[1][column] == first+1 && s.head[2][column] == first+2
}

// fromFloat32 reports whether times have the 7 to 9 digits of a printed float32,
// or are exactly such values.
func fromFloat32(times []float64) bool {
	most := 0
	for _, t := range times {
		digits, _ := significantDigits(t)
		if most = max(most, digits); digits > 9 && float64(float32(t)) != t {
			return false
		}
	}
	return most >= 7
}

// usualStep returns the step between rows, unmoved by a few gaps.
func usualStep(steps []float64, repeats int) float64 {
	median, limit := slices.Sorted(slices.Values(steps))[(len(steps)-1)/2], math.Inf(1)
	// Times that often repeat are rounded more coarsely than they step.
	if coarse := repeats > 1 && 4*repeats > len(steps); !coarse {
		if len(steps) < meanRows {
			return max(median, 0)
		}
		limit = 2.5 * median
	}
	sum, count := 0.0, 0
	for _, step := range steps {
		if step >= 0 && step <= limit {
			sum, count = sum+step, count+1
		}
	}
	return sum / float64(max(count, 1))
}

// next returns the value of one row.
func (g *gapless) next() (complex128, error) {
	at, v, err := g.selection.next()
	if err != nil || g.step == 0 {
		return v, err
	}
	if g.count > 0 && math.Abs(at-g.last-g.step) > g.step/2 && !g.rounded(at) {
		return 0, errorAt(g, "column %s goes from %.12g to %.12g, where its usual step is %.4g; rows are missing, repeated or out of order, so keep one unbroken and evenly spaced stretch",
			g.describe(g.axis), g.last, at, g.step)
	}
	if at != g.last {
		g.newest = (g.newest + 1) % len(g.recent)
		g.recent[g.newest] = at
	}
	if g.count == 0 {
		g.first = at
	}
	g.sum, g.moment = g.sum+(at-g.first), g.moment+float64(g.count)*(at-g.first)
	g.last, g.count = at, g.count+1
	return v, nil
}

// rounded reports whether the step to at may be an even one between rounded
// times. Rounding to a unit q makes a step s into one of the two multiples of q
// about it, so it changes no step that is itself a multiple.
func (g *gapless) rounded(at float64) bool {
	size := max(math.Abs(at), math.Abs(g.last))
	if at < g.last || g.counted && size < printedInFull {
		return false
	}
	explains := func(unit float64) bool {
		return math.Abs(at-g.last-g.step) < 0.99*unit || at-g.last <= 1.01*unit && unit > 1.5*g.step
	}
	if explains(g.resolution) {
		return true
	}
	// A file keeps either so many decimals or so many digits.
	most, finest := 0, math.MaxInt
	for _, t := range append(slices.Clone(g.recent), at) {
		if digits, exponent := significantDigits(t); t != 0 {
			most, finest = max(most, digits), min(finest, exponent-digits+1)
		}
	}
	_, exponent := significantDigits(size)
	if g.resolution = math.Pow10(max(finest, exponent-most+1)); g.single {
		g.resolution += size * 0x1p-23
	}
	return explains(g.resolution)
}

// significantDigits returns the fewest digits that write v, and the power of ten of the first.
func significantDigits(v float64) (digits, exponent int) {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(math.Abs(v), 'e', -1, 64), "e")
	exponent, _ = strconv.Atoi(power)
	return max(len(mantissa)-1, 1), exponent
}
