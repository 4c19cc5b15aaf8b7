package stress

import "github.com/cse-gen/cse-gen/quant"

// survey is a run of the trellis over a window, from zero metrics. Metrics soon
// forget their start, so its later steps are those of any longer input that
// ends in the window.
type survey struct {
	d      *quant.Detector
	states int
	// width is the bits at which metrics compare: 64, or fewer to act out an overflow.
	width int
	z     []quant.Int
	// metrics[n] holds the path metrics before step n.
	metrics [][]int64
	// widest is the greatest difference between two candidates for one state,
	// at the last step.
	widest int64
}

func newSurvey(d *quant.Detector, steps int) *survey {
	s := &survey{d: d, states: d.States(), width: 64, z: make([]quant.Int, steps)}
	for range steps + 1 {
		s.metrics = append(s.metrics, make([]int64, s.states))
	}
	return s
}

func (s *survey) run(w *window) {
	symbols := s.d.Symbols()
	for n := range s.z {
		z, after := w.output(n), s.metrics[n+1]
		s.z[n] = z
		b, to := 0, 0
		for _, metric := range s.metrics[n] {
			for range symbols {
				if candidate := metric + s.cost(b, z); b < s.states || s.less(candidate, after[to]) {
					after[to] = candidate
				}
				if b, to = b+1, to+1; to == s.states {
					to = 0
				}
			}
		}
	}
	last := len(s.z) - 1
	s.widest = 0
	for b := range s.d.Weights {
		s.widest = max(s.widest, s.candidate(last, b)-s.metrics[last+1][b%s.states])
	}
}

func (s *survey) less(a, b int64) bool { return (a-b)<<((64-s.width)&63) < 0 }

func (s *survey) cost(b int, z quant.Int) int64 {
	weight := s.d.Weights[b]
	return weight.Re*z.Re + weight.Im*z.Im + s.d.Offsets[b]
}

func (s *survey) from(b int) int { return b / s.d.Symbols() }

// candidate returns the metric of the best path that takes branch b at step n.
func (s *survey) candidate(n, b int) int64 { return s.metrics[n][s.from(b)] + s.cost(b, s.z[n]) }

// leaders returns the two least of the values at first, first + stride, … below
// end, by their positions. A tie goes to the lowest.
func (s *survey) leaders(first, stride, end int, value func(int) int64) (best, second int) {
	best, second = first, -1
	for i := first + stride; i < end; i += stride {
		if v := value(i); s.less(v, value(best)) {
			best, second = i, best
		} else if second < 0 || s.less(v, value(second)) {
			second = i
		}
	}
	return best, second
}

// entries returns the two cheapest branches into a state at step n.
func (s *survey) entries(n, state int) (best, second int) {
	return s.leaders(state, s.states, len(s.d.Weights), func(b int) int64 { return s.candidate(n, b) })
}

// kept returns the surviving branch into a state at step n.
func (s *survey) kept(n, state int) int {
	best, _ := s.entries(n, state)
	return best
}

// bestStates returns the two cheapest states after step n.
func (s *survey) bestStates(n int) (best, second int) {
	return s.leaders(0, 1, s.states, func(state int) int64 { return s.metrics[n+1][state] })
}

// ancestor returns the state after step n on the best survivor of step end.
func (s *survey) ancestor(n, end int) int {
	state, _ := s.bestStates(end)
	for ; end > n; end-- {
		state = s.from(s.kept(end, state))
	}
	return state
}
