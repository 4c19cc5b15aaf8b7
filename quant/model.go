package quant

// Model runs a Detector in plain integer loops, on the branch table and with
// path metrics that wrap at MetricBits. It is what the back ends unroll.
type Model struct {
	d       *Detector
	samples []Int // newest first, stored twice so that a window never wraps
	newest  int
	search  *Search
	// kept[n mod len][s] is the branch by which state s survived step n.
	kept [][]uint16
	slot int
	// filled counts steps, up to Depth + 1.
	filled int
	soft   *softModel
}

// NewModel returns a Model at the start of a stream.
func (d *Detector) NewModel() *Model {
	m := &Model{d: d, samples: make([]Int, 2*len(d.Taps)), search: d.NewSearch(d.MetricBits), kept: make([][]uint16, d.Depth+1)}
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
	m.advance(z)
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
	m.search.Reset()
	m.filled = 0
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

// advance takes the trellis one step on, and remembers its decisions.
func (m *Model) advance(z Int) {
	if m.slot++; m.slot == len(m.kept) {
		m.slot = 0
	}
	m.filled = min(m.filled+1, m.d.Depth+1)
	m.search.Step(z)
	copy(m.kept[m.slot], m.search.Kept)
}

// survivor returns the symbol age steps back on the best state's path.
func (m *Model) survivor(age int) uint8 {
	if age >= m.filled {
		return 0
	}
	slot := m.slot
	branch := m.kept[slot][m.search.Best]
	for range age {
		if slot--; slot < 0 {
			slot = len(m.kept) - 1
		}
		branch = m.kept[slot][m.search.graph.Edges[branch].From]
	}
	return uint8(m.search.graph.Edges[branch].Symbol)
}
