package montecarlo

import "strconv"

// Reconcile returns the better figure of a sum and a count. The count replaces a
// sum that it refutes, and any sum if it has enough errors.
func Reconcile(sum Estimate, c Count) Estimate {
	if c.Symbols == 0 || c.Errors < leastErrors && !c.contradicts(sum.Rate, refuteTail) {
		return sum
	}
	return c.estimate()
}

func (c *Count) contradicts(rate, tail float64) bool {
	low, high := c.Interval(tail)
	return rate*tolerance < low || rate > high*tolerance
}

func (c *Count) estimate() Estimate {
	rate := c.Rate()
	if c.Errors == 0 {
		_, rate = c.Interval(doubtTail)
	}
	rate, _ = strconv.ParseFloat(strconv.FormatFloat(rate, 'e', 3, 64), 64)
	return Estimate{Rate: rate, Loose: c.Errors < leastErrors, Simulated: true}
}
