package mlse

import "github.com/cse-gen/cse-gen/internal/dsp/vector"

// newExchange returns the single kernel for a detector's step, or nil if it does not apply.
func newExchange(d Detector) *vector.Exchange {
	t, width := d.Trellis, symbolBits(d.Trellis.Symbols)
	costs, linear := d.Costs.(Linear)
	if !linear || d.Axes > 1 || d.Soft.Bits > 0 || d.Known || d.MetricBits == 0 || d.MetricBits > 32 || (d.Depth+1)*width > 64 {
		return nil
	}
	into := make([][]vector.Branch, t.States)
	for e, edge := range t.Edges {
		into[edge.To] = append(into[edge.To], vector.Branch{
			From: edge.From, Weight: int32(costs.Weights[e].Re), Offset: int32(costs.Offsets[e]), Symbol: uint8(edge.Symbol),
		})
	}
	return vector.NewExchange(into, d.Depth+1, width)
}

func (s *Stream) advanceInOneKernel(z []int32, starts *[vector.Lanes]int, decisions []uint8, steps, stretch int) {
	for state, metric := range s.metrics {
		s.exchange.Set(state, &s.rows[metric], &s.rows[s.survivors[state][0]])
	}
	s.exchange.Run(decisions, stretch, z, starts, steps)
	for state, metric := range s.metrics {
		s.exchange.Get(state, &s.rows[metric], &s.rows[s.survivors[state][0]])
	}
}
