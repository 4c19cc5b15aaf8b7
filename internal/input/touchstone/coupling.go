package touchstone

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// causality tells the two kinds of coupling in a pair apart. Near-end coupling
// starts at once, and far-end coupling cannot arrive before the signal. The
// result runs from 1, if what these ports take as far-end coupling is so and the
// rest is near-end coupling, to −1 for the reverse. It is 0 if the lines are too
// short for the band to show it.
func (n *Network) causality(ports []int) float64 {
	// The band, in cycles over the line's delay, sets the resolution in time.
	const leastCycles, mostCycles = 3, 32
	f, delay := n.Frequencies, n.delay(ports[0], ports[2])
	points := 1
	for points < len(f) && f[points]*delay <= mostCycles && (f[points]-f[points-1])*delay < 1 {
		points++
	}
	if f[points-1]*delay < leastCycles {
		return 0
	}
	before := min(0.75*delay, delay-2/f[points-1])
	near := n.earliness(ports[0], ports[1], points, before) + n.earliness(ports[2], ports[3], points, before)
	far := n.earliness(ports[0], ports[3], points, before) + n.earliness(ports[1], ports[2], points, before)
	if near == far {
		return 0
	}
	return (near - far) / (math.Abs(near) + math.Abs(far))
}

// delay returns the median group delay of a line in seconds, over the lower half
// of the points.
func (n *Network) delay(in, out int) float64 {
	// A step of phase lags, unless it leads by no more than noise could.
	const lead = 0.1
	f := n.Frequencies
	delays := []float64{0}
	for i := 1; i <= len(f)/2; i++ {
		lag := cmplx.Phase(n.S(i-1, out, in) * cmplx.Conj(n.S(i, out, in)))
		if lag < -lead {
			lag += 2 * math.Pi
		}
		delays = append(delays, lag/(2*math.Pi*(f[i]-f[i-1])))
	}
	slices.Sort(delays)
	return delays[len(delays)/2]
}

// earliness returns the energy of a path's impulse response from time 0 until
// before, less a small share of all its energy. So it is above zero for a path
// that starts early, and below for one that does not. The response is that of the
// first points, under a Hann window.
func (n *Network) earliness(in, out, points int, before float64) float64 {
	const share = 0.02
	f, band := n.Frequencies, n.Frequencies[points-1]
	tick := 1 / (2 * band)
	impulse, whole := make([]float64, 1+int(before/tick)), 0.0
	for i := range points - 1 {
		width := f[i+1] - f[i]
		x := cvec.Times((1+math.Cos(math.Pi*f[i]/band))/2, n.S(i, out, in))
		whole += 2 * cvec.Power(x) * width
		rotation := cmplx.Rect(1, 2*math.Pi*f[i]*tick)
		for k := range impulse {
			impulse[k] += 2 * real(x) * width
			x *= rotation
		}
	}
	early := 0.0
	for _, v := range impulse {
		early += v * v * tick
	}
	return early - share*whole
}
