package errevent

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

func randomTaps(rng *rand.Rand, n int, axes cvec.Axes) []complex128 {
	taps := make([]complex128, n)
	for i := range taps {
		taps[i] = cvec.Times(0.3, complex(rng.NormFloat64(), float64(axes-1)*rng.NormFloat64()))
	}
	taps[0]++
	return taps
}

// randomReceiver returns a receiver that is unsuited to its link, so that every term counts.
func randomReceiver(rng *rand.Rand, s signal.Signal) (Link, Receiver) {
	axes := cvec.AxesOf(s.Complex() || rng.IntN(3) == 0)
	link := NewLink(channel.Channel{
		Taps: randomTaps(rng, 5, axes), Oversampling: 1 + rng.IntN(2),
		NoiseVariance: 0.1, NoiseCorrelation: []complex128{1, complex(0.3, 0.2*float64(axes-1))},
	}, s)
	r := Receiver{Filter: randomTaps(rng, 4, axes), Target: randomTaps(rng, 3, axes), Energy: 0.2, Delay: rng.IntN(2), Correlation: rng.IntN(2) == 0}
	r.Target[0] = complex(real(r.Target[0]), 0)
	return link, r
}

func TestGradientMatchesFiniteDifferences(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, s := range slices.Repeat(signal.All(), 4) {
		link, r := randomReceiver(rng, s)
		events := link.View(r).Search(10)
		_, d := link.View(r).Gradient(events)
		check := func(name string, want float64, move func(by float64)) {
			const h = 1e-6
			move(h)
			above := link.View(r).Sum(events).Log()
			move(-2 * h)
			got := (above - link.View(r).Sum(events).Log()) / (2 * h)
			move(h)
			if math.Abs(got-want) > 1e-6*(1+math.Abs(want)) {
				t.Errorf("%s %s: the gradient is %g, the difference %g", s, name, want, got)
			}
		}
		check("energy", d.Energy, func(by float64) { r.Energy += by })
		for _, axis := range []complex128{1, 1i}[:link.Axes] {
			for k := range r.Filter {
				check("filter", cvec.Dot(axis, d.Filter[k]), func(by float64) { r.Filter[k] += cvec.Times(by, axis) })
			}
			for k := 0; k < len(r.Target) && !r.Correlation; k++ {
				check("target", cvec.Dot(axis, d.Target[k]), func(by float64) { r.Target[k] += cvec.Times(by, axis) })
			}
		}
	}
}

// pathCost adds up the branch costs of x through step last, from their definition.
func pathCost(r Receiver, x, z []complex128, last int) float64 {
	cost := 0.0
	for n := len(r.Target); n <= last; n++ {
		var past complex128
		for k := 1; k < len(r.Target); k++ {
			past += r.Target[k] * x[n-k]
		}
		if cost -= r.Energy * cvec.Power(x[n]); r.Correlation {
			cost += 2*cvec.Dot(x[n], past-z[n+r.Delay]) + real(r.Target[0])*cvec.Power(x[n])
		} else {
			cost += cvec.Power(z[n+r.Delay] - past - r.Target[0]*x[n])
		}
	}
	return cost
}

// drawGap sends data that allows the event and returns the gap that results.
func drawGap(rng *rand.Rand, link Link, r Receiver, e Event, open bool) float64 {
	const start = 12
	sent, rival := make([]complex128, 2*start+len(e.Errors)), make([]complex128, 2*start+len(e.Errors))
	for n := range sent {
		s := link.Alphabet.differenceAt(e, n-start)
		middle := s.middles[rng.IntN(len(s.middles))]
		sent[n], rival[n] = middle-s.value/2, middle+s.value/2
	}
	y := cvec.Convolve(link.Spread(sent), link.Taps)
	// Two taps a and b with |a|² + |b|² = r[0] and a·b = r[1] colour the noise.
	r0, r1 := real(link.Noise[0][0]), link.Noise[0][1]
	a := math.Sqrt((r0 + math.Sqrt(r0*r0-4*cvec.Power(r1))) / 2)
	var before complex128
	for i := range y {
		white := cvec.Times(1/math.Sqrt(float64(link.Axes)), complex(rng.NormFloat64(), float64(link.Axes-1)*rng.NormFloat64()))
		y[i] += cvec.Times(a, white) + cvec.Times(1/a, r1*before)
		before = white
	}
	filtered := cvec.Convolve(y, r.Filter)
	z := make([]complex128, len(sent))
	for n := range z {
		z[n] = filtered[link.Rate*n+link.Rate-1]
	}
	last := start + len(e.Errors) - 1
	if !open {
		last += len(r.Target)
	}
	return pathCost(r, rival, z, last) - pathCost(r, sent, z, last)
}

