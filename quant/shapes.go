package quant

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/minber"
)

// maxShapes is how many integer targets the search carries forward.
const maxShapes = 8

// A shape is an integer target, with the filter solved again for it. A whole
// gain later brings it to the scale of z without widening the multipliers.
type shape struct {
	form []Int
	// scale is the integer units in 1.0 of the design's target.
	scale float64
	// receiver has form/scale as its target.
	receiver errevent.Receiver
	loss     float64
	// exact is set where rounding changed nothing.
	exact bool

	clipping func() *errevent.Clipping
	// depthLoss returns the loss at each depth from 0. The last holds from there on.
	depthLoss func() []float64
}

// shapes returns the targets worth trying, smallest first: each loses clearly
// less than all smaller ones. No target is scaled above maxScale, nor above
// enough once one loses little.
func (s *search) shapes(enough, maxScale float64) []*shape {
	peak := peakOf(s.receiver.Target)
	top := max(1, min(float64(largest(s.TargetBits)), maxScale*peak))
	seen := make(map[string]bool)
	var front []*shape
	consider := func(taps []Int, scale float64) bool {
		key := fmt.Sprint(taps)
		if seen[key] || allZero(taps) || widthOf(taps) > cmp.Or(s.TargetBits, MaxBits) {
			return false
		}
		seen[key] = true
		c := s.newShape(taps, scale)
		if n := len(front); n > 0 && !c.exact && s.harm(c) > s.harm(front[n-1])-max(s.slack/50, s.harm(front[n-1])/5) {
			return false
		}
		front = append(front, c)
		return true
	}
	for size := 1.0; size <= top; size += max(0.25, math.Floor(size/6)/4) {
		if len(front) > 0 && size > enough*peak && s.harm(front[len(front)-1]) < s.slack/4 {
			break
		}
		taps := roundAll(s.receiver.Target, size/peak)
		if !consider(taps, size/peak) {
			continue
		}
		if last := front[len(front)-1]; last.exact && s.design.Method == design.Fixed {
			return s.finishShapes(front[len(front)-1:])
		} else if last.exact {
			break
		}
		for _, near := range neighbours(taps, s.link.Axes) {
			if s.design.Method != design.Fixed && peakOf(floatsOf(near, 1)) <= top {
				consider(near, size/peak)
			}
		}
	}
	if s.TargetBits != 0 && !front[len(front)-1].exact {
		full := s.newShape(roundAll(s.receiver.Target, math.Floor(top)/peak), math.Floor(top)/peak)
		if s.harm(full) <= s.harm(front[len(front)-1])+s.slack/50 {
			front = append(front, full)
		}
		return s.finishShapes(front[len(front)-1:])
	}
	// Tuning the filter wins back much of what a coarse target loses.
	first := slices.IndexFunc(front, func(c *shape) bool { return s.harm(c) < s.harm(front[len(front)-1])+4*s.slack })
	return s.finishShapes(front[max(first, len(front)-maxShapes):])
}

// harm is a shape's loss. Unless the method seeks the fewest errors, a gain
// counts too: it means that the target is no longer the one asked for.
func (s *search) harm(c *shape) float64 {
	if s.seeksFewestErrors() {
		return c.loss
	}
	return math.Abs(c.loss)
}

// neighbours returns the targets that differ by 1 in one tap.
func neighbours(taps []Int, axes cvec.Axes) [][]Int {
	var all [][]Int
	for k := range taps {
		for _, step := range []Int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}[:2*axes] {
			if k > 0 || step.Im == 0 {
				near := slices.Clone(taps)
				near[k] = near[k].add(step)
				all = append(all, near)
			}
		}
	}
	return all
}

// newShape fits the scale of taps, which is near nominal, and corrects the
// filter by least squares for what rounding changed.
func (s *search) newShape(taps []Int, nominal float64) *shape {
	r, from := s.receiver, 0
	if r.Correlation && s.design.Signal.EqualEnergy() {
		// Lag 0 adds the same to every branch.
		from = 1
	}
	c := &shape{form: taps, scale: fit(r.Target[from:], taps[from:])}
	// Lags that round to next to nothing fit no scale.
	if !(c.scale > 0) || r.Correlation && !(math.Abs(c.scale/nominal-1) < 0.3) {
		c.scale = nominal
	}
	r.Target = floatsOf(taps, c.scale)
	change := cmplxs.SubTo(make([]complex128, len(taps)), r.Target, s.receiver.Target)
	c.exact = cvec.Energy(change) < 1e-18*cvec.Energy(r.Target)
	if !r.Correlation {
		r.Filter = s.solver.Equalizer(change, r.Delay)
		cmplxs.Add(r.Filter, s.receiver.Filter)
	}
	if r.Energy != 0 {
		r.Energy += s.link.View(r).Balance() - s.link.View(s.receiver).Balance()
	}
	r.OutputNoise = s.alphabet.distortion * cvec.Energy(r.Target)
	c.receiver, c.loss = r, s.lossOf(r)
	return c
}

func (s *search) finishShapes(shapes []*shape) []*shape {
	for _, c := range shapes {
		if s.seeksFewestErrors() {
			s.tune(c)
		}
		view := s.link.View(c.receiver)
		c.clipping = sync.OnceValue(func() *errevent.Clipping { return view.OutputClipping(view.Sum(s.baseline.Events)) })
		c.depthLoss = sync.OnceValue(func() []float64 { return view.DepthLoss(s.baseline.Events, MaxDepth, min(s.slack, 1)/1000) })
	}
	return shapes
}

// tune moves a shape's filter to the fewest errors.
func (s *search) tune(c *shape) {
	// The gradient is that of Gaussian gaps. With noise after the filter, tuning
	// would raise the gain to drown it.
	gaussian, start := s.link, c.receiver
	gaussian.ExactTails, start.OutputNoise = false, 0
	tuned := minber.Problem{
		Link: gaussian, Solver: s.solver, Events: s.baseline.Events, Anchor: start.Filter,
		FreeEnergy: start.Energy != 0 && !s.design.Signal.EqualEnergy(),
		Iterations: 60, Tolerance: 1e-5,
	}.Minimize(start)
	tuned.OutputNoise = c.receiver.OutputNoise
	if loss := s.lossOf(tuned); !s.link.ExactTails || loss < c.loss-s.slack/100 {
		c.receiver, c.loss = tuned, loss
	}
}
