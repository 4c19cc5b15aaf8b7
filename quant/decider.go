package quant

import (
	"context"
	"slices"

	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
)

// NewDecider returns a function that takes a run of samples through the ADC and
// the detector, with the outputs of Model.Step and many times as fast. Entry n of
// its result is the hard decision on symbol n, and the last Latency symbols get
// none. The result is valid until the next call, and not at all if the context has
// ended. q is empty for real samples.
func (d *Detector) NewDecider() func(ctx context.Context, i, q []float64) []uint8 {
	endless := *d
	endless.SoftBits, endless.Head, endless.Tail = 0, nil, nil
	s := endless.NewStream()
	return func(ctx context.Context, i, q []float64) []uint8 {
		s.Reset()
		periods := len(i) / d.Oversampling
		// Silence fills the lanes, and comes too late to change a decision.
		s.filter.begin((periods + mlse.Granule - 1) / mlse.Granule * mlse.Granule)
		for axis, samples := range [][]float64{i, q}[:d.Axes()] {
			s.filter.convert(samples[:min(len(samples), periods*d.Oversampling)], axis, d.Axes())
		}
		decisions, _ := s.deliver(s.engine.Run(ctx, s.filter.run()))
		return decisions[:max(periods-d.Latency, 0)]
	}
}

// Stream takes one frame of any length through the ADC and the detector, in
// constant memory. It gives the outputs of Model.Frame without priors, many times
// as fast.
type Stream struct {
	d      *Detector
	filter *frontEnd
	engine engine
	// rest waits for the end of its symbol period, and held is z that waits until
	// it is known whether it belongs to the frame's tail.
	rest []float64
	held [][]int32
	// steps and outputs count those of the engine.
	steps, outputs int
	// previous is the last decision before precoding is undone.
	previous  uint8
	decisions []uint8
	llr       []int8
}

// NewStream returns a Stream at the start of a frame.
func (d *Detector) NewStream() *Stream {
	return &Stream{d: d, filter: newFrontEnd(d), engine: d.newEngine(), held: make([][]int32, d.Axes())}
}

// Reset starts a new frame.
func (s *Stream) Reset() {
	s.filter.reset()
	s.engine.Reset()
	s.rest, s.steps, s.outputs, s.previous = nil, 0, 0, 0
	clear(s.held)
}

// Push takes any number of values in the channel's units, I before Q and none of
// them NaN. It returns the next decisions, each with Ratios LLRs. They are valid
// until the next call, and not at all if the context has ended.
func (s *Stream) Push(ctx context.Context, values []float64) (decisions []uint8, llr []int8) {
	if len(s.rest) > 0 {
		values = slices.Concat(s.rest, values)
	}
	periods := len(values) / s.d.CodesPerSymbol()
	whole := periods * s.d.CodesPerSymbol()
	s.rest = append(s.rest[:0], values[whole:]...)
	s.filter.begin(periods)
	s.filter.convert(values[:whole], 0, 1)
	s.search(ctx, s.filter.run(), len(s.d.Tail))
	return s.decisions, s.llr
}

// End returns the last decisions of the frame, as Push does, and starts a new one.
// It leaves out the values of an unfinished symbol period.
func (s *Stream) End(ctx context.Context) (decisions []uint8, llr []int8) {
	s.filter.begin(s.d.Delay)
	s.filter.convert(nil, 0, 1)
	s.search(ctx, s.filter.run(), 0)
	s.collect(s.engine.Flush())
	s.Reset()
	return s.decisions, s.llr
}

// search makes the steps of what was held and of z, but for the last few. With
// none to hold, it takes the frame to end where they do.
func (s *Stream) search(ctx context.Context, z [][]int32, hold int) {
	d, z := s.d, slices.Clone(z)
	for axis, held := range s.held {
		if len(held) > 0 || hold > 0 {
			z[axis] = slices.Concat(held, z[axis])
		}
		end := max(len(z[axis])-hold, 0)
		z[axis], s.held[axis] = z[axis][:end], z[axis][end:]
	}
	// Step n decides symbol n − Delay.
	first, length := s.steps-d.Delay, s.steps+len(z[0])+hold-d.Delay
	s.steps, s.decisions, s.llr = s.steps+len(z[0]), s.decisions[:0], s.llr[:0]
	part := func(from, to int) (axes [][]int32) {
		for _, values := range z {
			axes = append(axes, values[from:to])
		}
		return axes
	}
	var end int
	for n := 0; n < len(z[0]); n = end {
		if symbol := d.Known(first+n, length); symbol >= 0 {
			end = n + 1
			s.collect(s.engine.(framedEngine).RunKnown(part(n, end), symbol))
			continue
		}
		if end = length - len(d.Tail) - first; first+n < 0 && len(d.Head)+len(d.Tail) > 0 {
			end = min(-first, len(z[0]))
		}
		s.collect(s.engine.Run(ctx, part(n, end)))
	}
}

func (s *Stream) collect(decisions []uint8, llr []int8) {
	decisions, llr = s.deliver(decisions, llr)
	s.decisions, s.llr = append(s.decisions, decisions...), append(s.llr, llr...)
}

// deliver undoes precoding in the engine's next outputs, and drops those that
// precede the first symbol.
func (s *Stream) deliver(decisions []uint8, llr []int8) ([]uint8, []int8) {
	before := func(count int) int { return min(max(count-s.outputs, 0), len(decisions)) }
	if s.d.Precoding {
		var modulo [32]uint8
		for sum := range modulo {
			modulo[sum] = uint8(sum % s.d.Symbols())
		}
		previous := s.previous
		for n := before(s.d.Depth); n < len(decisions); n++ {
			decisions[n], previous = modulo[(decisions[n]+previous)%32], decisions[n]
		}
		s.previous = previous
	}
	early := before(s.d.Latency)
	s.outputs += len(decisions)
	return decisions[early:], llr[early*s.d.Ratios():]
}
