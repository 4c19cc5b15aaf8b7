package mlse

import (
	"context"
	"encoding/binary"

	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/internal/dsp/vector"
)

const (
	// Granule is the number of steps that fill all lanes. A Run makes what is left
	// of a multiple of it in one lane.
	Granule = vector.Lanes * vector.BlockSteps
	// maxRows bounds the memory of a Stream to some tens of megabytes.
	maxRows = 1 << 16
	// mergeSteps is about how long two runs take to forget different starts.
	mergeSteps = 16
	// longestAdvance is the most steps between two looks at the context.
	longestAdvance = 512
	// markRatio is how much later each mark lies than the one before.
	markRatio = 4
)

// Stream runs a Detector on 16 stretches of its input at once, with the very
// outputs of one run from end to end. Each lane starts from a guess. It then
// starts again from where the lane before it ended, and goes on until its state
// equals the one that it had before, which as a rule is soon.
type Stream struct {
	*step
	rows   []vector.Row
	blocks []vector.Block
	// exchange is nil unless it can make the steps of the program.
	exchange *vector.Exchange
	// state holds the registers after the last step that was made.
	state []int64
	// marks[0] holds the carried registers at the start of the stretches, the last
	// those at their end, and the others those at ever longer intervals.
	marks   [][]vector.Row
	results [][]uint8
	llrs    []int8
}

// NewStream returns a Stream after a reset, or nil if the detector is too large
// for the lanes or has a factor beyond 32 bits.
func NewStream(d Detector) *Stream {
	t := d.Trellis
	words := max(d.Depth+1, d.Costs.history())*symbolBits(t.Symbols)/64 + 1
	if len(t.Edges)+t.States*(words+d.Soft.slot(d.Depth+1, 0, 0)) > maxRows {
		return nil
	}
	if s := newStream(d); !s.tooWide {
		return s
	}
	return nil
}

func newStream(d Detector) *Stream {
	s := &Stream{step: newStep(d), blocks: make([]vector.Block, d.Axes), exchange: newExchange(d)}
	s.rows, s.results = s.NewRows(), make([][]uint8, len(s.outputs))
	for value, r := range s.constants {
		fill(&s.rows[r], value)
	}
	s.state = make([]int64, len(s.rows))
	s.Reset()
	return s
}

func fill(row *vector.Row, value int64) {
	for lane := range row {
		row[lane] = value
	}
}

// Reset starts anew: metrics are 0, and each survivor is its state's initial one.
func (s *Stream) Reset() {
	clear(s.state)
	for state, words := range s.survivors {
		for age := range min(s.Trellis.Ages(), s.Costs.history()) {
			word, bit := s.place(age)
			s.state[words[word]] |= int64(s.Trellis.Initial(state, age)) << bit
		}
	}
}

// Run makes a step for each value of z, which has a slice for each axis. For each
// it returns the symbol of Depth steps before on the best survivor, and its LLRs.
// The first Depth after a reset mean nothing. The results are valid until the next
// call, and not at all if the context has ended.
func (s *Stream) Run(ctx context.Context, z [][]int32) (decisions []uint8, llrs []int8) {
	n := len(z[0])
	for i := range s.results {
		s.results[i] = planar.Resize(s.results[i], n)
	}
	stretch := n / Granule * vector.BlockSteps
	if stretch > 0 {
		s.runStretches(ctx, z, stretch)
	}
	if done := stretch * vector.Lanes; done < n {
		s.runAlone(z, done)
	}
	return s.results[0], s.interleave(s.results[1:])
}

// interleave puts the LLRs of each symbol together.
func (s *Stream) interleave(byBit [][]uint8) []int8 {
	for bit, values := range byBit {
		s.llrs = planar.Resize(s.llrs, len(values)*len(byBit))
		for n, v := range values {
			s.llrs[n*len(byBit)+bit] = int8(v)
		}
	}
	return s.llrs
}

