package stress

import (
	"slices"

	"github.com/cse-gen/cse-gen/quant"
)

// start is the search through one frame, into which a wrongStart can be planted.
type start struct {
	d      *quant.Detector
	length int
	// shares[k][a] is target[k]·levels[a]. The pattern metric has none.
	shares [][]quant.Int
	// z holds the samples, newest first, and then zeros.
	z []quant.Int
	// sound[n] is the search without a fault, before step n.
	sound []paths
	// faulty and spare take turns as the search with one.
	faulty, spare paths
	candidates    []int64
	work          int
}

// paths holds one for each state.
type paths struct {
	states []path
	best   int
}

type path struct {
	// metric is that above the best.
	metric int64
	// origin is the state that the path left at the reset, or excluded.
	origin int
	// symbols are newest first.
	symbols []uint8
}

// excluded marks a path that contradicts the known symbols.
const excluded = -1

func newStart(d *quant.Detector, length int) *start {
	s := &start{d: d, length: length, candidates: make([]int64, d.Branches())}
	s.z, s.faulty, s.spare = make([]quant.Int, s.steps()+d.SamplesRead()), s.reset(), s.reset()
	for range s.steps() + 1 {
		s.sound = append(s.sound, s.reset())
	}
	if d.Metric == quant.Pattern {
		return s
	}
	for _, g := range d.Target {
		var shares []quant.Int
		for _, x := range d.Levels {
			shares = append(shares, quant.Int{Re: g.Re*x.Re - g.Im*x.Im, Im: g.Re*x.Im + g.Im*x.Re})
		}
		s.shares = append(s.shares, shares)
	}
	return s
}

func (s *start) steps() int { return s.length + s.d.Delay }

func (s *start) reset() paths {
	p := paths{states: make([]path, s.d.States())}
	for state := range p.states {
		p.states[state] = path{origin: state, symbols: make([]uint8, max(s.d.Depth+1, s.d.History()))}
		for age := range s.d.Trellis().Ages() {
			p.states[state].symbols[age] = uint8(s.d.Trellis().Initial(state, age))
		}
	}
	return p
}

// record runs the search without a fault.
func (s *start) record(codes []int16) {
	d, model := s.d, s.d.NewModel()
	codes = slices.Concat(codes, make([]int16, d.Delay*d.CodesPerSymbol()))
	for n := range s.steps() {
		s.z[s.steps()-1-n], _, _ = model.Step(codes[n*d.CodesPerSymbol():][:d.CodesPerSymbol()])
		s.step(&s.sound[n+1], &s.sound[n], n, wrongStart{})
	}
	s.work += s.steps() * (d.Branches() + len(d.Taps)) // the model's share
}

// cost sets the candidates that leave a state.
func (s *start) cost(state int, p *path, n int, w wrongStart) {
	d, z := s.d, s.z[s.steps()-1-n:]
	candidates := s.candidates[state*len(d.Levels):][:len(d.Levels)]
	if s.shares == nil {
		for a := range candidates {
			candidates[a] = p.metric + d.BranchCost(state*len(d.Levels)+a, p.symbols, z)
		}
		return
	}
	re, im := z[0].Re, z[0].Im
	if n == w.step && p.origin == w.state {
		re, im = re-w.offset.Re, im-w.offset.Im
	}
	for age, shares := range s.shares[1:] {
		share := shares[p.symbols[age]]
		re, im = re-share.Re, im-share.Im
	}
	for a, x := range d.Levels {
		re, im := re-s.shares[0][a].Re, im-s.shares[0][a].Im
		candidates[a] = p.metric + re*re + im*im - d.Energy*(x.Re*x.Re+x.Im*x.Im)
	}
}

// step makes next from p.
func (s *start) step(next, p *paths, n int, w wrongStart) {
	graph, known := s.d.Trellis(), s.d.Known(n-s.d.Delay, s.length)
	for state := range p.states {
		s.cost(state, &p.states[state], n, w)
	}
	next.best = -1
	for state, into := range graph.Into {
		kept, to := -1, &next.states[state]
		for _, b := range into {
			e := &graph.Edges[b]
			if p.states[e.From].origin != excluded && (known < 0 || e.Symbol == known) && (kept < 0 || s.candidates[b] < s.candidates[kept]) {
				kept = b
			}
		}
		if to.origin = excluded; kept < 0 {
			continue
		}
		from := &p.states[graph.Edges[kept].From]
		to.metric, to.origin, to.symbols[0] = s.candidates[kept], from.origin, uint8(graph.Edges[kept].Symbol)
		copy(to.symbols[1:], from.symbols)
		if next.best < 0 || to.metric < next.states[next.best].metric {
			next.best = state
		}
	}
	least := next.states[next.best].metric
	for state := range next.states {
		next.states[state].metric -= least
	}
	s.work += len(graph.Edges) + len(p.states)*len(s.shares)/8
}

// exposes reports whether the fault changes a decision on a symbol of the frame.
func (s *start) exposes(w wrongStart) bool {
	d, p, next := s.d, &s.faulty, &s.spare
	if !slices.ContainsFunc(s.sound[w.step].states, func(p path) bool { return p.origin == w.state }) {
		return false
	}
	for state, sound := range s.sound[w.step].states {
		p.states[state] = path{sound.metric, sound.origin, append(p.states[state].symbols[:0], sound.symbols...)}
	}
	symbol := &p.states[w.state].symbols[w.age]
	*symbol = uint8((int(*symbol) + w.flip) % d.Symbols())
	for n := w.step; n < s.steps(); n++ {
		s.step(next, p, n, w)
		p, next = next, p
		sound := &s.sound[n+1]
		if n >= d.Latency && p.states[p.best].symbols[d.Depth] != sound.states[sound.best].symbols[d.Depth] {
			return true
		}
		// The fault is gone once all that costs and decisions will read is the same.
		read := max(d.History(), min(n-d.Delay+1, d.Depth))
		if slices.EqualFunc(p.states, sound.states, func(a, b path) bool {
			return a.origin == excluded || a.metric == b.metric && slices.Equal(a.symbols[:read], b.symbols[:read])
		}) {
			break
		}
	}
	return false
}
