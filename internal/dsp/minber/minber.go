// Package minber lowers a receiver's predicted error rate by quasi-Newton steps
// on analytic gradients.
package minber

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/wiener"
)

// Problem says what may move. The filter always does.
type Problem struct {
	Link errevent.Link
	// Solver is for the length of the filter.
	Solver *wiener.Solver
	Events []errevent.Event
	// FreeTarget frees the target's taps after the first, and FreeEnergy the energy term.
	FreeTarget bool
	FreeEnergy bool
	// Anchor is the filter whose energy the result stays near. The error rate is
	// almost flat along β and would drift towards f = 0 and g = δ, which needs wide words.
	Anchor     []complex128
	Iterations int
	// Tolerance is the gradient at which to stop, on an objective of unit curvature.
	Tolerance float64
}

// Leaving the anchor a costs anchorWeight·ln²(‖f‖²/‖a‖²) times the leading event's
// effective SNR. Halving f, which takes one more bit of z, must then gain 0.02 dB.
const anchorWeight = 0.0012

// objective maps real unknowns to a receiver. They are, in order: the filter's
// change beyond what least squares makes of the target's, whitened; the
// target's change; the energy term's change. All are in units of the
// equalizer's error, which gives the objective a curvature near 1.
type objective struct {
	Problem
	start      errevent.Receiver
	unit, snr  float64
	filterSize int
	targetSize int
	energyUnit float64

	at, gradient []float64
	value        float64
}

// Minimize returns a receiver that is no worse than start on the events.
func (p Problem) Minimize(start errevent.Receiver) errevent.Receiver {
	view := p.Link.View(start)
	margin := view.Sum(p.Events).Leading(1, 0).Gaps[0].Margin()
	axes := int(p.Link.Axes)
	o := &objective{Problem: p, start: start, unit: math.Sqrt(view.MSE()), snr: max(margin*margin, 1), filterSize: axes * len(start.Filter)}
	o.energyUnit = o.unit
	if !start.Correlation {
		o.energyUnit *= math.Sqrt(cvec.Energy(start.Target))
	}
	if p.FreeTarget {
		o.targetSize = axes * (len(start.Target) - 1)
	}
	x := make([]float64, o.filterSize+o.targetSize)
	if p.FreeEnergy {
		x = append(x, 0)
	}
	problem := optimize.Problem{
		Func: func(x []float64) float64 { return o.evaluate(x).value },
		Grad: func(gradient, x []float64) { copy(gradient, o.evaluate(x).gradient) },
	}
	settings := &optimize.Settings{GradientThreshold: p.Tolerance, MajorIterations: p.Iterations, Converger: optimize.NeverTerminate{}}
	// An error is a line search that rounding has stalled. The best point so far stands.
	result, _ := optimize.Minimize(problem, x, settings, &optimize.BFGS{})
	if result == nil || !(result.F < o.evaluate(x).value) {
		return start
	}
	return o.receiver(result.X)
}

func (o *objective) receiver(x []float64) errevent.Receiver {
	r, axes := o.start, o.Link.Axes
	x = floats.ScaleTo(make([]float64, len(x)), o.unit, x)
	whitened := x[:o.filterSize]
	if o.targetSize > 0 {
		change := append(make([]float64, axes), x[o.filterSize:][:o.targetSize]...)
		floats.Add(whitened, cvec.Apply(o.Solver.Reach(r.Delay, len(r.Target)), change))
		r.Target = axes.Unpack(change)
		cmplxs.Add(r.Target, o.start.Target)
	}
	r.Filter = axes.Unpack(cvec.Apply(o.Solver.Whiten, whitened))
	cmplxs.Add(r.Filter, o.start.Filter)
	if o.FreeEnergy {
		r.Energy += x[len(x)-1] * o.energyUnit / o.unit
	}
	return r
}

func (o *objective) evaluate(x []float64) *objective {
	if o.at != nil && slices.Equal(x, o.at) {
		return o
	}
	r, axes := o.receiver(x), o.Link.Axes
	value, d := o.Link.View(r).Gradient(o.Events)
	value += o.addPull(d.Filter, r.Filter)
	gradient := cvec.Apply(o.Solver.Whiten.T(), axes.Pack(d.Filter))
	if o.targetSize > 0 {
		dTarget := cvec.Apply(o.Solver.Reach(r.Delay, len(r.Target)).T(), gradient)
		floats.Add(dTarget, axes.Pack(d.Target))
		gradient = append(gradient, dTarget[axes:]...)
	}
	if o.FreeEnergy {
		gradient = append(gradient, d.Energy*o.energyUnit/o.unit)
	}
	floats.Scale(o.unit/o.snr, gradient)
	o.at, o.gradient, o.value = slices.Clone(x), gradient, value/o.snr
	return o
}

// addPull returns the cost of leaving the anchor and adds its gradient.
func (o *objective) addPull(gradient, filter []complex128) float64 {
	energy := cvec.Energy(filter)
	weight, away := anchorWeight*o.snr, math.Log(energy/cvec.Energy(o.Anchor))
	cmplxs.AddScaled(gradient, complex(4*weight*away/energy, 0), filter)
	return weight * away * away
}
