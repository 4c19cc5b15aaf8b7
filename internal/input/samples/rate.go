package samples

// longestBareStep is the longest step between times without a unit that is taken as seconds.
const longestBareStep = 1e-3

// sampleRate returns the rows in a second, by the file's metadata or by the
// times of the rows so far. It is 0 if the file does not say.
func (g *gapless) sampleRate() float64 {
	if _, step := g.timebase(); step > 0 {
		return 1 / step
	}
	if g.statesRate() {
		return g.rate
	}
	if g.step == 0 || g.count < 2 || g.last <= g.first || g.isIndex(g.axis) {
		return 0
	}
	// The slope of a line through all the times evens out their rounding.
	n := float64(g.count)
	unit, step := unitIn(g.title(g.axis)), 12*(g.moment-g.sum*(n-1)/2)/(n*(n*n-1))
	if unit.Seconds() == 0 || unit == "" && step > (1+1e-9)*longestBareStep {
		return 0
	}
	return 1 / (step * unit.Seconds())
}

// statesRate reports whether the container gives a rate, and no column of times overrules it.
func (s *selection) statesRate() bool { return s.rate > 0 && s.axis == none }
