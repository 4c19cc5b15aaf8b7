package quant

import "slices"

// Search is the trellis of a Model on its own: equalized samples go in, and
// each step's path metrics and decisions can be read. Treat them as read-only.
type Search struct {
	// Costs holds the cost of each branch at the last step, and Candidates that
	// plus the path metric of the state that the branch leaves.
	Costs, Candidates []int64
	// Metrics holds the path metrics after the last step, modulo 2⁶⁴.
	Metrics []int64
	// Kept holds the branch by which each state survived the last step.
	Kept []uint16
	// Best is the state of least path metric.
	Best int

	d      *Detector
	graph  *Trellis
	unused uint // bits of an int64 that a comparison ignores
	// older[s] holds the newest History symbols of state s's survivor, and
	// samples the last few z, both newest first. A branch table needs neither.
	older, nextOlder [][]uint8
	samples          []Int
	// Wrap-around metrics have no infinity. So live marks the states that a path
	// which agrees with the known symbols reaches, and open the branches of such paths.
	live, open []bool
}

// NewSearch returns a Search at the start of a stream. It compares path metrics
// modulo 2^bits, which is exact from MetricBits on.
func (d *Detector) NewSearch(bits int) *Search {
	s := &Search{
		Costs: make([]int64, d.Branches()), Candidates: make([]int64, d.Branches()),
		Metrics: make([]int64, d.States()), Kept: make([]uint16, d.States()),
		d: d, graph: d.Trellis(), unused: uint(64 - bits),
		samples: make([]Int, d.SamplesRead()), live: make([]bool, d.States()), open: make([]bool, d.Branches()),
	}
	if d.Weights == nil {
		for range d.States() {
			s.older, s.nextOlder = append(s.older, make([]uint8, d.History())), append(s.nextOlder, make([]uint8, d.History()))
		}
	}
	s.Reset()
	return s
}

// Reset starts a new stream.
func (s *Search) Reset() {
	clear(s.Metrics)
	clear(s.samples)
	s.Best = 0
	for state := range s.live {
		s.live[state] = true
	}
	for state, symbols := range s.older {
		for age := range symbols {
			symbols[age] = uint8(s.graph.Initial(state, age))
		}
	}
}

// Step costs the branches at z, and does the add-compare-select.
func (s *Search) Step(z Int) { s.step(z, -1, nil) }

// step is Step for a symbol that is known, unless that is −1, and whose bits
// have priors, unless there are none.
func (s *Search) step(z Int, known int, priors []int8) {
	s.cost(z)
	candidates := s.Candidates
	for b, edge := range s.graph.Edges {
		for bit, prior := range priors {
			s.Costs[b] += int64(edge.Label>>bit&1) * int64(prior) << s.d.LLRShift
		}
		candidates[b] = s.Metrics[edge.From] + s.Costs[b]
		s.open[b] = s.live[edge.From] && (known < 0 || edge.Symbol == known)
	}
	for state, into := range s.graph.Into {
		kept := into[0]
		for _, b := range into[1:] {
			if s.open[b] && (!s.open[kept] || s.wrap(candidates[b]-candidates[kept]) < 0) {
				kept = b
			}
		}
		s.Kept[state], s.Metrics[state], s.live[state] = uint16(kept), candidates[kept], s.open[kept]
	}
	s.Best = s.Argmin(s.Metrics)
	s.extendSurvivors()
}

func (s *Search) cost(z Int) {
	d := s.d
	for b, w := range d.Weights {
		s.Costs[b] = w.dot(z) + d.Offsets[b]
	}
	copy(s.samples[1:], s.samples)
	s.samples[0] = z
	for state, older := range s.older {
		costs := s.Costs[state*s.graph.Symbols:][:s.graph.Symbols]
		if d.Metric == Pattern {
			first := d.pattern(0, older)
			for symbol := range costs {
				costs[symbol] = d.Patterns.cost(first+symbol, s.samples)
			}
			continue
		}
		tail := d.tail(older)
		for symbol := range costs {
			costs[symbol] = d.distance(z, tail, symbol)
		}
	}
}

func (s *Search) extendSurvivors() {
	for state, symbols := range s.nextOlder {
		if edge := s.graph.Edges[s.Kept[state]]; len(symbols) > 0 {
			symbols[0] = uint8(edge.Symbol)
			copy(symbols[1:], s.older[edge.From])
		}
	}
	s.older, s.nextOlder = s.nextOlder, s.older
}

// Argmin returns the first of the least path metrics, as the search compares them.
func (s *Search) Argmin(metrics []int64) (best int) {
	for state, metric := range metrics {
		if s.live[state] && (!s.live[best] || s.wrap(metric-metrics[best]) < 0) {
			best = state
		}
	}
	return best
}

// Spread returns the greatest difference between two path metrics.
func (s *Search) Spread() int64 { return slices.Max(s.Metrics) - slices.Min(s.Metrics) }

// wrap reduces a difference of metrics to the width of a comparison, signed.
func (s *Search) wrap(v int64) int64 { return v << (s.unused % 64) >> (s.unused % 64) }

// SamplesRead returns how many of the newest z a branch cost depends on.
func (d *Detector) SamplesRead() int {
	if d.Metric == Pattern {
		return d.Patterns.Taps()
	}
	return 1
}

// BranchCost returns the cost of branch b after a survivor. It takes at least
// History of the survivor's symbols and SamplesRead samples, both newest first.
func (d *Detector) BranchCost(b int, older []uint8, z []Int) int64 {
	switch symbol := b % d.Symbols(); {
	case d.Weights != nil:
		return d.Weights[b].dot(z[0]) + d.Offsets[b]
	case d.Metric == Pattern:
		return d.Patterns.cost(d.pattern(symbol, older), z)
	default:
		return d.distance(z[0], d.tail(older), symbol)
	}
}
