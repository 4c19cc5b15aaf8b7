package design

import (
	"fmt"
	"math/cmplx"
	"slices"

	"github.com/cse-gen/cse-gen/design/internal/spectrum"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

// lossless solves |G|² = α(|H|² + β) and F = αH*/G*, with α such that g[0] = 1.
// In coloured noise H is the whitened channel.
func (p *problem) lossless() (solution, error) {
	beta := p.variance
	if p.Beta != nil {
		beta = *p.Beta
	}
	folded := p.folded()
	q := cvec.Scaled(p.variance, folded.Autocorrelation(p.whitenedLength()))
	q[0] += complex(beta, 0)
	floor := p.variance * slices.Min(folded.Phi)
	g, err := spectrum.MinimumPhase(q)
	if err != nil || (beta < 0 && beta <= -floor) {
		return solution{}, specerr.Errorf("target.beta", "%g leaves |H|² + β negative at some frequency; give more than %.4g", beta, max(-floor, beta))
	}
	alpha := 1 / cvec.Power(g[0])
	g = cvec.Scaled(1/real(g[0]), g)
	response := folded.Transform(g, 0)
	r := errevent.Receiver{
		Filter: folded.Filter(func(i int) complex128 { return complex(alpha*p.variance, 0) / cmplx.Conj(response[i]) }),
		Target: resized(g, p.TargetLength),
		Energy: alpha * beta,
	}
	return p.cutLossless(r, alpha*p.variance), nil
}

// matched is the limit of lossless for a large β: p = ḧ and q = ḧ∗h.
func (p *problem) matched() solution {
	r := errevent.Receiver{
		Filter:      p.folded().Filter(func(int) complex128 { return complex(p.variance, 0) }),
		Target:      resized(cvec.Scaled(p.variance, p.folded().Autocorrelation(p.whitenedLength())), p.TargetLength),
		Correlation: true,
	}
	return p.cutLossless(r, p.variance)
}

// whitenedLength returns the lags of the whitened channel's autocorrelation
// that stand out from rounding. Coloured noise makes it longer than the channel.
func (p *problem) whitenedLength() int {
	phi := p.folded().Autocorrelation(2 * MaxTargetTaps)
	for cmplx.Abs(phi[len(phi)-1]) < 1e-13*real(phi[0]) {
		phi = phi[:len(phi)-1]
	}
	return len(phi)
}

func resized(taps []complex128, length int) []complex128 {
	out := make([]complex128, length)
	copy(out, taps)
	return out
}

// cutLossless cuts the filter, and warns if the result is no longer lossless.
func (p *problem) cutLossless(r errevent.Receiver, lambda float64) solution {
	if p.NoEnergyTerm {
		r.Energy = 0
	}
	s := solution{Receiver: p.fewestErrors(p.cuts(r), p.ideal().Search(rankingEvents)), lambda: lambda}
	if kept := cvec.Energy(s.Filter) / cvec.Energy(r.Filter); kept < 0.999 {
		s.warnings = append(s.warnings, fmt.Sprintf(
			"%d taps hold only %.1f%% of the %s filter's energy; raise equalizer.length.", p.EqualizerLength, 100*kept, p.Method))
	}
	if phi := p.folded().Autocorrelation(2 * MaxTargetTaps); cvec.Energy(phi[p.TargetLength:]) > 1e-6*cvec.Energy(phi) {
		s.warnings = append(s.warnings, fmt.Sprintf(
			"Whitening the noise makes the channel longer than the target's %d taps, so %s loses something; raise target.length, or use min-ber.", p.TargetLength, p.Method))
	}
	return s
}
