package montecarlo

import (
	"context"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
)

const (
	// fullWork limits a simulation, in branch updates: about a tenth of a second.
	// The first look, which every sum gets, takes 1/lookShare of that.
	fullWork  = 1 << 26
	lookShare = 16
	// MaxBranches is the largest trellis that is worth so short a simulation.
	MaxBranches = 1 << 12
	// enoughErrors ends a simulation, with the rate known to about 4%. With fewer
	// than leastErrors it is rough.
	enoughErrors = 3000
	leastErrors  = 100
	// tolerance is the factor by which a sum may miss the simulated interval.
	tolerance = 1.2
	// These are the tails of the intervals that raise a doubt and refute a sum.
	doubtTail, refuteTail = 0.05, 0.0005

	frameSymbols = 1 << 12
	// SettleSymbols lets path metrics forget the start of a frame.
	SettleSymbols = 128
	// firstStream keeps the noise apart from that of the vectors and of ber.
	firstStream = 3 << 62
)

// Detector is what a simulation runs.
type Detector struct {
	Signal signal.Signal
	// Decide gives the symbols on the line, also where the channel has precoding.
	Decide mlse.Decider
	// Taps and Branches are the sizes of its filter and trellis.
	Taps, Branches int
	// Latency is the symbol periods that a decision needs after its own.
	Latency int
}

// Estimate is a symbol error rate.
type Estimate struct {
	Rate float64
	// Loose is set where Rate may be far from the truth.
	Loose bool
	// Simulated is set where Rate was counted, and not summed over error events.
	Simulated bool
}

// Refine returns the best figure for a detector on a channel, given the sum over
// its error events. A first look checks the sum. A longer simulation follows if
// that casts doubt on the sum, or if the sum is doubtful beforehand: it is loose,
// the channel has jitter, or the caller says so. The count replaces any sum that
// it refutes, and a doubtful one if it has enough errors. All detectors on one
// channel meet the same symbols and noise.
func Refine(sum Estimate, doubtful bool, ch channel.Channel, d Detector) Estimate {
	source, err := link.New(ch, d.Signal)
	if err != nil { // noise that has a spectrum on paper only
		return sum
	}
	s := simulation{Detector: d, channel: ch, source: source.Fast(), rate: ch.SamplesPerSymbol(), guard: len(ch.Taps) + GuardSymbols}
	doubtful = doubtful || sum.Loose || ch.Jitter.Sigma > 0
	most := fullWork / workPerSymbol(ch, d)
	s.runTo(most / lookShare)
	if !s.contradicts(sum.Rate, doubtTail) && (!doubtful || sum.Rate*float64(most) < 1) {
		return sum
	}
	s.runTo(most)
	if !s.contradicts(sum.Rate, refuteTail) && (!doubtful || s.Errors < leastErrors) {
		return sum
	}
	return s.estimate()
}

// Measure returns the error rate that a simulation like Refine's counts. It is
// above 1 where the channel's noise cannot be simulated.
func Measure(ch channel.Channel, d Detector) float64 {
	// No count agrees with a sum that expects every symbol to be wrong twice.
	return Refine(Estimate{Rate: 2}, true, ch, d).Rate
}

// workPerSymbol returns the time that a symbol takes, in branch updates.
func workPerSymbol(ch channel.Channel, d Detector) int64 {
	const noiseWork, tapsPerUpdate = 16, 4
	axes, taps := 1, len(ch.Taps)+len(ch.NoiseCorrelation)+d.Taps
	if d.Signal.Complex() || ch.Complex() {
		axes = 2
	}
	for _, aggressor := range ch.Crosstalk {
		taps += len(aggressor)
	}
	if ch.Jitter.Sigma > 0 {
		taps += 32 * len(ch.Taps) // each transition's shape is computed anew
	}
	return int64(d.Branches + ch.SamplesPerSymbol()*axes*(noiseWork+axes*taps/tapsPerUpdate))
}

// GuardSymbols lie uncounted on either side of a frame, beyond the channel's
// length. They are enough for any design, so that the noise does not depend on
// which detectors take part.
const GuardSymbols = 640

type simulation struct {
	Detector
	Count
	channel     channel.Channel
	source      *link.Link
	rate, guard int
	frame       link.Frame
	frames      uint64
}

// runTo adds frames until there are that many symbols, or enough errors.
func (s *simulation) runTo(symbols int64) {
	before, after := min(s.Taps+SettleSymbols, s.guard), s.Latency
	for s.Symbols < max(symbols, 1) && s.Errors < enoughErrors {
		s.source.Send(&s.frame, s.guard+frameSymbols+max(s.guard, after), 1, firstStream+s.frames)
		s.frames++
		window := func(samples []float64) []float64 {
			if len(samples) == 0 {
				return nil
			}
			return samples[(s.guard-before)*s.rate : (s.guard+frameSymbols+after)*s.rate]
		}
		decisions := s.Decide(context.Background(), window(s.frame.I), window(s.frame.Q))
		size := s.Signal.Size()
		s.Compare(Data(s.channel, s.frame.Symbols, size)[s.guard:][:frameSymbols], Data(s.channel, decisions, size)[before:])
	}
}
