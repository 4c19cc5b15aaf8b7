// Package rare measures error rates that plain simulation cannot reach, by
// importance sampling of the real detector.
//
// A trial picks one of the leading error events, and tilts the odds of the noise
// and of the symbols around it so that the event happens about half the time. Let
// L(n) be the likelihood ratio of that whole mixture, placed at symbol n. A burst
// of errors that starts within reach of the trial then counts as
//
//	wrong symbols / Σ L(n), over the n within reach of its start.
//
// The mean of that is the symbol error rate, whichever events are in the mixture
// and whatever caused the burst. Their choice decides only how fast it settles.
package rare

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

const (
	// reach is how far from a trial's event a burst may start, in symbols.
	reach = 8
	// untilted is the share of trials that are left alone, which bounds each weight.
	untilted = 0.05
	// evenShare of the others go by the root of each event's rate, and not by the
	// rate, in case the sum over events ranks them wrongly.
	evenShare = 0.3
	// freeVariance is what the symbols that keep their odds may add to the
	// variance of the log of a weight.
	freeVariance = 0.1
)

// pushes lists the parts of the full shift of the noise that trials use. The
// smaller find the errors that clipping and rounding make easier.
var pushes = [...]struct{ size, share float64 }{{1, 0.7}, {0.8, 0.2}, {0.55, 0.1}}

// tilt is one event of the mixture. Times count from the event's start.
type tilt struct {
	share float64
	// draws[0] tilts the sent symbols, and those that can rule the event out come
	// first. The others tilt each aggressor, once for each sample that it may fall on.
	draws [][]draw
	// push is the shift of the white noise from sample pushStart on, and energy its
	// squared length. Its product with the noise is Re Σ conj(weights[n])·(the noise in z)[n].
	push, weights []complex128
	pushStart     int
	energy        float64
}

// draw holds, for one symbol, the log of each value's odds over its usual ones.
type draw struct {
	time    int
	logOdds []float64
}

// mixture is the distribution of a trial.
type mixture struct {
	tilts []tilt
	// below[i] is the share of the tilts up to i.
	below []float64
	// first and last bound the symbol periods that a tilt changes or reads.
	first, last int
}

func newMixture(l *Link, rivals []errevent.Rival) *mixture {
	var rates, roots []float64
	for _, r := range rivals {
		rates, roots = append(rates, math.Exp(r.Log-rivals[0].Log)), append(roots, math.Exp((r.Log-rivals[0].Log)/2))
	}
	floats.Scale((1-untilted)*(1-evenShare)/floats.Sum(rates), rates)
	floats.AddScaled(rates, (1-untilted)*evenShare/floats.Sum(roots), roots)
	m := &mixture{below: floats.CumSum(make([]float64, len(rates)), rates)}
	for i, r := range rivals {
		t := newTilt(l, r)
		t.share = rates[i]
		m.tilts = append(m.tilts, t)
		m.first, m.last = min(m.first, t.pushStart/l.rate-1), max(m.last, len(t.weights)+l.Receiver.Delay)
		for _, d := range slices.Concat(t.draws...) {
			m.first, m.last = min(m.first, d.time), max(m.last, d.time)
		}
	}
	return m
}

func newTilt(l *Link, r errevent.Rival) tilt {
	t := tilt{weights: cvec.Scaled(2*r.Steepness, r.Weights)}
	t.push, t.pushStart = l.pullBack(t.weights, l.noisePath)
	t.energy = cvec.Energy(t.push)

	var sent []lever
	for i, a := range cvec.Scaled(-2*r.Steepness, r.ISI) {
		sent = append(sent, lever{time: r.First + i, gain: a, difference: cvec.At(r.Errors, r.First+i)})
	}
	t.draws = append(t.draws, newDraws(l.levels, sent))
	for _, path := range l.aggressorPaths {
		gains, start := l.pullBack(t.weights, path)
		byPhase := make([][]lever, l.rate)
		for i, gain := range gains {
			phase := (start + i) & (l.rate - 1)
			byPhase[phase] = append(byPhase[phase], lever{time: (start + i - phase) / l.rate, gain: gain})
		}
		for _, levers := range byPhase {
			t.draws = append(t.draws, newDraws(l.levels, levers))
		}
	}
	return t
}

// pullBack returns the c for which Re Σ conj(c[i])·v[start+i] is Re Σ conj(weights[n])·z[n],
// where the samples v pass through a path into z.
func (l *Link) pullBack(weights, path []complex128) (c []complex128, start int) {
	return cvec.Convolve(l.events.Spread(weights), cvec.Mirror(path)), l.rate*(l.Receiver.Delay+1) - len(path)
}

// lever gives a symbol x the odds exp(Re(conj(gain)·x)), and none if x + difference is no symbol.
type lever struct {
	time             int
	gain, difference complex128
}

// newDraws leaves out the weakest levers.
func newDraws(levels []complex128, levers []lever) (draws []draw) {
	strength := func(v lever) float32 {
		if v.difference != 0 {
			return math.MaxFloat32
		}
		return float32(cvec.Power(v.gain))
	}
	slices.SortStableFunc(levers, func(a, b lever) int { return cmp.Compare(strength(b), strength(a)) })
	for free := 0.0; len(levers) > 0; levers = levers[:len(levers)-1] {
		if free += float64(strength(levers[len(levers)-1])); free > freeVariance {
			break
		}
	}
	for _, v := range levers {
		logOdds := make([]float64, len(levels))
		for a, x := range levels {
			logOdds[a] = cvec.Dot(v.gain, x)
			if !slices.ContainsFunc(levels, func(y complex128) bool { return cmplx.Abs(x+v.difference-y) < 1e-6 }) {
				logOdds[a] = math.Inf(-1)
			}
		}
		floats.AddConst(math.Log(float64(len(levels)))-floats.LogSumExp(logOdds), logOdds)
		draws = append(draws, draw{v.time, logOdds})
	}
	return draws
}
