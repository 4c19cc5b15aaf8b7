package design

import (
	"cmp"
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/minber"
	"github.com/cse-gen/cse-gen/internal/dsp/montecarlo"
)

const (
	// rankingEvents are enough to compare designs, and tuningEvents to tune one.
	rankingEvents = 40
	tuningEvents  = 80
	// screenedDelays is how many of the monic design's best delays are ranked
	// by their error rate.
	screenedDelays = 16
	// worthwhile is the fall in the log error rate, relative to that log, that
	// pays for another start or delay.
	worthwhile = 2e-4
)

// trial is a tuned receiver with the log of its error rate.
type trial struct {
	errevent.Receiver
	log float64
}

func (t trial) beats(other trial) bool { return t.log < other.log-worthwhile*max(1, -other.log) }

// minBERSearch tunes receivers from several starts.
type minBERSearch struct {
	*problem
	// monic holds the monic target at each of the problem's delays.
	monic map[int][]complex128
}

// minBER minimizes the sum over error events in the equalizer, the target, the
// energy term and the delay.
func (p *problem) minBER() solution {
	targets, logErrors := p.scan(p.solver(), unitTap(p.link.Axes, 0))
	delays := p.delays()
	s := minBERSearch{p, make(map[int][]complex128)}
	for i, delay := range delays {
		s.monic[delay] = targets[i]
	}
	monicDelay := delays[firstNearLeast(logErrors, sameError)]
	monic := p.equalize(p.solver(), s.monic[monicDelay], monicDelay)

	if p.link.Feedback() {
		return s.withFeedback(monic)
	}

	best := s.rough(monic.Receiver)
	for _, start := range s.otherStarts(monic.Receiver, logErrors) {
		if t := s.rough(start); t.beats(best) {
			best = t
		}
	}
	for _, step := range []int{1, -1} {
		for s.monic[best.Delay+step] != nil {
			t := s.rough(s.start(best.Delay + step))
			if !t.beats(best) {
				break
			}
			best = t
		}
	}

	r := s.refine(best.Receiver)
	toBeat := p.link.View(monic.Receiver).Forecast().Log
	if rate := math.Exp(toBeat); rate > errevent.LooseRate {
		// In simulation, predicted gains below twice the rate itself are often losses.
		toBeat -= 2 * rate
	}
	if !(p.link.View(r).Forecast().Log < toBeat-sameError) {
		return monic
	}
	return p.tuned(r)
}

// withFeedback tunes the monic design where it stands. The sum knows only the
// first errors, and a target that lowers them may lengthen the bursts, so those
// are counted before the result is accepted.
func (s minBERSearch) withFeedback(monic solution) solution {
	t := mustTrellis(s.Signal, s.classes)
	log := func(r errevent.Receiver) float64 {
		view := s.link.View(r)
		forecast := view.Forecast()
		return forecast.Log + math.Log(montecarlo.CountBursts(s.channel, t, view, forecast).Factor)
	}
	r := s.refine(monic.Receiver)
	before, after := s.link.View(monic.Receiver).Forecast().Log, s.link.View(r).Forecast().Log
	if !(after < before-sameRate-2*math.Exp(before)) || !s.SumOnly && log(r) > log(monic.Receiver)-sameRate {
		return monic
	}
	return s.tuned(r)
}

// tuner frees the target, and the energy term if it matters.
func (p *problem) tuner(events []errevent.Event, anchor []complex128) minber.Problem {
	return minber.Problem{
		Link: p.link, Solver: p.solver(), Events: events,
		Anchor: anchor, FreeTarget: true, FreeEnergy: !p.Signal.EqualEnergy() && !p.NoEnergyTerm,
		Iterations: 400, Tolerance: 1e-7,
	}
}

// tuned completes a tuned receiver. Its λ is the one that makes the cost gaps
// log-likelihood ratios.
func (p *problem) tuned(r errevent.Receiver) solution {
	if p.Signal.EqualEnergy() {
		r = p.balanced(r)
	}
	view := p.link.View(r)
	return solution{Receiver: r, lambda: float64(p.link.Axes) / 2 / view.Sum(view.Search(rankingEvents)).NatsPerCost()}
}

func (s minBERSearch) start(delay int) errevent.Receiver {
	return s.equalize(s.solver(), s.monic[delay], delay).Receiver
}

// otherStarts returns the monic design at the delay of fewest errors, if that
// is not the delay of least squared error, and the max-snr design.
func (s minBERSearch) otherStarts(monic errevent.Receiver, logErrors []float64) []errevent.Receiver {
	delays := s.delays()
	ranks := make(map[int]float32)
	for i, delay := range delays {
		ranks[delay] = float32(logErrors[i])
	}
	slices.SortStableFunc(delays, func(a, b int) int { return cmp.Compare(ranks[a], ranks[b]) })
	screened := []errevent.Receiver{monic}
	for _, delay := range delays[:min(len(delays), screenedDelays)] {
		screened = append(screened, s.start(delay))
	}
	var starts []errevent.Receiver
	if r := s.fewestErrors(screened, s.link.View(monic).Search(rankingEvents)); r.Delay != monic.Delay {
		starts = append(starts, r)
	}
	return append(starts, s.maxSNR().Receiver)
}

// rough tunes far enough to compare starts.
func (s minBERSearch) rough(r errevent.Receiver) trial {
	tuner := s.tuner(s.link.View(r).Search(rankingEvents), s.start(r.Delay).Filter)
	tuner.Iterations, tuner.Tolerance = 40, 1e-3
	r = tuner.Minimize(r)
	view := s.link.View(r)
	return trial{r, view.Sum(view.Search(tuningEvents)).Log()}
}

// refine tunes to the end, and again while a new search finds events that the
// tuning has made likely.
func (s minBERSearch) refine(r errevent.Receiver) errevent.Receiver {
	tuner := s.tuner(s.link.View(r).Search(tuningEvents), s.start(r.Delay).Filter)
	for range 4 {
		r = tuner.Minimize(r)
		view := s.link.View(r)
		known := view.Sum(tuner.Events).Log()
		tuner.Events = errevent.Union(tuner.Events, view.Search(tuningEvents))
		if view.Sum(tuner.Events).Log() < known+0.01 {
			break
		}
	}
	return r
}
