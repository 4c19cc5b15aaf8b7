package pdnp

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

const (
	// aimSteps is the steps towards the likeliest noise that makes an event happen.
	aimSteps = 4
	// The search for a crossing takes at most crossingSteps, and ends within
	// crossingTolerance deviations of it.
	crossingSteps, crossingTolerance = 16, 0.01
	// certain is the margin of a line that is wrong throughout.
	certain = -4
	// longestPattern bounds the symbols in a pattern.
	longestPattern = 16
)

// event is a rival less the sent sequence, in steps between neighbouring symbols.
type event struct {
	steps []int
	// weight is its wrong symbols times the chance that the data allows it or its negative.
	weight float64
}

func newEvent(e errevent.Event, a *errevent.Alphabet) event {
	out, size := event{weight: 2}, float64(a.Signal.Size())
	for _, v := range e.Errors {
		step := math.Round(real(v) / a.Distance)
		out.steps, out.weight = append(out.steps, int(step)), out.weight*(size-math.Abs(step))/size
	}
	out.weight *= e.Wrong
	return out
}

// A line is one draw of the data around an event, and of all the noise but its
// part along one direction. That part is standard normal, and the rival wins
// where it exceeds margin. So Q(margin) is an unbiased estimate of the event's
// probability, however small that is.
type line struct {
	event int
	// weight·Q(margin) is the line's part of the error rate.
	weight, margin float64
	// slope is the fall of the gap for one deviation along the line, where it crosses zero.
	slope float64
	// z holds the samples there. From z[MaxPredictor] on, sent and rival hold
	// the pattern of each path.
	z           []float64
	sent, rival []int
}

// gap returns the rival's cost less the sent path's, and sets its gradient unless that is nil.
func (l *line) gap(t *Table, z, gradient []float64) (gap float64) {
	clear(gradient)
	for i, sent := range l.sent {
		rival, upTo := l.rival[i], z[:MaxPredictor+i+1]
		right, wrong := t.residue(sent, upTo), t.residue(rival, upTo)
		gap += wrong*wrong - right*right + t.Offsets[rival] - t.Offsets[sent]
		if gradient != nil {
			for k, tap := range t.Filters[sent] {
				gradient[MaxPredictor+i-k] += 2 * (wrong*t.Filters[rival][k] - right*tap)
			}
		}
	}
	return gap
}

// sampler draws lines for one table.
type sampler struct {
	noise   *Noise
	trellis *trellis.Trellis
	table   *Table

	source         rand.PCG
	window         window
	sent, rival    []uint8
	u, du, aim, at []float64
	z, dz          []float64
}

// draw returns line number n of an event, or false if the rival cannot win on
// it. The same number gives the same data and noise for every table.
func (s *sampler) draw(e event, seed, n uint64) (l line, ok bool) {
	const odd = 0x9e3779b97f4a7c15
	s.source.Seed((seed+1)*odd, (n+1)*odd)
	random := rand.New(&s.source)
	start := len(s.noise.response) + longestPattern + warmUp + MaxPredictor
	s.drawSymbols(random, e, start, n%2 == 1)
	steps := s.stepsToMerge(start)
	if steps < len(e.steps) || MaxPredictor+steps > longestWindow {
		return l, false
	}
	size := len(s.noise.levels)
	for i := range steps {
		l.sent = append(l.sent, patternAt(s.sent[:start+i+1], s.table.Length, size))
		l.rival = append(l.rival, patternAt(s.rival[:start+i+1], s.table.Length, size))
	}
	s.noise.open(&s.window, s.sent, start-MaxPredictor, MaxPredictor+steps)
	s.z, s.dz = planar.Resize(s.z, MaxPredictor+steps), planar.Resize(s.dz, MaxPredictor+steps)
	for _, v := range []*[]float64{&s.u, &s.du, &s.aim, &s.at} {
		*v = planar.Resize(*v, s.window.dimensions())
	}
	l.margin, l.slope = s.takeAim(&l)
	if l.slope == 0 {
		return l, false
	}
	for i := range s.u {
		s.u[i] = random.NormFloat64()
	}
	floats.AddScaled(s.u, -floats.Dot(s.u, s.aim), s.aim)
	ok = s.cross(&l)
	l.z = slices.Clone(s.z)
	return l, ok
}

