package quant

// Model runs a Detector in plain integer loops, on the branch table and with
// path metrics that wrap at MetricBits. It is what the back ends unroll.
type Model struct {
	d       *Detector
	samples []Int // newest first, stored twice so that a window never wraps
	newest  int
	// decoders holds one decoder, or with blocks those of the even and the odd ones.
	decoders []*decoder
	periods  int
	// previous is the last decision before precoding is undone.
	previous uint8
	llr      []int8
}

// NewModel returns a Model at the start of a stream.
func (d *Detector) NewModel() *Model {
	m := &Model{d: d, samples: make([]Int, 2*len(d.Taps)), decoders: []*decoder{newDecoder(d)}}
	if d.BlockLength > 0 {
		m.decoders = append(m.decoders, newDecoder(d))
	}
	return m
}

// Step takes the CodesPerSymbol codes of one symbol period and returns that
// period's outputs. llr is valid until the next call.
func (m *Model) Step(codes []int16) (z Int, decision uint8, llr []int8) {
	return m.step(codes, -1, nil)
}

func (m *Model) step(codes []int16, known int, priors []int8) (z Int, decision uint8, llr []int8) {
	d := m.d
	z = m.equalize(codes)
	if start := m.periods + d.BlockOverlap; d.BlockLength > 0 && start%d.BlockLength == 0 {
		m.decoderOf(start).reset()
	}
	for _, decoder := range m.decoders {
		decoder.step(z, known, priors)
	}
	m.periods++
	decision, m.llr = m.output(d.Depth, m.llr[:0])
	return z, decision, m.llr
}

// decoderOf returns the decoder that decides the symbol of a period.
func (m *Model) decoderOf(period int) *decoder {
	if m.d.BlockLength == 0 {
		return m.decoders[0]
	}
	return m.decoders[max(period, 0)/m.d.BlockLength%2]
}

// output returns the symbol age periods back, and appends its LLRs.
func (m *Model) output(age int, llr []int8) (uint8, []int8) {
	decoder := m.decoderOf(m.periods - 1 - age)
	symbol := decoder.survivor(age)
	if m.d.Precoding {
		symbol, m.previous = (symbol+m.previous)%uint8(m.d.Symbols()), symbol
	}
	return symbol, decoder.appendLLRs(llr, age)
}

// Flush returns the Depth symbols left on the best survivor, oldest first,
// with their LLRs, and starts a new stream.
func (m *Model) Flush() (decisions []uint8, llr []int8) {
	decisions = make([]uint8, m.d.Depth)
	for i := range decisions {
		decisions[i], llr = m.output(m.d.Depth-1-i, llr)
	}
	m.reset()
	return decisions, llr
}

func (m *Model) reset() {
	clear(m.samples)
	for _, decoder := range m.decoders {
		decoder.reset()
	}
	m.periods, m.previous = 0, 0
}

// Frame returns one decision, with its LLRs, for each symbol period of codes,
// and starts a new stream. Paths that contradict Head or Tail are left out.
// priors is nil or holds one LLR for each LLR that comes out.
func (m *Model) Frame(codes []int16, priors []int8) (decisions []uint8, llr []int8) {
	d, width, bits := m.d, m.d.CodesPerSymbol(), m.d.Ratios()
	length, silence := len(codes)/width, make([]int16, width)
	m.reset()
	for n := range length + d.Delay {
		period := silence
		if n < length {
			period = codes[n*width:][:width]
		}
		// Step n decides symbol n − Delay of the frame.
		var own []int8
		if i := n - d.Delay; i >= 0 && priors != nil {
			own = priors[i*bits:][:bits]
		}
		_, decision, llrs := m.step(period, d.Known(n-d.Delay, length), own)
		decisions, llr = append(decisions, decision), append(llr, llrs...)
	}
	last, lastLLR := m.Flush()
	return append(decisions, last...)[d.Latency:], append(llr, lastLLR...)[d.Latency*bits:]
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