func (s *Stream) runStretches(ctx context.Context, z [][]int32, stretch int) {
	s.spread()
	s.record(0)
	var starts [vector.Lanes]int
	for lane := range starts {
		starts[lane] = lane * stretch
	}
	var last int
	for pass := 0; ctx.Err() == nil && (pass == 0 || s.handOn(s.marks[last])); pass++ {
		done, goal := 0, roundUp(max(s.Depth, s.Costs.history())+mergeSteps, vector.BlockSteps)
		for mark := 1; done < stretch; mark, goal = mark+1, markRatio*goal {
			for done < min(goal, stretch) && ctx.Err() == nil {
				steps := min(min(goal, stretch)-done, longestAdvance)
				s.advance(z, &starts, done, steps, stretch)
				done += steps
			}
			if last = max(last, mark); !s.record(mark) && pass > 0 || ctx.Err() != nil {
				break
			}
		}
	}
	for i, r := range s.carried {
		s.state[r] = s.marks[last][i][vector.Lanes-1]
	}
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// spread puts the state in every lane.
func (s *Stream) spread() {
	for _, r := range s.carried {
		fill(&s.rows[r], s.state[r])
	}
}

// advance makes whole blocks of steps, from a position after each lane's start.
// The lanes' results lie a stretch apart.
func (s *Stream) advance(z [][]int32, starts *[vector.Lanes]int, position, steps, stretch int) {
	if s.exchange != nil {
		s.advanceInOneKernel(z[0][position:], starts, s.results[0][position:], steps, stretch)
		return
	}
	for end := position + steps; position < end; position += vector.BlockSteps {
		for axis := range s.blocks {
			s.blocks[axis].Transpose(z[axis][position:], starts)
		}
		s.Program.Run(s.rows, s.blocks, vector.BlockSteps)
		for i, r := range s.outputs {
			results := s.results[i][position:]
			for lane, bytes := range &s.rows[r] {
				binary.BigEndian.PutUint64(results[lane*stretch:], uint64(bytes))
			}
		}
	}
}

// record stores the carried registers at a mark, with metrics counted from state
// 0's, and reports whether the mark held others.
func (s *Stream) record(mark int) (changed bool) {
	if mark == len(s.marks) {
		s.marks = append(s.marks, make([]vector.Row, len(s.carried)))
	}
	floor := s.rows[s.metrics[0]]
	for _, metric := range s.metrics {
		for lane := range floor {
			s.rows[metric][lane] -= floor[lane]
		}
	}
	for i, r := range s.carried {
		changed = changed || s.marks[mark][i] != s.rows[r]
		s.marks[mark][i] = s.rows[r]
	}
	return changed
}

// handOn starts each lane from the end of the one before, and reports whether any
// had started otherwise. Lane k is right after k such passes at the latest.
func (s *Stream) handOn(ends []vector.Row) (changed bool) {
	for i, r := range s.carried {
		s.rows[r][0] = s.state[r]
		copy(s.rows[r][1:], ends[i][:])
	}
	return s.record(0)
}

// runAlone makes the steps from a position on in lane 0.
func (s *Stream) runAlone(z [][]int32, position int) {
	s.spread()
	for ; position < len(z[0]); position += vector.BlockSteps {
		steps := min(len(z[0])-position, vector.BlockSteps)
		for axis := range s.blocks {
			for step, v := range z[axis][position:][:steps] {
				s.blocks[axis][step][0] = v
			}
		}
		s.Program.Run(s.rows, s.blocks, steps)
		for i, r := range s.outputs {
			for step := range steps {
				s.results[i][position+step] = uint8(s.rows[r][0] >> (8 * (steps - 1 - step)))
			}
		}
	}
	for _, r := range s.carried {
		s.state[r] = s.rows[r][0]
	}
	for _, metric := range s.metrics {
		s.state[metric] -= s.rows[s.metrics[0]][0]
	}
}

// Flush returns the newest Depth symbols of the best survivor, oldest first, with
// their LLRs, and resets. Those from before the reset mean nothing.
func (s *Stream) Flush() (decisions []uint8, llrs []int8) {
	best := 0
	for state, metric := range s.metrics {
		if s.state[metric] < s.state[s.metrics[best]] {
			best = state
		}
	}
	for age := s.Depth - 1; age >= 0; age-- {
		word, bit := s.place(age)
		decisions = append(decisions, uint8(s.state[s.survivors[best][word]]>>bit)&(1<<s.width-1))
		for bit := range s.Soft.Bits {
			llrs = append(llrs, s.llr(s.state, best, age, bit))
		}
	}
	s.Reset()
	return decisions, llrs
}
