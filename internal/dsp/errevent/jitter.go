package errevent

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const (
	// A transition's shift is integrated by the trapezoid rule, in steps of at
	// most nodeStep deviations, out to its clamp or to nodeReach deviations.
	nodeStep, nodeReach = 0.75, 12
	// weakShift is the tilted deviation below which a transition's part of a gap
	// counts as Gaussian.
	weakShift = 0.2
)

// LogQ returns the log of the Gaussian tail beyond w.
func LogQ(w float64) float64 { return logQ(w) }

// jitter describes the moved transitions of a link. Link.Noise holds their
// average; the tail of a gap needs them one by one.
type jitter struct {
	// stationary is Link.Noise without them.
	stationary []complex128
	// shapes[j] is the change in the samples when a transition of height 1 moves
	// to node j, which has the probability chances[j].
	shapes  [][]complex128
	chances []float64
	// gain multiplies every shape.
	gain float64
}

// newJitter returns nil for a channel whose transitions stay in place.
func newJitter(ch channel.Channel) *jitter {
	if ch.Jitter.Sigma == 0 {
		return nil
	}
	steady := ch
	steady.Jitter = channel.Jitter{}
	j := &jitter{stationary: steady.NoiseLags()[0], gain: 1}
	reach := min(ch.Jitter.Reach(), nodeReach)
	nodes := max(int(math.Ceil(reach/nodeStep-1e-9)), 4)
	step, moved := reach/float64(nodes), make([]float64, len(ch.Taps))
	for n := -nodes; n <= nodes; n++ {
		chance := step * math.Exp(logDensity(float64(n)*step))
		if n == nodes || n == -nodes {
			chance = chance/2 + math.Exp(logQ(reach))
		}
		ch.Displacement(moved, float64(n)*step)
		shape := make([]complex128, len(moved))
		for k, v := range moved {
			shape[k] = complex(v, 0)
		}
		j.shapes, j.chances = append(j.shapes, shape), append(j.chances, chance)
	}
	floats.Scale(1/floats.Sum(j.chances), j.chances)
	return j
}

// withNoise follows Link.WithNoise.
func (j *jitter) withNoise(scale, white float64) *jitter {
	if j == nil {
		return nil
	}
	scaled := *j
	scaled.stationary, scaled.gain = cvec.Scaled(scale, j.stationary), j.gain*math.Sqrt(scale)
	scaled.stationary[0] += complex(white, 0)
	return &scaled
}

// filteredJitter is a link's jitter behind a receiver's filter.
type filteredJitter struct {
	// noise is the autocorrelation of the stationary noise in z.
	noise []complex128
	// shapes[age][j] is the change in z, age periods after a transition moves to node j.
	shapes [][]complex128
}

// StationaryNoise returns the autocorrelation, from lag 0, of the noise in z
// that does not come from jitter.
func (v *View) StationaryNoise() []complex128 {
	if v.moved == nil {
		return v.noise
	}
	return v.moved().noise
}

func (l Link) filterJitter(r Receiver) filteredJitter {
	j := l.jitter
	l.Noise, l.jitter = slices.Repeat([][]complex128{j.stationary}, l.Rate), nil
	f := filteredJitter{noise: l.View(r).noise, shapes: make([][]complex128, l.Span(len(r.Filter)))}
	for _, l.Taps = range j.shapes {
		for age, v := range l.Response(r.Filter) {
			f.shapes[age] = append(f.shapes[age], cvec.Times(j.gain, v))
		}
	}
	return f
}

// cumulants holds log E[exp(s·u)] of a variable u, and its two derivatives in s.
type cumulants struct{ log, mean, variance float64 }

// mix returns the cumulants of a choice among parts, whose logs include their probabilities.
func mix(parts []cumulants) cumulants {
	if len(parts) == 1 {
		return parts[0]
	}
	top := math.Inf(-1)
	for _, p := range parts {
		if p.log > top {
			top = p.log
		}
	}
	var total, mean, square float64
	for _, p := range parts {
		if p.log > top-20 {
			weight := math.Exp(p.log - top)
			total, mean, square = total+weight, mean+weight*p.mean, square+weight*(p.variance+p.mean*p.mean)
		}
	}
	mean /= total
	return cumulants{top + math.Log(total), mean, max(square/total-mean*mean, 0)}
}

// shift is what moving one transition takes off a gap.
type shift struct {
	height         complex128
	mean, variance float64
	// values has one entry for each node. It is nil where the shift counts as Gaussian.
	values []float64
	tilted cumulants
}

// period is one symbol period of a chain.
type period struct {
	// sent lists the symbols that the event allows, and interference what each takes off the gap.
	sent         []complex128
	interference []float64
	// shifts[into[a·len(before) + b]] belongs to sent[a] after symbol b of the period before.
	shifts []shift
	into   []int
}

// chain is a gap under jitter. A transition joins two symbols, so the periods
// form a Markov chain, and one pass along it averages over all data:
//
//	−gap = −mean + Gaussian noise + Σ interference(x[m]) + Σ shift(x[m] − x[m−1]).
type chain struct {
	mean, smooth float64
	periods      []period
	logChances   []float64
	// The rest is scratch memory.
	before, after, parts []cumulants
}

