package design

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cse-gen/cse-gen/design/internal/spectrum"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/wiener"
)

// A constraint returns the target that it allows for which gᴴ·form·g is least.
type constraint func(form *mat.Dense) []complex128

// unitTap holds g[tap] at 1, which makes g a column of the form's inverse.
func unitTap(axes cvec.Axes, tap int) constraint {
	return func(form *mat.Dense) []complex128 {
		root := cvec.InverseFactor(form)
		g := axes.Unpack(cvec.Apply(root, mat.Row(nil, int(axes)*tap, root)))
		g = cvec.Scaled(1/real(g[tap]), g)
		g[tap] = 1
		return g
	}
}

// unitEnergy holds ‖g‖ at 1, which makes g the lowest eigenvector. Its first
// sizeable tap is turned to be positive.
func unitEnergy(axes cvec.Axes) constraint {
	return func(form *mat.Dense) []complex128 {
		size, _ := form.Dims()
		// Equal eigenvalues, as on a channel with no memory, go to the earliest tap.
		tilted := mat.NewSymDense(size, slices.Clone(form.RawMatrix().Data))
		for i := range size {
			tilted.SetSym(i, i, form.At(i, i)*(1+1e-9*float64(i/int(axes))))
		}
		var eigen mat.EigenSym
		var vectors mat.Dense
		if !eigen.Factorize(tilted, true) {
			return unitTap(axes, 0)(form)
		}
		eigen.VectorsTo(&vectors)
		g := axes.Unpack(mat.Col(nil, 0, &vectors))
		first := slices.IndexFunc(g, func(tap complex128) bool { return cmplx.Abs(tap) > 0.05 })
		cmplxs.Scale(cvec.Times(1/cmplx.Abs(g[first]), cmplx.Conj(g[first])), g)
		g[first] = complex(real(g[first]), 0)
		return g
	}
}

// givenTarget allows only that target.
func givenTarget(target []complex128) constraint {
	return func(*mat.Dense) []complex128 { return slices.Clone(target) }
}

// sameError is the relative difference within which the shorter delay wins.
const sameError = 1e-6

// scan returns the best target and the log of its squared error at each of p.delays.
func (p *problem) scan(solver *wiener.Solver, choose constraint) (targets [][]complex128, logErrors []float64) {
	for _, delay := range p.delays() {
		form := solver.ErrorForm(delay, p.TargetLength)
		g := choose(form)
		packed := p.link.Axes.Pack(g)
		// Below 1e-9 of the target's energy the error is mostly rounding.
		squared := max(floats.Dot(packed, cvec.Apply(form, packed)), 1e-9*cvec.Energy(g))
		targets, logErrors = append(targets, g), append(logErrors, math.Log(squared))
	}
	return targets, logErrors
}

func (p *problem) leastSquares(solver *wiener.Solver, choose constraint) solution {
	targets, logErrors := p.scan(solver, choose)
	best := firstNearLeast(logErrors, sameError)
	return p.equalize(solver, targets[best], p.delays()[best])
}

func (p *problem) equalize(solver *wiener.Solver, target []complex128, delay int) solution {
	r := errevent.Receiver{Filter: solver.Equalizer(target, delay), Target: target, Delay: delay}
	return solution{Receiver: p.balanced(r), lambda: p.link.View(r).MSE()}
}

// balanced sets the energy term to q[0] less the centre tap of p∗h. For a
// least-squares equalizer that is its squared error.
func (p *problem) balanced(r errevent.Receiver) errevent.Receiver {
	if r.Energy = 0; !p.NoEnergyTerm {
		r.Energy = p.link.View(r).Balance()
	}
	return r
}

// forcingNoise is the noise, against the signal, that a zero-forcing equalizer
// is solved for. Among equalizers that force equally well it picks the quietest.
const forcingNoise = 1e-9

func (p *problem) fixed() (solution, error) {
	given := givenTarget(p.Target)
	if p.Criterion == MMSE {
		return p.leastSquares(p.solver(), given), nil
	}
	quiet := p.link.WithNoise(0, forcingNoise*cvec.Energy(p.link.Taps))
	if err := p.checkForcible(spectrum.Fold(quiet)); err != nil {
		return solution{}, err
	}
	s := p.leastSquares(wiener.New(quiet, p.EqualizerLength, p.TargetLength), given)
	if left := quiet.View(s.Receiver).MSE() / cvec.Energy(p.Target); left > 0.01 {
		s.warnings = append(s.warnings, fmt.Sprintf(
			"Zero-forcing with %d taps leaves interference at %.0f dB against the target; raise equalizer.length.", p.EqualizerLength, 10*math.Log10(left)))
	}
	return s, nil
}

// maxForcingGain is the most, 50 dB, by which |G/H|² may peak above ‖g‖²/‖h‖².
const maxForcingGain = 1e5

func (p *problem) checkForcible(folded *spectrum.Folded) error {
	scale := floats.Sum(folded.Phi) / float64(folded.Size) / cvec.Energy(p.Target)
	worst, where := 0.0, 0.0
	for i, g := range folded.Transform(p.Target, 0) {
		if gain := scale * cvec.Power(g) / max(folded.Phi[i], 1e-15*scale); gain > worst*(1+1e-6) {
			worst, where = gain, folded.Frequency(i)
		}
	}
	if worst <= maxForcingGain {
		return nil
	}
	return specerr.Errorf("equalizer.criterion",
		"the channel has a null at %.3f of the symbol rate that the target does not share, so zero-forcing would need unbounded gain; use mmse, or a target with that null",
		shownFrequency(p.link, where))
}
