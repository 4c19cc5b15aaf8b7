package mlse

import "github.com/cse-gen/cse-gen/internal/dsp/vector"

// Soft describes the max-log LLRs of a Detector. With c₁ and c₀ the least costs
// of the paths on which a label bit is 1 and 0, its LLR is
//
//	sign(c₁ − c₀) · min(|c₁ − c₀| >> Shift, Limit).
type Soft struct {
	// Bits is the number of label bits in a symbol.
	Bits, Shift int
	Limit       int8
}

// ceiling is the excess from which on an LLR is at its limit.
func (s Soft) ceiling() int64 { return int64(s.Limit) << s.Shift }

// slot returns where a state keeps the excess of a bit's value at an age.
func (s Soft) slot(age, bit, value int) int { return (age*s.Bits+bit)*2 + value }

// weighBits keeps, for each state, age, bit and value, what the cheapest such path
// costs above the state's metric, and puts out the LLRs of age Depth.
func (s *step) weighBits(least vector.Register) {
	t, soft := s.Trellis, s.Soft
	for range t.States {
		s.excess = append(s.excess, s.carry(soft.slot(s.Depth+1, 0, 0)))
	}
	// Oldest first, so that each age is read before it is overwritten.
	for slot := soft.slot(s.Depth+1, 0, 0) - 1; slot >= 0; slot-- {
		newer := slot - soft.slot(1, 0, 0)
		for state, edges := range t.Into {
			var paths [][2]vector.Register
			for _, e := range edges {
				if edge := t.Edges[e]; newer >= 0 {
					paths = append(paths, [2]vector.Register{s.candidates[e], s.excess[edge.From][newer]})
				} else if edge.Label>>(slot/2)&1 == slot%2 {
					paths = append(paths, [2]vector.Register{s.candidates[e], vector.Zero})
				}
			}
			s.Bound(s.excess[state][slot], paths, s.metrics[state], 0, soft.ceiling())
		}
	}
	byValue := s.registers(2)
	for bit := range soft.Bits {
		for value, excess := range byValue {
			var paths [][2]vector.Register
			for state, metric := range s.metrics {
				paths = append(paths, [2]vector.Register{metric, s.excess[state][soft.slot(s.Depth, bit, value)]})
			}
			s.Bound(excess, paths, least, 0, soft.ceiling())
			s.Funnel(excess, vector.Zero, 0, excess, soft.Shift)
		}
		// One of the two is the best path's, and so 0.
		s.Affine(byValue[1], byValue[1], byValue[0], -1, 0)
		s.output(byValue[1], 0, 8)
	}
}

// llr reads an LLR of any age from the registers of one lane.
func (s *step) llr(lane []int64, best, age, bit int) int8 {
	byValue := [2]int64{s.Soft.ceiling(), s.Soft.ceiling()}
	for state, metric := range s.metrics {
		for value, least := range byValue {
			byValue[value] = min(least, lane[metric]-lane[s.metrics[best]]+lane[s.excess[state][s.Soft.slot(age, bit, value)]])
		}
	}
	return int8(byValue[1]>>s.Soft.Shift - byValue[0]>>s.Soft.Shift)
}
