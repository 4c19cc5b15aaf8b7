package design

import (
	"cmp"
	"slices"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

const (
	// cutDelays is how many delays are tried for a filter that is cut.
	cutDelays = 12
	// nothingLost is a share of its energy that is only rounding.
	nothingLost = 1e-22
)

// cuts returns the receiver with its filter, of unlimited length and with
// time 0 in the middle, cut to the equalizer's length at each of the delays
// that keep most of its energy, the shortest delay first.
func (p *problem) cuts(r errevent.Receiver) []errevent.Receiver {
	start := func(delay int) int { return len(r.Filter)/2 - p.link.Rate*delay }
	// before[i] and after[i] are the energy of the taps below i, and from i on.
	before, after := make([]float64, len(r.Filter)+1), make([]float64, len(r.Filter)+1)
	for i := range r.Filter {
		last := len(r.Filter) - 1 - i
		before[i+1], after[last] = before[i]+cvec.Power(r.Filter[i]), after[last+1]+cvec.Power(r.Filter[last])
	}
	delays := p.delays()
	lost := make(map[int]float32, len(delays))
	for _, delay := range delays {
		lost[delay] = float32(max((before[start(delay)]+after[start(delay)+p.EqualizerLength])/after[0], nothingLost))
	}
	slices.SortStableFunc(delays, func(a, b int) int { return cmp.Compare(lost[a], lost[b]) })
	delays = delays[:min(len(delays), cutDelays)]
	slices.Sort(delays)

	var cuts []errevent.Receiver
	for _, delay := range delays {
		cut := r
		cut.Filter, cut.Delay = slices.Clone(r.Filter[start(delay):][:p.EqualizerLength]), delay
		cuts = append(cuts, cut)
	}
	return cuts
}

// fewestErrors returns the first of the receivers that make the fewest errors
// on the events.
func (p *problem) fewestErrors(receivers []errevent.Receiver, events []errevent.Event) errevent.Receiver {
	logs := make([]float64, len(receivers))
	for i, r := range receivers {
		logs[i] = p.link.View(r).Sum(events).Log()
	}
	return receivers[firstNearLeast(logs, 1e-9*max(1, -slices.Min(logs)))]
}
