package advice

import "slices"

const (
	// longestRun is the length at which each pattern is tried.
	longestRun = 256
	// A run is safe while its error rate is within safeFactor of the predicted one.
	// Some excess is natural, since some patterns allow more error events.
	safeFactor = 10
	// Errors that need noise earn a warning at rareFactor times the predicted
	// rate, and at commonFactor times that rate once they reach commonSER.
	rareFactor, commonFactor, commonSER = 1000, 50, 0.01
	// screenWork is the operations spent on all patterns together, and lengthWork
	// those on one length of one pattern.
	screenWork, lengthWork = 1e7, 3e6
	// screenRuns and lengthRuns are the fewest runs that are sent, whatever they cost.
	screenRuns, lengthRuns = 4, 32
	// ampleRuns of the longest length show an error rate of about 1e-3.
	ampleRuns = 48
)

// severity says how a detector fares on a pattern.
type severity int

const (
	passes severity = iota
	failsWithNoise
	failsWithoutNoise
)

// weakness is a pattern on which the detector fails.
type weakness struct {
	pattern  pattern
	severity severity
	// ser is the error rate around the longest runs.
	ser float64
	// safe is the longest run that passed with noise.
	safe int
}

// runCheck judges one detector against an error rate for random data.
type runCheck struct {
	*runBench
	predicted          float64
	constant, periodic []pattern
}

func newRunCheck(s Subject, predicted float64) (*runCheck, error) {
	bench, err := newRunBench(s)
	constant, periodic := patternsOf(s.Design.Signal)
	return &runCheck{bench, predicted, constant, periodic}, err
}

// exceeds reports whether a transmission's error rate is above a limit, and not
// through one burst that random data might have made as well.
func (c *runCheck) exceeds(t tally, limit float64) bool {
	enough := 3
	if c.predicted*float64(t.symbols) < 0.1 {
		enough = 2
	}
	return t.failedRuns >= enough && t.ser() > limit
}

// screen sends the longest runs of a pattern.
func (c *runCheck) screen(p pattern) weakness {
	runs := min(max(screenRuns, c.runsFor(screenWork/float64(len(c.constant)+len(c.periodic)), longestRun)), ampleRuns)
	noisy := c.send(p, longestRun, runs, true)
	w := weakness{pattern: p, ser: noisy.ser()}
	switch {
	case !c.exceeds(noisy, safeFactor*c.predicted):
	case c.exceeds(c.send(p, longestRun, runs, false), safeFactor*c.predicted):
		w.severity = failsWithoutNoise
	case w.ser > min(rareFactor*c.predicted, max(commonFactor*c.predicted, commonSER)):
		w.severity = failsWithNoise
	}
	return w
}

// worst returns the severity of the worst pattern.
func (c *runCheck) worst() severity {
	worst := passes
	for _, p := range slices.Concat(c.constant, c.periodic) {
		if worst = max(worst, c.screen(p).severity); worst == failsWithoutNoise {
			break
		}
	}
	return worst
}

// weakest returns the failing pattern with the shortest safe run, or nil.
func (c *runCheck) weakest(patterns []pattern) *weakness {
	var weakest *weakness
	limit := longestRun - 1
	for _, p := range patterns {
		if w := c.screen(p); w.severity != passes {
			if w.safe = c.safeRun(p, limit); weakest == nil || w.safe < limit {
				weakest, limit = &w, w.safe
			}
		}
	}
	return weakest
}

// safeRun returns the longest safe run, up to limit. Errors set in gradually,
// so bisection is followed by a descent that sends more runs.
func (c *runCheck) safeRun(p pattern, limit int) int {
	fails := func(length, effort int) bool {
		return length > 0 && c.exceeds(c.send(p, length, effort*max(lengthRuns, c.runsFor(lengthWork, length)), true), safeFactor*c.predicted)
	}
	if !fails(limit, 1) {
		return limit
	}
	safe := 0
	for failing := limit; failing-safe > 1; {
		if middle := (safe + failing) / 2; fails(middle, 1) {
			failing = middle
		} else {
			safe = middle
		}
	}
	// An odd and an even length can differ, so two in a row must pass.
	for fails(safe, 3) || fails(safe-1, 3) {
		safe -= 1 + safe/16
	}
	return safe
}

// weaknesses returns the weakest constant and the weakest periodic pattern, of those that fail.
func (c *runCheck) weaknesses() []*weakness {
	return slices.DeleteFunc([]*weakness{c.weakest(c.constant), c.weakest(c.periodic)}, func(w *weakness) bool { return w == nil })
}

// cure is a remedy for the patterns, and the weaknesses that it leaves.
type cure struct {
	improvement
	left []*weakness
}

// tryPatterns warns of runs and periodic patterns that defeat the detector.
func (r *review) tryPatterns() (string, error) {
	c, err := newRunCheck(r.Subject, r.SER)
	if err != nil {
		return "", err
	}
	found := c.weaknesses()
	if len(found) == 0 {
		return "", nil
	}
	best, err := r.curePatterns(max(found[0].severity, found[len(found)-1].severity), c.peak)
	return r.describeWeaknesses(found, best), err
}

// curePatterns returns the first remedy that makes the worst pattern's failure
// less severe, or nil. Random data must not be much worse off. peak is the
// largest noiseless sample.
func (r *review) curePatterns(worst severity, peak float64) (*cure, error) {
	remedies := []remedy{r.widerADC(peak)}
	for _, i := range r.improvements {
		remedies = append(remedies, i.remedy)
	}
	own := r.size()
	remedies = append(remedies, r.resize(size{own.equalizer, own.target + 1}), r.euclidean(), r.deepest(), r.finerWords())
	if r.Detector.Patterns != nil {
		remedies = r.patternRemedies()
	}
	for _, m := range remedies {
		s := r.build(m)
		if s == nil || s.SER > max(2*r.SER, negligibleSER) {
			continue
		}
		// A remedy is judged against the rate that the user has now.
		c, err := newRunCheck(*s, r.SER)
		if err != nil {
			return nil, err
		}
		if c.worst() < worst {
			return &cure{improvement{m, s}, c.weaknesses()}, nil
		}
	}
	return nil, nil
}
