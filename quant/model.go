package quant

import "math"

// Model runs a Detector in plain integer loops, on the branch table and with
// path metrics that wrap at MetricBits. It is what the back ends unroll.
type Model struct {
	d       *Detector
	graph   *Trellis
	samples []Int // newest first, stored twice so that a window never wraps
	newest  int
	metrics []int64
	next    []int64
	costs   []int64
	// kept[n mod len][s] is the branch by which state s survived step n.
	kept [][]uint16
	slot int
	// filled counts steps, up to Depth + 1.
	filled int
	best   int
	soft   *softModel
}

// NewModel returns a Model at the start of a stream.
func (d *Detector) NewModel() *Model {
	m := &Model{
		d:       d,
		graph:   d.Trellis(),
		samples: make([]Int, 2*len(d.Taps)),
		metrics: make([]int64, d.States()),
		next:    make([]int64, d.States()),
		costs:   make([]int64, len(d.Weights)),
		kept:    make([][]uint16, d.Depth+1),
	}
	for n := range m.kept {
		m.kept[n] = make([]uint16, d.States())
	}
	if d.SoftBits > 0 {
		m.soft = newSoftModel(m)
	}
	return m
}

// Step takes the CodesPerSymbol codes of one symbol period and returns that
// period's outputs. llr is valid until the next call.
func (m *Model) Step(codes []int16) (z Int, decision uint8, llr []int8) {
	z = m.equalize(codes)
	m.addCompareSelect(z)
	if m.soft != nil {
		m.soft.step()
		llr = m.soft.appendLLRs(m.soft.out[:0], m.d.Depth)
	}
	return z, m.survivor(m.d.Depth), llr
}

// Flush returns the Depth symbols left on the best survivor, oldest first,
// with their LLRs, and starts a new stream.
func (m *Model) Flush() (decisions []uint8, llr []int8) {
	for age := m.d.Depth - 1; age >= 0; age-- {
		decisions = append(decisions, m.survivor(age))
		if m.soft != nil {
			llr = m.soft.appendLLRs(llr, age)
		}
	}
	clear(m.samples)
	clear(m.metrics)
	m.filled, m.best = 0, 0
	return decisions, llr
}

func (m *Model) equalize(codes []int16) Int {
	d := m.d
	taps, axes := len(d.Taps), d.Axes()
	for i := range d.Oversampling {
		code := Int{Re: d.Ranges.Code.clamp(int64(codes[i*axes]))}
		if d.Complex {
			code.Im = d.Ranges.Code.clamp(int64(codes[i*axes+1]))
		}
		if m.newest--; m.newest < 0 {
			m.newest = taps - 1
		}
		m.samples[m.newest], m.samples[m.newest+taps] = code, code
	}
	sum, window := d.Bias, m.samples[m.newest:][:taps]
	for k, tap := range d.Taps {
		sum = sum.add(tap.mul(window[k]))
	}
	word := Signed(d.SampleBits)
	z := Int{Re: word.clamp((sum.Re + d.Half()) >> d.Shift)}
	if d.Complex {
		z.Im = word.clamp((sum.Im + d.Half()) >> d.Shift)
	}
	return z
}

// wrap reduces a sum or a difference of metrics to MetricBits, signed.
func (m *Model) wrap(v int64) int64 {
	unused := uint(64-m.d.MetricBits) % 64
	return v << unused >> unused
}

func (m *Model) addCompareSelect(z Int) {
	if m.slot++; m.slot == len(m.kept) {
		m.slot = 0
	}
	m.filled = min(m.filled+1, m.d.Depth+1)
	costs, kept := m.costs, m.kept[m.slot]
	for b, w := range m.d.Weights {
		costs[b] = m.metrics[m.graph.Edges[b].From] + w.dot(z) + m.d.Offsets[b]
	}
	best, least := 0, int64(0)
	for s, into := range m.graph.Into {
		choice, cost := into[0], costs[into[0]]
		for _, b := range into[1:] {
			if rival := costs[b]; m.wrap(rival-cost) < 0 {
				choice, cost = b, rival
			}
		}
		kept[s], m.next[s] = uint16(choice), m.wrap(cost)
		if s == 0 || m.wrap(cost-least) < 0 {
			best, least = s, cost
		}
	}
	m.metrics, m.next, m.best = m.next, m.metrics, best
}

// survivor returns the symbol age steps back on the best state's path.
func (m *Model) survivor(age int) uint8 {
	if age >= m.filled {
		return 0
	}
	slot := m.slot
	branch := m.kept[slot][m.best]
	for range age {
		if slot--; slot < 0 {
			slot = len(m.kept) - 1
		}
		branch = m.kept[slot][m.graph.Edges[branch].From]
	}
	return uint8(m.graph.Edges[branch].Symbol)
}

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
		for _, b := range s.graph.Into[state] {
			edge := s.graph.Edges[b]
			gap := s.wrap(s.costs[b] - s.metrics[state])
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
			above, i := s.wrap(s.metrics[state]-s.metrics[s.best]), 2*(age*s.bits+bit)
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