// newChain spells out the gap of an event. steepness is about its saddle point.
func (v *View) newChain(e Event, t terms, steepness float64) *chain {
	f, chances := v.moved(), v.link.jitter.chances
	c := &chain{mean: t.Mean}
	for _, chance := range chances {
		c.logChances = append(c.logChances, math.Log(chance))
	}
	for n, w := range t.weights {
		for i, other := range t.weights {
			c.smooth += 4 / float64(v.link.Axes) * cvec.Dot(w, cvec.Lag(f.noise, n-i)*other)
		}
	}
	c.smooth = max(c.smooth, 1e-12*t.Variance())
	// pull[j] is Σ conj(weights[n])·(the change in z[n]) for node j.
	pull, values := make([]complex128, len(chances)), make([]float64, len(chances))
	var before []complex128
	for i := -1; i < len(t.residualISI); i++ {
		m := t.first + i
		clear(pull)
		for n, w := range t.weights {
			if age := v.receiver.Delay + n - m; age >= 0 && age < len(f.shapes) {
				for j, change := range f.shapes[age] {
					pull[j] += complex(real(w), -imag(w)) * change
				}
			}
		}
		var p period
		d := v.link.Alphabet.differenceAt(e, m)
		for _, middle := range d.middles {
			x := middle - d.value/2
			p.sent, p.interference = append(p.sent, x), append(p.interference, -2*cvec.Dot(cvec.At(t.residualISI, i), middle))
			for _, previous := range before {
				height := cvec.Times(0.5, x-previous)
				known := slices.IndexFunc(p.shifts, func(s shift) bool { return cvec.Power(s.height-height) < sameSymbol })
				if known < 0 {
					for j := range values {
						values[j] = 2 * real(pull[j]*height)
					}
					known, p.shifts = len(p.shifts), append(p.shifts, newShift(height, values, chances, steepness))
				}
				p.into = append(p.into, known)
			}
		}
		c.periods, before = append(c.periods, p), p.sent
	}
	return c
}

func newShift(height complex128, values, chances []float64, steepness float64) shift {
	s := shift{height: height, mean: floats.Dot(chances, values)}
	for j, value := range values {
		s.variance += chances[j] * (value - s.mean) * (value - s.mean)
	}
	if coarse(steepness*steepness*s.variance) > weakShift*weakShift {
		s.values = slices.Clone(values)
	}
	return s
}

// at returns the cumulants of −gap.
func (c *chain) at(s float64) cumulants {
	c.before = append(c.before[:0], make([]cumulants, len(c.periods[0].sent))...)
	choices := float64(len(c.before))
	logChoices := 0.0
	for _, p := range c.periods[1:] {
		for i := range p.shifts {
			p.shifts[i].tilted = c.tiltShift(&p.shifts[i], s)
		}
		c.after = c.after[:0]
		for a, u := range p.interference {
			c.parts = c.parts[:0]
			for b, path := range c.before {
				step := p.shifts[p.into[a*len(c.before)+b]].tilted
				c.parts = append(c.parts, cumulants{path.log + step.log + s*u, path.mean + step.mean + u, path.variance + step.variance})
			}
			c.after = append(c.after, mix(c.parts))
		}
		c.before, c.after = c.after, c.before
		if choices *= float64(len(p.sent)); choices > 1e100 {
			logChoices, choices = logChoices+math.Log(choices), 1
		}
	}
	k := mix(c.before)
	return cumulants{k.log - logChoices - math.Log(choices) + s*(s*c.smooth/2-c.mean), k.mean + s*c.smooth - c.mean, k.variance + c.smooth}
}

func (c *chain) tiltShift(moved *shift, s float64) cumulants {
	if moved.values == nil {
		return cumulants{s * (moved.mean + s*moved.variance/2), moved.mean + s*moved.variance, moved.variance}
	}
	c.parts = c.parts[:0]
	for j, u := range moved.values {
		c.parts = append(c.parts, cumulants{log: c.logChances[j] + s*u, mean: u})
	}
	return mix(c.parts)
}

// jitterSaddle is saddle for a link with jitter. The gap's variance then depends
// on the transitions near the event, and a shift changes z nonlinearly.
func (v *View) jitterSaddle(e Event, t terms) (log, s float64) {
	gaussian := t.Mean / t.Variance()
	c := v.newChain(e, t, gaussian)
	var k cumulants
	// K′ rises, but not evenly, so Newton's steps are kept inside a bracket.
	low, high := 0.0, math.Inf(1)
	s = 0.8 * gaussian
	for range 50 {
		k = c.at(s)
		step := -k.mean / k.variance
		if k.mean*k.mean < 1e-4*k.variance {
			k.log, s = k.log+k.mean*step/2, s+step
			break
		}
		if k.mean < 0 {
			low = s
		} else {
			high = s
		}
		if s += step; s <= low || s >= high {
			s = (low + high) / 2
		}
	}
	if k.log > -leastSaddleMargin*leastSaddleMargin/8 || s <= 0 {
		return logQ(t.Margin()), gaussian
	}
	w := math.Sqrt(-2 * k.log)
	return min(k.log, logQ(w+math.Log(s*math.Sqrt(k.variance)/w)/w)), s
}

// StationaryLog returns the forecast's Log as if all noise were Gaussian and stationary.
func (f Forecast) StationaryLog() float64 {
	var s Sum
	for _, t := range f.Terms {
		s.Events, s.Gaps = append(s.Events, t.Event), append(s.Gaps, t.Gap)
	}
	return s.Log()
}
