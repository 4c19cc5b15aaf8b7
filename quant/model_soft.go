package quant

import "math"

// unreachable is the cost of a bit value that no path into a state has.
const unreachable = math.MaxInt64 / 4

// softModel keeps, for each state, age, bit and bit value, what the cheapest
// such path costs above the state's metric.
type softModel struct {
	*Model
	excess, nextExcess [][]int64 // [state][(age·bits + bit)·2 + value]
	bits               int
	out                []int8
}

func newSoftModel(m *Model) *softModel {
	s := &softModel{Model: m, bits: m.d.Ratios(), out: make([]int8, m.d.Ratios())}
	for range m.d.States() {
		s.excess = append(s.excess, make([]int64, (m.d.Depth+1)*s.bits*2))
		s.nextExcess = append(s.nextExcess, make([]int64, (m.d.Depth+1)*s.bits*2))
	}
	return s
}

func (s *softModel) step() {
	for state, row := range s.nextExcess {
		for i := range row {
			row[i] = unreachable
		}
		older := row[2*s.bits:]
		for _, b := range s.search.graph.Into[state] {
			edge := s.search.graph.Edges[b]
			gap := s.search.wrap(s.search.Candidates[b] - s.search.Metrics[state])
			for bit := range s.bits {
				i := 2*bit + edge.Label>>bit&1
				row[i] = min(row[i], gap)
			}
			for i, before := range s.excess[edge.From][:len(older)] {
				older[i] = min(older[i], gap+before)
			}
		}
	}
	s.excess, s.nextExcess = s.nextExcess, s.excess
}

// appendLLRs appends those of the symbol age steps back.
func (s *softModel) appendLLRs(dst []int8, age int) []int8 {
	limit := Signed(s.d.SoftBits).Max
	for bit := range s.bits {
		if age >= s.filled {
			dst = append(dst, 0)
			continue
		}
		zero, one := int64(unreachable), int64(unreachable)
		for state, row := range s.excess {
			above, i := s.search.wrap(s.search.Metrics[state]-s.search.Metrics[s.search.Best]), 2*(age*s.bits+bit)
			zero, one = min(zero, above+row[i]), min(one, above+row[i+1])
		}
		llr := min(max(one-zero, zero-one)>>s.d.LLRShift, limit)
		if one < zero {
			llr = -llr
		}
		dst = append(dst, int8(llr))
	}
	return dst
}
