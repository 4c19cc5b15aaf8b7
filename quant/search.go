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
}

// NewSearch returns a Search at the start of a stream. It compares path metrics
// modulo 2^bits, which is exact from MetricBits on.
func (d *Detector) NewSearch(bits int) *Search {
	return &Search{
		Costs: make([]int64, len(d.Weights)), Candidates: make([]int64, len(d.Weights)),
		Metrics: make([]int64, d.States()), Kept: make([]uint16, d.States()),
		d: d, graph: d.Trellis(), unused: uint(64 - bits),
	}
}

// Reset starts a new stream.
func (s *Search) Reset() {
	clear(s.Metrics)
	s.Best = 0
}

// Step costs the branches at z, and does the add-compare-select.
func (s *Search) Step(z Int) {
	candidates := s.Candidates
	for b, w := range s.d.Weights {
		s.Costs[b] = w.dot(z) + s.d.Offsets[b]
		candidates[b] = s.Metrics[s.graph.Edges[b].From] + s.Costs[b]
	}
	for state, into := range s.graph.Into {
		kept, least := into[0], candidates[into[0]]
		for _, b := range into[1:] {
			if s.wrap(candidates[b]-least) < 0 {
				kept, least = b, candidates[b]
			}
		}
		s.Kept[state], s.Metrics[state] = uint16(kept), least
	}
	s.Best = s.Argmin(s.Metrics)
}

// Argmin returns the first of the least path metrics, as the search compares them.
func (s *Search) Argmin(metrics []int64) (best int) {
	for state, metric := range metrics {
		if s.wrap(metric-metrics[best]) < 0 {
			best = state
		}
	}
	return best
}

// Spread returns the greatest difference between two path metrics.
func (s *Search) Spread() int64 { return slices.Max(s.Metrics) - slices.Min(s.Metrics) }

// wrap reduces a difference of metrics to the width of a comparison, signed.
func (s *Search) wrap(v int64) int64 { return v << (s.unused % 64) >> (s.unused % 64) }
