package errevent

import (
	"math"
	"math/cmplx"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// Gradient holds ∂/∂Re + j·∂/∂Im of the log error rate for each number of a
// Receiver. Target is left 0 in the correlation form.
type Gradient struct {
	Filter, Target []complex128
	Energy         float64
}

// negligibleShare is the share below which an event cannot move the gradient.
const negligibleShare = 1e-14

// Gradient returns Sum(events).Log() and its gradient, by running expand backwards.
func (v *View) Gradient(events []Event) (float64, Gradient) {
	all, logs := make([]terms, len(events)), make([]float64, len(events))
	for i, e := range events {
		all[i] = v.expand(e, false)
		logs[i] = e.logWeight + logQ(all[i].Margin())
	}
	shares, total := normalize(logs)
	a := adjoint{
		View:      v,
		dResponse: make([]complex128, len(v.response)),
		dResidual: make([]complex128, len(v.residual)),
	}
	a.Target = make([]complex128, len(v.receiver.Target))
	for i, t := range all {
		if shares[i] > negligibleShare {
			dMargin := -shares[i] * hazard(t.Margin())
			e, _ := v.closed(events[i])
			a.addEvent(e, t, dMargin/math.Sqrt(t.Variance()), -dMargin*t.Margin()/(2*t.Variance()))
		}
	}
	a.finish()
	return total, a.Gradient
}

// adjoint gathers derivatives by the intermediate values of a View.
type adjoint struct {
	*View
	Gradient
	dResponse, dResidual, dNoise []complex128
}

func (a *adjoint) addEvent(e Event, t terms, dMean, dVariance float64) {
	dISI := make([]complex128, len(t.residualISI))
	for i, residualISI := range t.residualISI {
		s := a.link.Alphabet.differenceAt(e, t.first+i)
		dISI[i] = cvec.Times(4*dVariance, cvec.Times(s.power, residualISI)+s.square*cmplx.Conj(residualISI))
		a.Energy -= cvec.Dot(dISI[i], s.value)
	}
	noiseGain := dVariance * 4 / float64(a.link.Axes)
	a.dNoise = addLags(a.dNoise, t.weights, noiseGain)

	last := len(a.residual) - 1
	for n, w := range t.weights {
		dWeight := cvec.Times(dMean, t.moved[n]) + cvec.Times(2*noiseGain, t.filteredNoise[n])
		window := dISI[n:][:len(a.residual)]
		for j, residual := range a.residual {
			dWeight += window[last-j] * residual
			a.dResidual[j] += w * cmplx.Conj(window[last-j])
		}
		for i, difference := range e.Errors {
			if j := a.origin + n - i; j >= 0 && j <= last {
				a.dResponse[j] += cvec.Times(dMean, w*cmplx.Conj(difference))
			}
			if k := n - i; k >= 0 && k < len(a.Target) && !a.receiver.Correlation {
				a.Target[k] += dWeight * cmplx.Conj(difference)
			}
		}
	}
}

func (a *adjoint) finish() {
	r, l := &a.receiver, &a.link
	for k := 0; k < len(a.Target) && !r.Correlation; k++ {
		a.Target[k] += a.dResidual[a.origin+k]
	}
	a.Filter = make([]complex128, len(r.Filter))
	padding := a.origin - r.Delay
	for k := range a.Filter {
		for age := range l.Span(len(r.Filter)) {
			a.Filter[k] += (a.dResponse[padding+age] - a.dResidual[padding+age]) * cmplx.Conj(l.Tap(age, k))
		}
		for lag := 1 - len(a.dNoise); lag < len(a.dNoise); lag++ {
			a.Filter[k] += 2 * cvec.Lag(a.dNoise, -lag) * cvec.At(a.cross, a.reach+k+l.Rate*lag)
		}
	}
}
