package errevent

import (
	"math/cmplx"
	"sync"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// Receiver is a filter and the branch cost that follows it.
type Receiver struct {
	Filter []complex128
	// Target is g, or with Correlation q from lag 0.
	Target      []complex128
	Correlation bool
	// Energy is μ: each branch costs μ·|x|² less.
	Energy float64
	Delay  int
	// OutputNoise is the variance of white noise added after the filter.
	OutputNoise float64
}

// Matched returns the same detector in the correlation form: the filter
// p = f∗g̈ and the autocorrelation q of g.
func (l Link) Matched(r Receiver) Receiver {
	if r.Correlation {
		return r
	}
	return Receiver{
		Filter:      cvec.Convolve(r.Filter, l.Spread(cvec.Mirror(r.Target))),
		Target:      cvec.Autocorrelation(r.Target, len(r.Target)),
		Correlation: true,
		Energy:      r.Energy,
		Delay:       r.Delay + len(r.Target) - 1,
	}
}

// View is a receiver on a link, as the trellis sees it: one z a symbol.
type View struct {
	link     Link
	receiver Receiver
	// response[origin+k] is the weight of x[n−k] in z[n], and residual is what
	// the branch cost expects less that.
	response, residual []complex128
	origin             int
	// noise is the autocorrelation of the noise in z, from lag 0.
	noise []complex128
	// aggressors is nil without crosstalk.
	aggressors func() []aggressor
	// cross and reach are the result of Link.noiseCross.
	cross []complex128
	reach int
	// moved is nil without jitter, and for the full-length detector.
	moved func() filteredJitter
}

// View places the receiver on the link.
func (l Link) View(r Receiver) *View {
	v := l.place(r, l.Response(r.Filter))
	v.aggressors = v.aggressorsBehind(func() []complex128 { return r.Filter })
	v.cross, v.reach = l.noiseCross(r.Filter)
	v.noise = make([]complex128, (len(r.Filter)+v.reach-1)/l.Rate+1)
	for lag := range v.noise {
		v.noise[lag] = cvec.Correlate(r.Filter, v.cross, v.reach+l.Rate*lag)
	}
	v.noise[0] += complex(r.OutputNoise, 0)
	if l.jitter != nil {
		v.moved = sync.OnceValue(func() filteredJitter { return l.filterJitter(r) })
	}
	return v
}

// Ideal returns the full-length Viterbi detector of a channel whose whitened
// autocorrelation, from lag 0 and over the noise power, is phi.
func (l Link) Ideal(phi []complex128) *View {
	v := l.WithClasses(nil, 0).place(Receiver{Target: phi, Correlation: true, Delay: len(phi) - 1}, cvec.TwoSided(phi))
	v.noise, v.aggressors = phi, v.aggressorsBehind(l.matchedFilter)
	return v
}

func (l Link) place(r Receiver, response []complex128) *View {
	expected, before := r.Target, 0
	if r.Correlation {
		expected, before = cvec.TwoSided(r.Target), len(r.Target)-1
	}
	v := &View{link: l, receiver: r, origin: max(r.Delay, before)}
	padding := v.origin - r.Delay
	v.response = make([]complex128, max(padding+len(response), v.origin+len(r.Target)))
	copy(v.response[padding:], response)
	v.residual = cvec.Scaled(-1, v.response)
	for k, g := range expected {
		v.residual[v.origin-before+k] += g
	}
	return v
}

// Signal returns the alphabet's name.
func (v *View) Signal() signal.Signal { return v.link.Alphabet.Signal }

// Receiver returns the receiver that was placed on the link.
func (v *View) Receiver() Receiver { return v.receiver }

func (v *View) memory() int { return len(v.receiver.Target) - 1 }

// Balance returns the energy term that leaves no symbol's own energy in the
// cost gap: q[0] less the centre tap of p∗h.
func (v *View) Balance() float64 {
	if v.receiver.Correlation {
		return real(v.residual[v.origin])
	}
	return real(cvec.Correlate(v.receiver.Target, v.residual, v.origin))
}

// MSE returns the mean power of z less what the branch cost expects.
func (v *View) MSE() float64 { return cvec.Energy(v.residual) + real(v.noise[0]) }

// Gap is the rival's cost less the sent sequence's.
type Gap struct {
	Mean float64
	// Interference and Noise are the variances from the symbols and the noise.
	Interference, Noise float64
}

// Variance returns the whole variance.
func (g Gap) Variance() float64 { return max(g.Interference+g.Noise, 1e-300) }

// terms spells out a gap. With m the middle of the sent and the rival symbol,
//
//	gap = Mean + 2·Re Σ conj(residualISI[i])·m[first+i] − 2·Re Σ conj(weights[n])·noise[n].
type terms struct {
	Gap
	weights, residualISI []complex128
	first                int
	// moved is response∗e and filteredNoise is noise∗weights, where there are weights.
	moved, filteredNoise []complex128
}

// expand returns the terms of an event's gap: once the paths have merged, or
// if open, as the event's last symbol enters the trellis.
func (v *View) expand(e Event, open bool) terms {
	r := &v.receiver
	e, steps := v.closed(e)
	if open {
		steps = len(e.Errors)
	}
	t := terms{weights: e.Errors, first: v.origin + 1 - len(v.residual)}
	if !r.Correlation {
		t.weights = cvec.Convolve(e.Errors, r.Target)[:steps]
	}
	last := len(v.residual) - 1
	t.residualISI = make([]complex128, len(t.weights)+last)
	for n, w := range t.weights {
		window := t.residualISI[n:][:len(v.residual)]
		for j, residual := range v.residual {
			window[last-j] += w * cmplx.Conj(residual)
		}
	}
	for i, difference := range e.Errors {
		t.residualISI[i-t.first] -= cvec.Times(r.Energy, difference)
		// The correlation cost has not yet paid for symbols still to come.
		for k := len(e.Errors) - i; open && r.Correlation && k < len(r.Target); k++ {
			t.residualISI[i+k-t.first] -= r.Target[k] * difference
		}
	}
	for i, a := range t.residualISI {
		s := v.link.Alphabet.differenceAt(e, t.first+i)
		t.Interference += 2 * (s.power*cvec.Power(a) + cvec.Dot(a*a, s.square))
	}

	both := make([]complex128, 2*len(t.weights))
	t.moved, t.filteredNoise = both[:len(t.weights)], both[len(t.weights):]
	for n, w := range t.weights {
		for i := max(0, v.origin+n-last); i < min(len(e.Errors), v.origin+n+1); i++ {
			t.moved[n] += v.response[v.origin+n-i] * e.Errors[i]
		}
		for i := max(0, n+1-len(v.noise)); i < min(len(t.weights), n+len(v.noise)); i++ {
			t.filteredNoise[n] += cvec.Lag(v.noise, n-i) * t.weights[i]
		}
		t.Mean += cvec.Dot(w, t.moved[n])
		t.Noise += 4 / float64(v.link.Axes) * cvec.Dot(w, t.filteredNoise[n])
	}
	return t
}

// Gap returns the cost gap of an event.
func (v *View) Gap(e Event) Gap { return v.expand(e, false).Gap }
