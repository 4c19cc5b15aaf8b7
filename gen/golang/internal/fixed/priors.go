//go:build go1.21

package fixed

// addPriors adds to the rows that fill made the prior of each bit that is 1.
func (s *steering) addPriors(from, to int) {
	if s.prior == nil {
		return
	}
	rows, oldest := s.span(from, to)
	for i := max(oldest, 0); i < min(oldest+len(rows), s.periods); i++ {
		for bit, prior := range s.prior[i*Ratios:][:Ratios] {
			for a, label := range &labels {
				rows[i-oldest][a] += metric(label>>bit&1) * metric(prior) * priorUnit
			}
		}
	}
}

// ownPrior returns the priors of the symbol that a step of the block outputs.
func (s *steering) ownPrior(at int) (prior [Ratios]int8) {
	if i := s.steps + at - Latency; s.prior != nil && i >= 0 {
		return [Ratios]int8(s.prior[i*Ratios:])
	}
	return prior
}
