// Package rare measures error rates that plain simulation cannot reach, by
// importance sampling of the real detector.
//
// A trial picks one of the leading error events, with or without the help of
// clipping. It tilts the odds of the noise and of the symbols around it so that the
// event happens about half the time. Let L(n) be the likelihood ratio of that whole
// mixture, placed at symbol n. A burst of errors that starts within reach of the
// trial then counts as
//
//	wrong symbols / Σ L(n), over the n within reach of its start.
//
// The mean of that is the symbol error rate, whichever events are in the mixture
// and whatever caused the burst. Their choice decides only how fast it settles.
package rare

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const (
	// reach is how far from a trial's event a burst may start, in symbols.
	reach = 8
	// untilted is the share of trials that are left alone, which bounds each weight.
	untilted = 0.05
	// evenShare of the others go by the root of each event's rate, and not by the
	// rate, in case the sum over events ranks them wrongly.
	evenShare = 0.3
	// Errors that need clipping get between these shares, if they matter at all.
	// blindShare of that goes to each alike.
	leastClipped, mostClipped, blindShare = 0.1, 0.7, 0.4
	// freeVariance is what the symbols that keep their odds may add to the
	// variance of the log of a weight.
	freeVariance = 0.1
)

// pushes lists the parts of the full shift of the noise that trials use. The
// sum over events takes rounding for Gaussian noise, and so may ask for too little
// or too much.
var pushes = [...]struct{ size, share float64 }{{1, 0.5}, {0.8, 0.13}, {0.55, 0.07}, {1.2, 0.2}, {1.5, 0.1}}

// tilt is one event of the mixture. Times count from the event's start.
type tilt struct {
	share float64
	// draws[0] tilts the sent symbols, and those that can rule the event out come
	// first. The others tilt each aggressor, once for each sample that it may fall on.
	draws [][]draw
	// push is the shift of the white noise, and energy its squared length. Where there
	// are weights, its product with the noise is Re Σ conj(weights[n])·(the noise in z)[n].
	push    gains
	weights []complex128
	energy  float64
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

// aim is a way to err: a rival's lead, which odds of exp(steepness·lead) bring to a mean of 0.
type aim struct {
	lead form
	// weights is the rival's, where the lead sees the noise only through z, and else nil.
	weights        []complex128
	steepness, log float64
}

// likeliest returns the greatest log of a rate in lists that start with theirs.
func likeliest(lists ...[]aim) float64 {
	log := math.Inf(-1)
	for _, aims := range lists {
		if len(aims) > 0 {
			log = max(log, aims[0].log)
		}
	}
	return log
}

func newMixture(l *Link, plain, clipped []aim) *mixture {
	// The model of clipping is rough, so neither kind may crowd the other out.
	var clippedShare float64
	if len(clipped) > 0 {
		clippedShare = min(max(1/(1+math.Exp(plain[0].log-clipped[0].log)), leastClipped), mostClipped)
	}
	parts := slices.Concat(shares(plain, (1-untilted)*(1-clippedShare), 0), shares(clipped, (1-untilted)*clippedShare, blindShare))
	m := &mixture{below: floats.CumSum(make([]float64, len(parts)), parts)}
	for i, a := range slices.Concat(plain, clipped) {
		t := newTilt(l, a)
		t.share = parts[i]
		m.tilts = append(m.tilts, t)
		m.first, m.last = min(m.first, t.push.start/l.rate-1), max(m.last, t.push.end()/l.rate)
		for _, d := range slices.Concat(t.draws...) {
			m.first, m.last = min(m.first, d.time), max(m.last, d.time)
		}
	}
	return m
}

// shares divides a total among aims, and a part of it without regard to their rates.
func shares(aims []aim, total, blind float64) []float64 {
	var rates, roots []float64
	for _, a := range aims {
		rates, roots = append(rates, math.Exp(a.log-aims[0].log)), append(roots, math.Exp((a.log-aims[0].log)/2))
	}
	floats.Scale(total*(1-evenShare-blind)/floats.Sum(rates), rates)
	floats.AddScaled(rates, total*evenShare/floats.Sum(roots), roots)
	floats.AddConst(total*blind/float64(len(aims)), rates)
	return rates
}

func newTilt(l *Link, a aim) tilt {
	lead := form{errors: a.lead.errors}.plus(a.steepness, a.lead)
	t := tilt{weights: cvec.Scaled(2*a.steepness, a.weights), push: lead.noise.before(l.colour)}
	t.energy = cvec.Energy(t.push.values)
	t.draws = append(t.draws, newDraws(l.levels, lead.levers()))
	for _, taps := range l.aggressors {
		for phase := range l.rate {
			t.draws = append(t.draws, newDraws(l.levels, form{sent: lead.noise.before(taps).every(l.rate, phase)}.levers()))
		}
	}
	return t
}

// lever gives a symbol x the odds exp(Re(conj(gain)·x)), and none if x + difference is no symbol.
type lever struct {
	time             int
	gain, difference complex128
}

// logOdds fills dst with the logs of those odds, and returns the log of their mean.
func (v lever) logOdds(dst []float64, levels []complex128) float64 {
	for a, x := range levels {
		dst[a] = cvec.Dot(v.gain, x)
		if v.difference != 0 && !slices.ContainsFunc(levels, func(y complex128) bool { return cvec.Power(x+v.difference-y) < 1e-12 }) {
			dst[a] = math.Inf(-1)
		}
	}
	return floats.LogSumExp(dst) - math.Log(float64(len(levels)))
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
		floats.AddConst(-v.logOdds(logOdds, levels), logOdds)
		draws = append(draws, draw{v.time, logOdds})
	}
	return draws
}
