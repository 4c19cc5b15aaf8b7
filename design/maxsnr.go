package design

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/internal/spectrum"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

// uncut is the best design for one event e when the equalizer has no limit.
//
// With Φ = |H|²/σ², R the spectrum of the filtered event and B = QE − V, where
// v lies on the event's wrong symbols, it minimizes ‖B − R‖² + ‖R‖²/Φ for a given
// Re⟨E, R⟩. At λ = 1 that makes R = (B + E)·Φ/(Φ + 1), and leaves q and v to
// minimize ∫|B|²/(Φ + 1) − 2·Re∫E*·B·Φ/(Φ + 1). No step divides by H.
type uncut struct {
	*spectrum.Folded
	// q is from lag 0. It is the target's autocorrelation less β.
	q []complex128
	// event and slack are E and V; V has no part along E.
	event, slack []complex128
	lossdB       float64
}

// An unknown is one real degree of freedom of q or v.
type unknown struct {
	// shape is what it adds to B, from time 1 − len(q).
	shape []complex128
	// It adds unit to q[lag], or if lag is negative, to v[time].
	lag, time int
	unit      complex128
	// price is what its square costs.
	price float64
}

func (p *problem) unknowns(e errevent.Event) []unknown {
	memory := p.TargetLength - 1
	var all []unknown
	for _, unit := range []complex128{1, 1i}[:cvec.AxesOf(p.Signal.Complex())] {
		for lag := range p.TargetLength {
			if lag == 0 && (unit != 1 || p.Signal.EqualEnergy()) {
				continue
			}
			q := make([]complex128, p.TargetLength)
			q[lag] = unit
			all = append(all, unknown{shape: cvec.Convolve(cvec.TwoSided(q), e.Errors), lag: lag, unit: unit})
		}
		for time, difference := range e.Errors {
			if difference == 0 {
				continue
			}
			// Where the sent symbol keeps a variance s inside the event, a price
			// of s/(1 − s) on v gives the interference there the weight s.
			s := 0.0
			if !p.Signal.EqualEnergy() {
				s = min(p.link.Alphabet.Freedom(e, time), 0.99)
			}
			shape := make([]complex128, len(e.Errors)+2*memory)
			shape[memory+time] = -unit
			all = append(all, unknown{shape: shape, lag: -1, time: time, unit: unit, price: s / (1 - s)})
		}
	}
	return all
}

func (p *problem) uncut() uncut {
	u := uncut{Folded: p.folded(), q: make([]complex128, p.TargetLength)}
	if p.link.Axes == 2 && !p.Signal.Complex() {
		u.Folded = u.RealPart()
	}
	e, _ := p.dominant()
	unknowns := p.unknowns(e)

	// ∫X*·Y/(Φ + 1) is ⟨x, w∗y⟩.
	weight := make([]complex128, u.Size)
	for i, phi := range u.Phi {
		weight[i] = complex(1/(phi+1), 0)
	}
	length := len(unknowns[0].shape)
	w := u.Invert(weight)[u.Size/2+1-length : u.Size/2+length]
	padded := slices.Concat(make([]complex128, p.TargetLength-1), e.Errors)
	form, residualISI := mat.NewDense(len(unknowns), len(unknowns), nil), make([]float64, len(unknowns))
	for j, b := range unknowns {
		weighted := cvec.Convolve(b.shape, w)
		for i, a := range unknowns {
			form.Set(i, j, real(cvec.Correlate(a.shape, weighted, length-1)))
		}
		form.Set(j, j, form.At(j, j)+b.price)
		residualISI[j] = real(cvec.Correlate(padded, b.shape, 0) - cvec.Correlate(padded, weighted, length-1))
	}
	root := cvec.InverseFactor(form)
	v := make([]complex128, len(e.Errors))
	gained := 0.0
	for i, x := range cvec.Apply(root, cvec.Apply(root.T(), residualISI)) {
		if a := unknowns[i]; a.lag >= 0 {
			u.q[a.lag] += cvec.Times(x, a.unit)
		} else {
			v[a.time] += cvec.Times(x, a.unit)
		}
		gained += x * residualISI[i]
	}
	// The part of V along E is a change of q[0], so V/E needs no limit taken for it.
	along := real(cvec.Correlate(e.Errors, v, 0)) / cvec.Energy(e.Errors)
	u.q[0] -= complex(along, 0)
	for i, difference := range e.Errors {
		v[i] -= cvec.Times(along, difference)
	}
	u.event, u.slack = u.Transform(e.Errors, 0), u.Transform(v, 0)

	// At the optimum the effective SNR is Re⟨E, R⟩; with no limit on q it is ∫|E|²Φ.
	best, reached := 0.0, gained
	for i, phi := range u.Phi {
		power := cvec.Power(u.event[i]) * phi / float64(u.Size)
		best, reached = best+power, reached+power/(phi+1)
	}
	u.lossdB = max(0, 10*math.Log10(best/reached))
	return u
}