func TestGapMatchesSimulation(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	const draws = 4000
	for i, s := range slices.Repeat(signal.All(), 4) {
		link, r := randomReceiver(rng, s)
		view, open := link.View(r), i%2 == 0
		e := view.Search(5)[4]
		gaps := make([]float64, draws)
		for k := range gaps {
			gaps[k] = drawGap(rng, link, r, e, open)
		}
		mean, variance := stat.MeanVariance(gaps, nil)
		want := view.expand(e, open).Gap
		// Four standard errors of each estimate.
		if math.Abs(mean-want.Mean) > 4*math.Sqrt(variance/draws) || math.Abs(variance/want.Variance()-1) > 4*math.Sqrt(2.0/draws) {
			t.Errorf("%s, open %v, correlation %v: simulated mean %g and variance %g; predicted %g and %g", s, open, r.Correlation, mean, variance, want.Mean, want.Variance())
		}
	}
}

// A slicer on a short channel has an error rate that can be written down.
func TestForecastHoldsInTheFarTail(t *testing.T) {
	taps := []complex128{1, 0.2, 0.1, -0.05}
	for _, sigma := range []float64{0.2, 0.12, 0.085} {
		want := 0.0
		for pattern := range 8 {
			eye := 1.0
			for k, h := range taps[1:] {
				eye += real(h) * float64(2*(pattern>>k&1)-1)
			}
			want += math.Erfc(eye/sigma/math.Sqrt2) / 16
		}
		link := NewLink(channel.Channel{Taps: taps, NoiseVariance: sigma * sigma}, signal.BPSK)
		got := math.Exp(link.View(Receiver{Filter: []complex128{1}, Target: []complex128{1}}).Forecast().Log)
		if math.Abs(got/want-1) > 0.15 {
			t.Errorf("σ = %g: predicted %.3g, exactly %.3g", sigma, got, want)
		}
	}
}

func TestClosestAgreesWithExhaustiveSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 40 {
		taps := cvec.Convolve(randomTaps(rng, 4, 1), []complex128{1, complex(3*rng.Float64()-1.5, 0), complex(rng.Float64(), 0)})
		want := math.Inf(1)
		for code := range 6561 {
			e := []complex128{2}
			for ; code > 0; code /= 3 {
				e = append(e, []complex128{0, 2, -2}[code%3])
			}
			want = min(want, cvec.Energy(cvec.Convolve(taps, e)))
		}
		view := NewLink(channel.Channel{Taps: taps, NoiseVariance: 1}, signal.BPSK).Ideal(cvec.Autocorrelation(taps, len(taps)))
		if e, _ := view.Closest(); view.Gap(e).Mean > want*(1+sameDistance) {
			t.Errorf("%v: found %v at %g, but there is an event at %g", taps, e.Errors, view.Gap(e).Mean, want)
		}
	}
}

func TestEachAlphabetHasOneLeadPerRotation(t *testing.T) {
	for _, s := range signal.All() {
		a := newAlphabet(s, false)
		leads := 0
		for _, difference := range a.differences {
			if difference.leads {
				leads++
			}
			if turned := difference.value * cmplx.Rect(1, 2*math.Pi/float64(a.turns)); a.find(turned) < 0 {
				t.Errorf("%s: %v has no rotation", s, difference.value)
			}
		}
		if leads*a.turns != len(a.differences)-1 {
			t.Errorf("%s: %d leads × %d turns do not cover %d differences", s, leads, a.turns, len(a.differences)-1)
		}
	}
}

func TestLogQIsContinuous(t *testing.T) {
	if below, above := logQ(35-1e-9), logQ(35); math.Abs(below-above) > 1e-6 {
		t.Errorf("logQ jumps from %v to %v", below, above)
	}
}
