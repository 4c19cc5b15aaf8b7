package rare

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
	"github.com/cse-gen/cse-gen/internal/dsp/montecarlo"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/internal/dsp/vector"
)

// FrameTrials is the trials in a frame, the unit of work.
const FrameTrials = 128

// Layout spaces the trials of a frame so that none disturbs the next.
type Layout struct {
	*Link
	// quiet right symbols end a burst, which must come within room of its trial.
	quiet, room int
	// lead symbols precede the first trial, and one follows every spacing.
	lead, spacing int
}

// Space returns the layout in which bursts may last that many symbols longer than the events.
func (l *Link) Space(burst int) Layout {
	y := Layout{Link: l, quiet: len(l.Receiver.Target) + reach}
	// A trial reads the 2·reach symbols on either side of its tilt, and a decision
	// sees the samples of up to Delay + Depth symbols after its own.
	y.room = l.last + 2*reach + y.quiet + burst
	before := 2*reach + y.quiet - l.first
	y.spacing = y.room + l.Receiver.Delay + l.Depth + before
	y.lead = len(l.channel.Taps) + len(l.noisePath) + montecarlo.SettleSymbols + before
	for _, taps := range l.aggressors {
		y.lead = max(y.lead, len(taps)+len(l.Receiver.Filter)+montecarlo.SettleSymbols+before)
	}
	return y
}

// FrameSymbols returns the symbols that the trials of a frame take.
func (y Layout) FrameSymbols() int { return FrameTrials * y.spacing }

// Sampler holds the buffers of one core.
type Sampler struct {
	Layout
	decide mlse.Decider
	random *rand.Rand
	// symbols goes by a tilt's draws. Of an aggressor's phases, all but one are empty.
	symbols [][]uint8
	// noise is what white becomes in z.
	white, noise, scratch, samples, filtered planar.Sequence
}

// NewSampler returns a Sampler of the detector that decide runs.
func (y Layout) NewSampler(decide mlse.Decider) *Sampler {
	return &Sampler{Layout: y, decide: decide, symbols: make([][]uint8, 1+len(y.aggressors)*y.rate)}
}

// Run makes the trials of one frame. The result is not valid if the context has ended.
func (s *Sampler) Run(ctx context.Context, seed, frame uint64) (t Tally) {
	mixer := rand.NewPCG(seed, frame)
	s.random = rand.New(rand.NewPCG(mixer.Uint64(), mixer.Uint64()))
	s.drawPlainly(s.lead + s.FrameSymbols())
	for trial := range FrameTrials {
		s.plant(s.lead + trial*s.spacing)
	}
	s.receive()
	decided := s.decide(ctx, s.samples.I, s.samples.Q)
	if ctx.Err() != nil {
		return t
	}
	s.noise = mlse.Equalizer{Taps: s.noisePath, Rate: s.rate, Delay: s.Receiver.Delay, Complex: s.Complex}.Run(s.white, &s.filtered)
	expected := s.symbols[0]
	if s.Precoding {
		expected = montecarlo.Unprecoded(expected, len(s.levels))
	}
	for trial := range FrameTrials {
		t.addTrial(s.judge(expected, decided, s.lead+trial*s.spacing))
	}
	return t
}

// drawPlainly draws all symbols and all noise with their usual odds.
func (s *Sampler) drawPlainly(length int) {
	fill := func(source int) {
		s.symbols[source] = planar.Resize(s.symbols[source], length)
		planar.DrawSymbols(s.symbols[source], len(s.levels), s.random)
	}
	fill(0)
	for first := 1; first < len(s.symbols); first += s.rate {
		for phase := range s.rate {
			s.symbols[first+phase] = s.symbols[first+phase][:0]
		}
		fill(first + s.random.IntN(s.rate))
	}
	var noise vector.Noise
	noise.Seed(s.random)
	s.white.Resize(length*s.rate, s.Signal.Complex() || s.channel.Complex())
	for _, values := range s.white.Axes() {
		noise.Fill(values)
	}
}

