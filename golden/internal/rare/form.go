package rare

import (
	"math"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

// gains turns a sequence v into Re Σ conj(values[i])·v[start+i].
type gains struct {
	start  int
	values []complex128
}

func (g gains) end() int { return g.start + len(g.values) }

func (g gains) at(time int) complex128 { return cvec.At(g.values, time-g.start) }

// before returns the same sum in terms of what enters a filter whose output is v.
func (g gains) before(taps []complex128) gains {
	return gains{g.start + 1 - len(taps), cvec.Convolve(g.values, cvec.Mirror(taps))}
}

// every returns the gains of the symbols that fall on one phase of the samples.
func (g gains) every(rate, phase int) gains {
	first := g.start + (phase-g.start)&(rate-1)
	kept := gains{start: (first - phase) / rate}
	for time := first; time < g.end(); time += rate {
		kept.values = append(kept.values, g.at(time))
	}
	return kept
}

// plus returns g + k·h.
func (g gains) plus(k float64, h gains) gains {
	if len(g.values) == 0 {
		return gains{h.start, cvec.Scaled(k, h.values)}
	}
	sum := gains{start: min(g.start, h.start)}
	sum.values = make([]complex128, max(g.end(), h.end())-sum.start)
	copy(sum.values[g.start-sum.start:], g.values)
	for i, v := range h.values {
		sum.values[h.start-sum.start+i] += cvec.Times(k, v)
	}
	return sum
}

func (g gains) dot(v gains) (sum float64) {
	for i, gain := range g.values {
		sum += cvec.Dot(gain, v.at(g.start+i))
	}
	return sum
}

// form is a quantity that is linear in the sent symbols and in the noise at the
// samples, crosstalk included.
type form struct {
	constant    float64
	sent, noise gains
	// errors is a rival less the sent symbols, which must leave room for it.
	errors []complex128
}

// plus returns f + k·g, with the errors of f.
func (f form) plus(k float64, g form) form {
	return form{f.constant + k*g.constant, f.sent.plus(k, g.sent), f.noise.plus(k, g.noise), f.errors}
}

func (f form) levers() (all []lever) {
	for i, gain := range f.sent.values {
		all = append(all, lever{f.sent.start + i, gain, cvec.At(f.errors, f.sent.start+i)})
	}
	return all
}

// onSamples returns the gains on the samples that equal those weights on z.
func (l *Link) onSamples(weights gains) gains {
	return gains{l.rate*(weights.start+l.Receiver.Delay+1) - 1, l.events.Spread(weights.values)}.before(l.Receiver.Filter)
}

// leadOf returns the cost of the sent path less that of a rival, if nothing clips.
func (l *Link) leadOf(r errevent.Rival) form {
	return form{-r.Constant, gains{r.First, cvec.Scaled(-2, r.ISI)}, l.onSamples(gains{0, cvec.Scaled(2, r.Weights)}), r.Errors}
}

// reading returns a weighted sum of the samples, less their DC level.
func (l *Link) reading(g gains) form {
	return form{sent: g.before(l.channel.Taps).every(l.rate, 0), noise: g}
}

// tilted is the world under odds of exp(steepness·lead), with all noise taken as Gaussian.
type tilted struct {
	steepness float64
	// log is that of the chance, with the usual odds, that the lead is above 0.
	log float64
	// symbols and noise are the means, and spreads the symbols' mean squares about them.
	symbols, noise gains
	spreads        []float64
}

func (t *tilted) mean(f form) float64 {
	return f.constant + f.sent.dot(t.symbols) + f.noise.dot(t.noise)
}

// autocovariance is that of the noise at the samples, on both sides and for one axis.
type autocovariance []complex128

// with returns the covariance of the noise at each sample with a sum of the noise.
func (c autocovariance) with(g gains) gains {
	return gains{g.start - len(c)/2, cvec.Convolve(g.values, c)}
}

// variance returns about that of a form.
func (t *tilted) variance(f form, noise autocovariance) float64 {
	sum := f.noise.dot(noise.with(f.noise))
	for i, spread := range t.spreads {
		sum += spread * cvec.Power(f.sent.at(t.symbols.start+i))
	}
	return sum
}

// saddle finds the steepness that brings a lead's mean to 0, by Newton's method
// on its cumulant function from a guess. extra is a variance that it has besides.
func (l *Link) saddle(lead form, noise autocovariance, extra, guess float64) *tilted {
	levers, shift, logOdds := lead.levers(), noise.with(lead.noise), make([]float64, len(l.levels))
	t := &tilted{steepness: guess, symbols: gains{lead.sent.start, make([]complex128, len(levers))}, spreads: make([]float64, len(levers))}
	smooth := max(lead.noise.dot(shift)+extra, 1e-300)
	low, high := 0.0, math.Inf(1)
	for step := 0; ; step++ {
		s := t.steepness
		log, slope, curvature := s*(lead.constant+s*smooth/2), lead.constant+s*smooth, smooth
		for i, v := range levers {
			logMean := lever{gain: cvec.Times(s, v.gain), difference: v.difference}.logOdds(logOdds, l.levels)
			var mean complex128
			var power, square float64
			for a, x := range l.levels {
				chance := math.Exp(logOdds[a]-logMean) / float64(len(l.levels))
				mean, power, square = mean+cvec.Times(chance, x), power+chance*cvec.Power(x), square+chance*cvec.Dot(v.gain, x)*cvec.Dot(v.gain, x)
			}
			part := cvec.Dot(v.gain, mean)
			log, slope, curvature = log+logMean, slope+part, curvature+max(square-part*part, 0)
			t.symbols.values[i], t.spreads[i] = mean, max(power-cvec.Power(mean), 0)
		}
		if slope*slope < curvature/100 || step == mostNewtonSteps {
			t.log, t.noise = log-math.Log1p(s*math.Sqrt(2*math.Pi*curvature)), gains{}.plus(s, shift)
			return t
		}
		if slope < 0 {
			low = s
		} else {
			high = s
		}
		if t.steepness = s - slope/curvature; !(low < t.steepness && t.steepness < high) {
			t.steepness = max(math.Sqrt(low*high), high/16)
		}
	}
}

const mostNewtonSteps = 30