// betaMargins lift Q above zero, as shares of its range. A small one puts a
// zero of G near the unit circle and makes the equalizer long; a large one
// makes g nearly δ, which needs wide words.
var betaMargins = []float64{0.003, 0.01, 0.03, 0.06, 0.1, 0.2, 0.4, 1}

const (
	// sameLoss is the loss in dB within which the smaller β and delay win.
	sameLoss = 5e-5
	// maxCutLoss is the most in dB that cutting the equalizer may cost.
	maxCutLoss = 0.02
	// poleDamping keeps V/E finite, as a share of the event's energy.
	poleDamping = 1e-9
)

// maxSNR cuts the closed form's equalizer. That fails where the equalizer is
// too short, and where V/E has poles on the unit circle and never decays, as
// for the event (1, −1, 1). The same SNR is then maximized over finite filters.
func (p *problem) maxSNR() solution {
	u := p.uncut()
	e, _ := p.dominant()
	cut, ok := p.bestCut(u)
	if ok && p.lossdB(cut.Receiver) <= u.lossdB+maxCutLoss {
		return cut
	}
	monic := p.leastSquares(p.solver(), unitTap(p.link.Axes, 0))
	tuner := p.tuner([]errevent.Event{e}, monic.Filter)
	finite := p.tuned(tuner.Minimize(monic.Receiver))
	if finite.iirLoss = u.lossdB; ok && p.lossdB(cut.Receiver) < p.lossdB(finite.Receiver)-maxCutLoss {
		return cut
	}
	return finite
}

// bestCut picks β and the delay by the event's effective SNR after the cut.
func (p *problem) bestCut(u uncut) (solution, bool) {
	e, _ := p.dominant()
	spectrumQ := u.Transform(cvec.TwoSided(u.q), 1-len(u.q))
	low, high := math.Inf(1), math.Inf(-1)
	for _, q := range spectrumQ {
		low, high = min(low, real(q)), max(high, real(q))
	}
	// A flat Q has no range; its height stands in.
	span := max(high-low, 1e-6*math.Abs(high+1))
	damping := poleDamping * cvec.Energy(e.Errors)

	var solutions []solution
	var losses []float64
	for _, margin := range betaMargins {
		q := slices.Clone(u.q)
		// Never below the monic design's β = σ², which is 1 here.
		q[0] += complex(max(margin*span-low, 1), 0)
		g, err := spectrum.MinimumPhase(q)
		if err != nil {
			continue
		}
		lambda := 1 / cvec.Power(g[0])
		g = cvec.Scaled(1/real(g[0]), g)
		spectrumG := u.Transform(g, 0)
		// F = P/G*, with P = H*·conj(Q + 1 − V/E)/(|H|² + σ²).
		filter := u.Filter(func(i int) complex128 {
			ratio := cvec.Times(1/(cvec.Power(u.event[i])+damping), u.slack[i]*cmplx.Conj(u.event[i]))
			return cvec.Times(lambda/(u.Phi[i]+1), cmplx.Conj((spectrumQ[i]+1-ratio)/spectrumG[i]))
		})
		for _, r := range p.cuts(errevent.Receiver{Filter: filter, Target: g}) {
			r = p.balanced(r)
			solutions = append(solutions, solution{Receiver: r, lambda: lambda, iirLoss: u.lossdB})
			losses = append(losses, p.lossdB(r))
		}
	}
	if len(solutions) == 0 {
		return solution{}, false
	}
	return solutions[firstNearLeast(losses, max(sameLoss, (slices.Min(losses)-u.lossdB)/10))], true
}

// IIRLoss returns what the MaxSNR target of that length loses, in dB, against
// the full-length Viterbi detector when its equalizer is not cut.
func IIRLoss(ch channel.Channel, s signal.Signal, targetLength int) (float64, error) {
	p, err := newProblem(ch, Options{Signal: s, Method: MaxSNR, TargetLength: targetLength, EqualizerLength: 1})
	if err != nil {
		return 0, err
	}
	return p.uncut().lossdB, nil
}