// plant applies a random tilt, or none, at a symbol.
func (s *Sampler) plant(at int) {
	i, _ := slices.BinarySearch(s.below, s.random.Float64())
	if i == len(s.tilts) {
		return
	}
	t := &s.tilts[i]
	for source, symbols := range s.symbols {
		for _, d := range t.draws[source][:min(len(t.draws[source]), len(symbols))] {
			symbols[at+d.time] = uint8(s.pick(len(d.logOdds), func(a int) float64 { return math.Exp(d.logOdds[a]) / float64(len(d.logOdds)) }))
		}
	}
	size := pushes[s.pick(len(pushes), func(i int) float64 { return pushes[i].share })].size
	for axis, values := range s.white.Axes() {
		for k, v := range t.push.values {
			values[at*s.rate+t.push.start+k] += size * planar.Part(v, axis)
		}
	}
}

// pick returns an index by its chance, and never one whose chance is 0.
func (s *Sampler) pick(n int, chance func(int) float64) (picked int) {
	for i, left := 0, s.random.Float64(); i < n && left >= 0; i++ {
		if p := chance(i); p > 0 {
			picked, left = i, left-p
		}
	}
	return picked
}

// receive sends the symbols and the noise through the channel.
func (s *Sampler) receive() {
	pairs := s.white.Complex()
	s.scratch.Modulate(s.symbols[0], s.levels, s.rate, pairs)
	s.samples.Resize(len(s.white.I), pairs)
	s.samples.Mix(s.channel.Offset, planar.Path{Source: s.scratch, Taps: s.channel.Taps}, planar.Path{Source: s.white, Taps: s.colour})
	for i, symbols := range s.symbols[1:] {
		if phase := i % s.rate; len(symbols) > 0 {
			s.scratch.Modulate(symbols, s.levels, s.rate, pairs)
			s.samples.Slice(phase, len(s.samples.I)).AddFiltered(s.scratch, s.aggressors[i/s.rate])
		}
	}
}

// judge weighs the bursts that start within reach of a trial.
func (s *Sampler) judge(expected, decided []uint8, at int) (sum outcome) {
	last := math.MinInt32
	// weight is that of the burst that has reached last, or 0 if that started too early.
	var weight float64
	for n := at - reach - s.quiet; n <= max(at+reach, last+s.quiet); n++ {
		if n > at+s.room {
			sum.cut, sum.unended = sum.symbols, 1
			break
		}
		if expected[n] == decided[n] {
			continue
		}
		if n-last > s.quiet && n >= at-reach {
			weight = 1 / s.ratioAround(n)
		}
		last = n
		sum.symbols, sum.bits = sum.symbols+weight, sum.bits+weight*float64(montecarlo.WrongBits(s.Signal, expected[n], decided[n]))
	}
	return sum
}

// ratioAround returns the sum of the mixture's likelihood ratios within reach of a symbol.
func (s *Sampler) ratioAround(start int) float64 {
	sum := (2*reach + 1) * untilted
	for i := range s.tilts {
		for at := start - reach; at <= start+reach; at++ {
			sum += s.ratio(&s.tilts[i], at)
		}
	}
	return sum
}

// ratio returns a tilt's share times how much likelier it makes the frame, placed at a symbol.
func (s *Sampler) ratio(t *tilt, at int) (ratio float64) {
	var log, along float64
	for source, symbols := range s.symbols {
		for _, d := range t.draws[source][:min(len(t.draws[source]), len(symbols))] {
			if log += d.logOdds[symbols[at+d.time]]; log < -math.MaxFloat64 {
				return 0
			}
		}
	}
	for n, weight := range t.weights {
		along += cvec.Dot(weight, s.noise.At(at+n))
	}
	if len(t.weights) == 0 {
		for k, v := range t.push.values {
			along += cvec.Dot(v, s.white.At(at*s.rate+t.push.start+k))
		}
	}
	for _, push := range pushes {
		// The untilted share is so much more than exp(−40) that this would change no bit.
		if exponent := log + push.size*(along-push.size*t.energy/2); exponent > -40 {
			ratio += push.share * math.Exp(exponent)
		}
	}
	return t.share * ratio
}
