// Package monic gives the least-squares receiver with g[0] = 1 for many
// lengths of equalizer and target, from one factorization. It shows cheaply
// which lengths are worth a full design. With a target that covers the channel,
// that receiver is the MMSE decision-feedback equalizer (DFE).
package monic

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/wiener"
)

// Family holds the monic receivers of one link, up to given lengths.
type Family struct {
	link   errevent.Link
	solver *wiener.Solver
	// peak is the age in symbols of the channel's largest tap.
	peak int
}

// NewFamily prepares for equalizers and targets of up to those lengths.
func NewFamily(link errevent.Link, taps, targetTaps int) *Family {
	largest := slices.MaxFunc(link.Taps, func(a, b complex128) int { return cmp.Compare(float32(cmplx.Abs(a)), float32(cmplx.Abs(b))) })
	return &Family{link, wiener.New(link, taps, targetTaps), slices.Index(link.Taps, largest) / link.Rate}
}

// Receiver is a monic receiver and its mean squared error, which is also its energy term.
type Receiver struct {
	errevent.Receiver
	MSE float64
}

// sameError is the relative difference within which the delay found first stays.
const sameError = 1e-4

// Receiver returns the receiver of those lengths. Its delay is the best on a
// coarse grid, refined in ever smaller steps.
func (f *Family) Receiver(taps, targetTaps int) Receiver {
	solver, symbols := f.solver.Shorter(taps), taps/f.link.Rate
	first, last := max(0, f.peak-symbols-targetTaps), min(f.peak+symbols+8, f.link.Span(taps)-1)
	best := Receiver{MSE: math.Inf(1)}
	try := func(delay int) {
		if delay < first || delay > last {
			return
		}
		// The first column of the form's inverse is g/MSE.
		root := cvec.InverseFactor(solver.ErrorForm(delay, targetTaps))
		column := f.link.Axes.Unpack(cvec.Apply(root, mat.Row(nil, 0, root)))
		if mse := 1 / real(column[0]); mse < best.MSE*(1-sameError) {
			best = Receiver{errevent.Receiver{Target: cvec.Scaled(mse, column), Energy: mse, Delay: delay}, mse}
		}
	}
	// The error of a long target varies slowly with the delay, and costs most to find.
	step := 1 + (last-first)/max(6, 96/targetTaps)
	for delay := first; delay <= last; delay += step {
		try(delay)
	}
	for step > 1 {
		step = (step + 1) / 2
		centre := best.Delay
		try(centre - step)
		try(centre + step)
	}
	best.Filter = solver.Equalizer(best.Target, best.Delay)
	return best
}

// Shortest returns the receiver with the first of the ascending equalizer
// lengths whose error is within slackdB of the last one's.
func (f *Family) Shortest(lengths []int, targetTaps int, slackdB float64) Receiver {
	best := f.Receiver(lengths[len(lengths)-1], targetTaps)
	enough := best.MSE * math.Pow(10, slackdB/10)
	for low, high := 0, len(lengths)-1; low < high; {
		middle := (low + high) / 2
		if r := f.Receiver(lengths[middle], targetTaps); r.MSE <= enough {
			best, high = r, middle
		} else {
			low = middle + 1
		}
	}
	return best
}

// IdealFeedbackSER returns the symbol error rate of r as a DFE that is fed the
// sent symbols, on a link that may be noisier than its own. The slicer sees
// (1 − MSE)·x and a disturbance, which is taken as Gaussian.
func (r Receiver) IdealFeedbackSER(link errevent.Link) float64 {
	levels, distance := link.Alphabet.Signal.Levels(), link.Alphabet.Distance
	neighbours := 0.0
	for _, a := range levels {
		for _, b := range levels {
			if a != b && cmplx.Abs(a-b) < 1.001*distance {
				neighbours += 1 / float64(len(levels))
			}
		}
	}
	variance := max(link.View(r.Receiver).MSE()-r.MSE*r.MSE, 1e-300) / float64(link.Axes)
	tail := math.Erfc((1-r.MSE)*distance/2/math.Sqrt(2*variance)) / 2
	return min(neighbours*tail, 1-1/float64(len(levels)))
}
