package response

import "sort"

// onGrid is the distance, in symbols, within which a time counts as that of a point.
const onGrid = 1e-9

// curve interpolates points whose times, in symbols, start at 0.
type curve struct {
	values []complex128
	// Either step is the even spacing, or times lists them.
	step  float64
	times []float64
}

func (c curve) time(i int) float64 {
	if c.times != nil {
		return c.times[i]
	}
	return float64(i) * c.step
}

func (c curve) end() float64 { return c.time(len(c.values) - 1) }

// held returns the value at t, and outside the points that of the nearer end.
// Uneven points are joined by lines, as the simulators that write them assume,
// and even ones by a Catmull-Rom spline.
func (c curve) held(t float64) complex128 {
	last := len(c.values) - 1
	switch {
	case t <= 0:
		return c.values[0]
	case t >= c.end():
		return c.values[last]
	case c.times != nil:
		i := sort.Search(last, func(i int) bool { return c.times[i+1] > t })
		u := (t - c.times[i]) / (c.times[i+1] - c.times[i])
		return c.values[i] + complex(u, 0)*(c.values[i+1]-c.values[i])
	}
	i := min(int(t/c.step), last-1)
	u := complex(t/c.step-float64(i), 0)
	a, b, d, e := c.values[max(i-1, 0)], c.values[i], c.values[i+1], c.values[min(i+2, last)]
	return b + u/2*(d-a+u*(2*a-5*b+4*d-e+u*(3*(b-d)+e-a)))
}

// integral returns the running area under the curve by the trapezoid rule, with
// a symbol period of the given length.
func (c curve) integral(period float64) curve {
	sums := make([]complex128, len(c.values))
	for i := 1; i < len(sums); i++ {
		sums[i] = sums[i-1] + (c.values[i-1]+c.values[i])*complex((c.time(i)-c.time(i-1))*period/2, 0)
	}
	c.values = sums
	return c
}

// sum returns the running sum of an even curve, after a first point of zero.
func (c curve) sum() curve {
	sums := make([]complex128, len(c.values)+1)
	for i, v := range c.values {
		sums[i+1] = sums[i] + v
	}
	c.values = sums
	return c
}
