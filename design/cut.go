package design

import (
	"cmp"
	"slices"

	"github.com/cse-gen/cse-gen/internal/cvec"
	"github.com/cse-gen/cse-gen/internal/predict"
)

// cutDelays is how many delays are tried for a filter that is cut.
const cutDelays = 12

// cuts returns the receiver with its filter, of unlimited length and with
// time 0 in the middle, cut to the equalizer's length at each of the delays
// that keep most of its energy, the shortest delay first.
func (p *problem) cuts(r predict.Receiver) []predict.Receiver {
	window := func(delay int) []complex128 {
		return r.Filter[len(r.Filter)/2-p.link.Rate*delay:][:p.EqualizerLength]
	}
	total, delays := cvec.Energy(r.Filter), p.delays()
	lost := make(map[int]float32, len(delays))
	for _, delay := range delays {
		lost[delay] = float32(max(1-cvec.Energy(window(delay))/total, 1e-10))
	}
	slices.SortStableFunc(delays, func(a, b int) int { return cmp.Compare(lost[a], lost[b]) })
	delays = delays[:min(len(delays), cutDelays)]
	slices.Sort(delays)

	var cuts []predict.Receiver
	for _, delay := range delays {
		cut := r
		cut.Filter, cut.Delay = slices.Clone(window(delay)), delay
		cuts = append(cuts, cut)
	}
	return cuts
}

// fewestErrors returns the first of the receivers that make the fewest errors
// on the events.
func (p *problem) fewestErrors(receivers []predict.Receiver, events []predict.Event) predict.Receiver {
	logs := make([]float64, len(receivers))
	for i, r := range receivers {
		logs[i] = p.link.View(r).Sum(events).Log()
	}
	return receivers[firstNearLeast(logs, 1e-9*max(1, -slices.Min(logs)))]
}
