package frontend

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/design/signal"
)

const (
	// A model has up to so many taps before and after its cursor. The rest of the
	// channel counts as noise, which costs the loop little.
	modelBefore, modelAfter = 10, 22
	// symbolsPerTap is the least data for each tap of a model.
	symbolsPerTap = 16
	// modelSymbols leaves an error in the taps of under 1% of the noise.
	modelSymbols = 1 << 13
)

// alphabet is the levels of a signal.
type alphabet struct {
	levels []complex128
	axes   int
}

func alphabetOf(sig signal.Signal) alphabet { return alphabet{sig.Levels(), axesOf(sig.Complex())} }

// known is symbols with their levels.
type known struct {
	alphabet
	Sent
}

func (k known) span() span { return span{k.First, k.First + len(k.Symbols)} }

// run returns the levels of a span, and zero where they are not known.
func (k known) run(s span) []float64 {
	x := make([]float64, s.length()*k.axes)
	inside := s.within(k.span())
	for n := inside.from; n < inside.to; n++ {
		level := k.levels[k.Symbols[n-k.First]]
		if x[(n-s.from)*k.axes] = real(level); k.axes == 2 {
			x[2*(n-s.from)+1] = imag(level)
		}
	}
	return x
}

// model predicts a chain's output from the symbols.
type model struct {
	*fir
	symbols     known
	axes, lanes int
	// residual is what the fit left, in the order of its pieces.
	residual []float64
	// signal and noise are energies of one symbol period.
	signal, noise float64
	rows          int
}

// fitModel fits the symbols of some pieces to a chain's output. If turn is a
// curve, the symbols are first given its phase.
func fitModel(c *chain, symbols known, pieces []span, turn curve) model {
	m := model{symbols: symbols, axes: c.axes, lanes: c.lanes}
	for _, p := range pieces {
		m.rows += p.length()
	}
	if turn.values != nil {
		symbols.axes = 2
	}
	taps := min(max(m.rows/symbolsPerTap, 7), modelBefore+1+modelAfter)
	s := shape{future: min(taps/3, modelBefore), width: symbols.axes}
	s.past = taps - 1 - s.future
	var x [][]float64
	var y []float64
	for _, p := range pieces {
		run := symbols.run(span{p.from - s.past, p.to + s.future})
		if turn.values != nil {
			turn.turn(run, 1, float64(p.from-s.past), 1)
		}
		x, y = append(x, run), append(y, c.render(p.from, p.to)...)
	}
	var fitted []float64
	m.fir, fitted = newRegression(s, x, 0).solve(y)
	m.residual = difference(y, fitted)
	removeMeans(fitted, c.width())
	m.signal = energy(fitted) / float64(m.rows)
	m.noise = max(energy(m.residual)/float64(m.rows-taps*s.width), 1e-6*m.signal)
	return m
}

// explains reports whether the fit is clearly better than chance would make it.
func (m model) explains() bool {
	return m.signal > m.noise*float64(2*m.steps()*m.width+30)/float64(m.rows)
}

// minds reports whether an impairment of some energy a period is worth undoing. It
// must cost 0.1 dB beyond the share of the noise that chance explains, and come
// within 40 dB of the signal.
func (m model) minds(energy, chance float64) bool {
	return energy > m.noise*(0.02+chance) && energy > 1e-4*m.signal
}

// gauge compares the samples with the prediction p: their difference is
// late·dp/dt + ahead·j·p and noise.
func (m model) gauge(c *chain, s span, block int) []reading {
	wide := m.linear(m.symbols.run(span{s.from - m.past - slopeReach, s.to + m.future + slopeReach}))
	p, residual := trim(wide, slopeReach*c.width()), c.render(s.from, s.to)
	for i := 0; i < len(p); i += len(m.bias) {
		for k, bias := range m.bias {
			residual[i+k] -= p[i+k] + bias
		}
	}
	var byTime, byPhase []float64
	if c.sinc != nil {
		byTime = slope(wide, c.axes)
	}
	if c.carrier.values != nil {
		byPhase = timesJ(p)
	}
	readings := make([]reading, s.length()/block)
	for k := range readings {
		r, predicted := part(residual, k, len(readings)), part(p, k, len(readings))
		readings[k] = read(r, part(byTime, k, len(readings)), part(byPhase, k, len(readings)), 1+floats.Dot(r, predicted)/energy(predicted))
	}
	return readings
}

// response returns the samples that one symbol of a given level leaves, from
// m.future symbols before it.
func (m model) response(level complex128) []complex128 {
	silence := make([]float64, (m.steps()-1)*m.width)
	return unpack(m.linear(slices.Concat(silence, pack([]complex128{level}, m.width), silence)), m.axes)
}

// taps returns h and g of y = h∗x + g∗conj(x). g is zero for real symbols.
func (m model) taps() (h, g []complex128) {
	h = m.response(1)
	g = make([]complex128, len(h))
	if m.width == 2 {
		for k, v := range m.response(1i) {
			h[k], g[k] = (h[k]-1i*v)/2, (h[k]+1i*v)/2
		}
	}
	return h, g
}

// sharpness returns the energy of the signal's slope in one period. It needs two lanes.
func (m model) sharpness() float64 {
	margin := make([]complex128, 2*slopeReach)
	return energy(slope(pack(slices.Concat(margin, m.response(1), margin), 2), 2))
}

// block returns the length of block that suits the model's SNR.
func (m model) block(symbols int) int {
	// Noise in the signal's own band counts once for each lane, and only on one axis.
	noise := m.noise / float64(m.axes)
	variance := noise / m.signal / 4
	if m.lanes == 2 {
		variance = math.Max(variance, noise/m.sharpness())
	}
	return blockFor(variance, symbols)
}

// transform returns Σ taps[k]·e^(−2πj·f·k).
func transform(taps []complex128, f float64) (sum complex128) {
	step := cmplx.Rect(1, -2*math.Pi*f)
	for _, tap := range slices.Backward(taps) {
		sum = sum*step + tap
	}
	return sum
}
