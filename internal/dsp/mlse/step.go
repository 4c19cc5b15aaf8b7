package mlse

import (
	"math"

	"github.com/cse-gen/cse-gen/internal/dsp/vector"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

// Detector is an integer Viterbi detector, from the equalizer's output z on.
// Of equal candidates the lowest edge survives, and of equal states the lowest
// is the best.
type Detector struct {
	Trellis *trellis.Trellis
	Depth   int
	Costs   Costs
	// Axes is 2 where z is complex, and otherwise 1.
	Axes int
	// Soft asks for LLRs, unless it is zero.
	Soft Soft
	// Known allows Stream.RunKnown.
	Known bool
	// MetricBits, unless 0, is a width at which metrics may wrap and still compare exactly.
	MetricBits int
}

// Costs is one of the forms of a branch's cost: Linear, Feedback or Predicted.
type Costs interface {
	// history returns how many symbols of a survivor the costs read.
	history() int
	// compile sets each candidate to its edge's cost plus the metric that it leaves.
	compile(s *step)
}

// step is one step of a Detector as a program for the lanes.
type step struct {
	Detector
	vector.Program

	z                   []vector.Register
	metrics, candidates []vector.Register
	// survivors[state] are words of symbols, the newest in word 0. The oldest
	// symbol ends at the top of the last word, so the newest begins at bit start.
	survivors    [][]vector.Register
	width, start int
	// bars[a] is not 0 while symbol a is barred.
	bars []vector.Register
	// excess is the state of the soft output.
	excess [][]vector.Register
	// carried lists all that one step hands to the next, the metrics first.
	carried []vector.Register
	// Each step shifts a byte into each output: the decision, and then the LLRs.
	outputs   []vector.Register
	constants map[int64]vector.Register
	// tooWide is set where a factor does not fit the 32 bits of a product.
	tooWide bool
}

func newStep(d Detector) *step {
	t := d.Trellis
	s := &step{Detector: d, width: symbolBits(t.Symbols), constants: map[int64]vector.Register{0: vector.Zero}}
	s.z, s.metrics, s.candidates = s.registers(d.Axes), s.carry(t.States), s.registers(len(t.Edges))
	bits := max(d.Depth+1, d.Costs.history()) * s.width
	s.start = -bits & 63
	for range t.States {
		s.survivors = append(s.survivors, s.carry((s.start+bits)/64))
	}
	for axis, z := range s.z {
		s.Load(z, uint8(axis))
	}
	d.Costs.compile(s)
	if d.Known {
		s.barSymbols()
	}
	s.selectSurvivors()
	least := s.decide()
	if d.Soft.Bits > 0 {
		s.weighBits(least)
	}
	return s
}

func (s *step) registers(n int) []vector.Register {
	all := make([]vector.Register, n)
	for i := range all {
		all[i] = s.NewRegister()
	}
	return all
}

// carry returns registers that keep their values from step to step.
func (s *step) carry(n int) []vector.Register {
	all := s.registers(n)
	s.carried = append(s.carried, all...)
	return all
}

func (s *step) constant(value int64) vector.Register {
	if _, ok := s.constants[value]; !ok {
		s.constants[value] = s.NewRegister()
	}
	return s.constants[value]
}

// factor narrows one side of a product.
func (s *step) factor(v int64) int32 {
	s.tooWide = s.tooWide || v < math.MinInt32 || v > math.MaxInt32
	return int32(v)
}

// place returns the word and the bit at which a survivor's symbol of an age begins.
func (s *step) place(age int) (word, bit int) {
	bit = s.start + age*s.width
	return bit / 64, bit % 64
}

// index is a run of a survivor's symbols, from bit shift of a register on.
type index struct {
	vector.Register
	shift int
}

// symbols finds count symbols of a survivor from an age on, and joins them if
// they lie in two words.
func (s *step) symbols(state, age, count int) index {
	if count == 0 {
		return index{}
	}
	words := s.survivors[state]
	word, bit := s.place(age)
	if bit+count*s.width <= 64 {
		return index{words[word], bit}
	}
	joined := s.NewRegister()
	s.Funnel(joined, words[word+1], 64-bit, words[word], bit)
	return index{joined, 0}
}

// selectSurvivors is the add-compare-select, with register exchange.
func (s *step) selectSurvivors() {
	t := s.Trellis
	shifted := s.registers(t.States)
	for word := len(s.survivors[0]) - 1; word >= 0; word-- {
		for state, words := range s.survivors {
			newer := vector.Zero
			if word > 0 {
				newer = words[word-1]
			}
			s.Funnel(shifted[state], words[word], s.width, newer, 64-s.width)
		}
		for state, edges := range t.Into {
			rivals := make([]vector.Candidate, len(edges))
			for i, e := range edges {
				rivals[i] = vector.Candidate{Value: s.candidates[e], Payload: shifted[t.Edges[e].From]}
				if word == 0 {
					rivals[i].Tag = int64(t.Edges[e].Symbol) << s.start
				}
			}
			s.Choose(s.metrics[state], s.survivors[state][word], rivals)
		}
	}
}

// decide puts out the best survivor's symbol of age Depth, and returns its metric.
func (s *step) decide() (least vector.Register) {
	word, bit := s.place(s.Depth)
	var states []vector.Candidate
	for state, metric := range s.metrics {
		states = append(states, vector.Candidate{Value: metric, Payload: s.survivors[state][word]})
	}
	least, best := s.NewRegister(), s.NewRegister()
	s.Choose(least, best, states)
	s.output(best, bit, s.width)
	return least
}

// output adds an output that takes width bits of a register, which it overwrites.
func (s *step) output(value vector.Register, bit, width int) {
	if bit+width < 64 {
		s.Funnel(value, value, 64-bit-width, vector.Zero, 0)
	}
	bytes := s.NewRegister()
	s.Funnel(bytes, bytes, 8, value, 64-width)
	s.outputs = append(s.outputs, bytes)
}