// drawSymbols draws data that allows the event, or its negative, from start on.
func (s *sampler) drawSymbols(random *rand.Rand, e event, start int, negative bool) {
	size := len(s.noise.levels)
	s.sent = planar.Resize(s.sent, start+len(e.steps)+s.trellis.Ages()+s.noise.delay+1)
	for i := range s.sent {
		s.sent[i] = uint8(random.IntN(size))
	}
	s.rival = append(s.rival[:0], s.sent...)
	for i, step := range e.steps {
		if negative {
			step = -step
		}
		a := max(-step, 0) + random.IntN(size-max(step, -step))
		s.sent[start+i], s.rival[start+i] = uint8(a), uint8(a+step)
	}
}

// stepsToMerge returns the steps from start until both paths enter one state.
// Later costs play no part, even where the patterns still differ.
func (s *sampler) stepsToMerge(start int) int {
	for n := start; ; n++ {
		apart := false
		for age, classes := range s.trellis.Classes {
			apart = apart || classes[s.sent[n-age]] != classes[s.rival[n-age]]
		}
		if !apart {
			return n + 1 - start
		}
	}
}

// takeAim sets aim to the direction of about the likeliest noise at which the gap
// is zero, and returns how far away that lies and how steeply the gap falls.
// Each step goes to the nearest zero of the gap's tangent plane. A poor aim makes
// the estimate scatter more, but leaves its mean as it is.
func (s *sampler) takeAim(l *line) (margin, slope float64) {
	w := &s.window
	clear(s.at)
	for step := range aimSteps {
		w.samples(s.z, s.at)
		gap := l.gap(s.table, s.z, s.dz)
		w.pullBack(s.du, s.dz, s.at)
		if slope = floats.Norm(s.du, 2); slope == 0 {
			return 0, 0
		}
		if step == 0 && gap < slope {
			floats.ScaleTo(s.aim, -1/slope, s.du)
			return gap / slope, slope
		}
		s.nearestZero(gap - floats.Dot(s.du, s.at))
		// Full steps would swing about the answer where the gap is curved.
		share := 0.6
		if step == 0 {
			share = 1
		}
		for i, v := range s.aim {
			s.at[i] += share * (v - s.at[i])
		}
	}
	if margin = floats.Norm(s.at, 2); margin == 0 {
		return 0, 0
	}
	floats.ScaleTo(s.aim, 1/margin, s.at)
	return margin, slope
}

// nearestZero sets aim to the shortest u with height + du·u = 0 that moves no
// transition beyond its clamp.
func (s *sampler) nearestZero(height float64) {
	linear, scale := s.window.linear, 0.0
	for range 3 {
		rest, power := height, floats.Dot(s.du[:linear], s.du[:linear])
		for _, d := range s.du[linear:] {
			if reach := s.window.jitter.reach; math.Abs(scale*d) > reach {
				rest -= reach * math.Abs(d)
			} else {
				power += d * d
			}
		}
		scale = rest / max(power, 1e-200)
	}
	floats.ScaleTo(s.aim, -scale, s.du)
	for i := linear; i < len(s.aim); i++ {
		s.aim[i] = min(max(s.aim[i], -s.window.jitter.reach), s.window.jitter.reach)
	}
}

// cross finds, by the secant rule, where the gap falls through zero on the line
// through u along aim. It starts from the line's margin and slope.
func (s *sampler) cross(l *line) bool {
	gapAt := func(margin float64) float64 {
		floats.AddScaledTo(s.at, s.u, margin, s.aim)
		s.window.samples(s.z, s.at)
		return l.gap(s.table, s.z, nil)
	}
	stride := 1 + math.Abs(l.margin)/4
	low, high := math.Inf(-1), math.Inf(1)
	gap := gapAt(l.margin)
	for steps := range crossingSteps {
		step := min(max(gap/l.slope, -stride), stride)
		if gap == 0 || steps > 0 && math.Abs(step) < crossingTolerance {
			l.margin += step
			gapAt(l.margin)
			return true
		}
		if gap > 0 {
			low = l.margin
		} else if high = l.margin; high < certain {
			return true
		}
		if next := l.margin + step; next < low || next > high {
			step = (low+high)/2 - l.margin
		}
		next := gapAt(l.margin + step)
		if slope := (gap - next) / step; slope > 0 {
			l.slope = slope
		} else {
			l.slope /= 4
		}
		l.margin, gap = l.margin+step, next
	}
	return !math.IsInf(high, 0)
}
