package advice

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/internal/dsp/montecarlo"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/quant"
)

// gapSymbols are the random symbols between two runs.
const gapSymbols = 48

// runBench sends runs of a pattern, set in random data, through the channel
// and the integer detector.
type runBench struct {
	channel  channel.Channel
	levels   []complex128
	detector *quant.Detector
	link     *link.Link
	// noise grows to the longest transmission so far.
	noise planar.Sequence
	// peak is the largest noiseless sample so far, on either axis.
	peak float64
}

func newRunBench(s Subject) (*runBench, error) {
	ch, hard := s.Design.Channel, *s.Detector
	// Jitter belongs to the transitions of the link's own data, so it is left out.
	ch.Jitter, hard.SoftBits = channel.Jitter{}, 0
	l, err := link.New(ch, s.Design.Signal)
	return &runBench{channel: ch, levels: s.Design.Signal.Levels(), detector: &hard, link: l}, err
}

// tally is the outcome of one transmission.
type tally struct {
	symbols, errors int
	// failedRuns counts the runs with an error in or next to them.
	failedRuns int
}

func (t tally) ser() float64 { return float64(t.errors) / float64(t.symbols) }

// runsFor returns how many runs of a length take about that many operations.
func (b *runBench) runsFor(operations float64, length int) int {
	d := b.detector
	perSymbol := d.Branches() + len(d.Taps) + d.Depth + len(b.channel.Taps)*d.CodesPerSymbol()/4 + 20
	return int(operations) / (perSymbol * (length + gapSymbols))
}

// send counts the errors in runs of a pattern on the line.
func (b *runBench) send(p pattern, length, runs int, noisy bool) tally {
	d := b.detector
	// The first symbols fill the channel and the filter, and are not counted.
	lead, period := (len(b.channel.Taps)+len(d.Taps))/d.Oversampling+gapSymbols, length+gapSymbols
	sent := make([]uint8, lead+runs*period+d.Latency)
	random := rand.New(rand.NewPCG(1, uint64(length)))
	for n := range sent {
		sent[n] = uint8(random.IntN(len(b.levels)))
	}
	for run := range runs {
		// The symbol on either side breaks the pattern, so that the length is exact.
		window := sent[lead+run*period+gapSymbols/2-1:][:length+2]
		for n := range window {
			window[n] = p[(n+run)%len(p)]
		}
		for _, n := range []int{0, length + 1} {
			window[n] = uint8((int(window[n]) + 1 + random.IntN(len(b.levels)-1)) % len(b.levels))
		}
	}

	samples := b.receive(sent, noisy)
	sent = montecarlo.Data(b.channel, sent, len(b.levels))
	t, lastFailed := tally{symbols: runs * period}, -1
	for n, decision := range d.NewDecider()(context.Background(), samples.I, samples.Q) {
		if n >= lead && decision != sent[n] {
			t.errors++
			if run := (n - lead) / period; run != lastFailed {
				t.failedRuns, lastFailed = t.failedRuns+1, run
			}
		}
	}
	return t
}

func (b *runBench) receive(sent []uint8, noisy bool) planar.Sequence {
	rate, pairs := b.detector.Oversampling, b.detector.Complex
	var symbols, samples planar.Sequence
	symbols.Fill(len(sent)*rate, pairs, 0)
	for axis, values := range symbols.Axes() {
		for n, index := range sent {
			values[n*rate] = planar.Part(b.levels[index], axis)
		}
	}
	samples.Fill(len(sent)*rate, pairs, b.channel.Offset)
	samples.AddFiltered(symbols, b.channel.Taps)
	if noisy && len(b.noise.I) < len(samples.I) {
		b.drawNoise(len(sent))
	}
	for axis, values := range samples.Axes() {
		b.peak = max(b.peak, floats.Norm(values, math.Inf(1)))
		if noisy {
			floats.Add(values, b.noise.Axes()[axis][:len(values)])
		}
	}
	return samples
}

// drawNoise takes the link's noise as the difference of one frame with and without it.
func (b *runBench) drawNoise(symbols int) {
	var noisy, clean link.Frame
	b.link.Send(&noisy, symbols, 1, 0)
	b.link.Noiseless().Send(&clean, symbols, 1, 0)
	floats.Sub(noisy.I, clean.I)
	floats.Sub(noisy.Q, clean.Q)
	b.noise = planar.Sequence{I: noisy.I, Q: noisy.Q}
}
