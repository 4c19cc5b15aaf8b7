package design

import (
	"math"

	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

// nullDepth is the share of its mean below which a spectrum counts as null.
const nullDepth = 1e-6

// nullOf returns the frequency of a null in the target, in cycles a symbol.
func nullOf(link errevent.Link, r errevent.Receiver) (float64, bool) {
	q := link.Matched(r).Target
	steps := 2048 * len(q)
	least, where := math.Inf(1), 0.0
	for i := range steps {
		frequency := math.Remainder(float64(i)/float64(steps), 1)
		sin, cos := math.Sincos(-2 * math.Pi * frequency)
		var sum complex128
		for k := len(q) - 1; k > 0; k-- {
			sum = (sum + q[k]) * complex(cos, sin)
		}
		if power := 1 + 2*real(sum)/real(q[0]); power < least-1e-12 {
			least, where = power, frequency
		}
	}
	return shownFrequency(link, where), least < nullDepth
}

// shownFrequency drops the sign on a real link, whose spectrum is even.
func shownFrequency(link errevent.Link, frequency float64) float64 {
	if link.Axes == 1 {
		return math.Abs(frequency)
	}
	return frequency
}
