package stress

import (
	"math/rand/v2"
	"slices"

	"github.com/cse-gen/cse-gen/quant"
)

// Starts returns short frames whose first decisions depend on the survivors that
// a reset gives a detector with feedback. It tries each state's survivor with one
// wrong symbol at each age, and keeps the frames that expose a new such fault.
func Starts(d *quant.Detector, r *rand.Rand) (frames [][]int16) {
	const decisions, tries, work = 8, 256, 1 << 20 // branch costs
	var hidden []wrongStart
	for age := d.Trellis().KnownAges(); age < d.History(); age++ {
		for state := range d.States() {
			hidden = append(hidden, wrongStart{state, age})
		}
	}
	// A core without a flush gives only the decisions before the last Depth.
	s := &start{d: d, length: d.Depth + decisions}
	for try := 0; try < tries && len(hidden) > 0 && s.work < work; try++ {
		codes := noise(d, r, s.length)
		if try%4 == 3 {
			codes = Extremes(d, r, s.length)
		}
		s.record(codes)
		before := len(hidden)
		if hidden = slices.DeleteFunc(hidden, func(w wrongStart) bool { return s.work < work && s.exposes(w) }); len(hidden) < before {
			frames = append(frames, codes)
		}
	}
	return frames
}

// wrongStart gives a state's survivor the next symbol at one age.
type wrongStart struct{ state, age int }

// start is the search through one frame.
type start struct {
	d      *quant.Detector
	length int
	// z holds the samples, newest first, and then zeros.
	z []quant.Int
	// sound[n] is the search without a fault, before step n.
	sound []paths
	work  int
}

// paths holds each state's metric above the best, and its survivor, newest
// first. A state that contradicts the known symbols has none.
type paths struct {
	metrics   []int64
	survivors [][]uint8
	best      int
}

func (s *start) steps() int { return s.length + s.d.Delay }

func (s *start) record(codes []int16) {
	d, model := s.d, s.d.NewModel()
	s.z = make([]quant.Int, s.steps()+d.SamplesRead())
	codes = slices.Concat(codes, make([]int16, d.Delay*d.CodesPerSymbol()))
	s.sound = append(s.sound[:0], s.reset())
	for n := range s.steps() {
		s.z[s.steps()-1-n], _, _ = model.Step(codes[n*d.CodesPerSymbol():][:d.CodesPerSymbol()])
		s.sound = append(s.sound, s.step(s.sound[n], n))
	}
}

func (s *start) reset() paths {
	p := paths{metrics: make([]int64, s.d.States())}
	for state := range p.metrics {
		survivor := make([]uint8, max(s.d.Depth+1, s.d.History()))
		for age := range s.d.Trellis().Ages() {
			survivor[age] = uint8(s.d.Trellis().Initial(state, age))
		}
		p.survivors = append(p.survivors, survivor)
	}
	return p
}

func (s *start) step(p paths, n int) paths {
	d, graph := s.d, s.d.Trellis()
	next := paths{metrics: make([]int64, graph.States), survivors: make([][]uint8, graph.States), best: -1}
	known, z := d.Known(n-d.Delay, s.length), s.z[s.steps()-1-n:]
	for state, into := range graph.Into {
		kept := -1
		for _, b := range into {
			e := graph.Edges[b]
			if p.survivors[e.From] == nil || known >= 0 && e.Symbol != known {
				continue
			}
			if metric := p.metrics[e.From] + d.BranchCost(b, p.survivors[e.From], z); kept < 0 || metric < next.metrics[state] {
				kept, next.metrics[state] = b, metric
			}
		}
		if kept < 0 {
			continue
		}
		older := p.survivors[graph.Edges[kept].From]
		next.survivors[state] = slices.Concat([]uint8{uint8(graph.Edges[kept].Symbol)}, older[:len(older)-1])
		if next.best < 0 || next.metrics[state] < next.metrics[next.best] {
			next.best = state
		}
	}
	least := next.metrics[next.best]
	for state, survivor := range next.survivors {
		if survivor != nil {
			next.metrics[state] -= least
		}
	}
	s.work += len(graph.Edges)
	return next
}

// exposes reports whether the fault changes a decision on a symbol of the frame.
func (s *start) exposes(w wrongStart) bool {
	d, p := s.d, s.reset()
	symbol := &p.survivors[w.state][w.age]
	*symbol = (*symbol + 1) % uint8(d.Symbols())
	for n := range s.steps() {
		p = s.step(p, n)
		sound := s.sound[n+1]
		if n >= d.Latency && p.survivors[p.best][d.Depth] != sound.survivors[sound.best][d.Depth] {
			return true
		}
		// The fault is gone once all that costs and decisions will read is the same.
		read := max(d.History(), min(n-d.Delay+1, d.Depth))
		same := func(a, b []uint8) bool { return a == nil || slices.Equal(a[:read], b[:read]) }
		if slices.Equal(p.metrics, sound.metrics) && slices.EqualFunc(p.survivors, sound.survivors, same) {
			break
		}
	}
	return false
}
