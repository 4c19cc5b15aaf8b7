// Package sizing finds the cheapest target length, number of states and metric
// whose total loss stays within target.max_loss_db.
package sizing

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/trellis"
	"github.com/cse-gen/cse-gen/quant"
)

// Request is a loss to meet, and what may be chosen to meet it.
type Request struct {
	Channel   channel.Channel
	MaxLossdB float64
	// Design has a TargetLength of 0 where the length is free.
	Design design.Options
	Quant  quant.Options
	// FreeStates allows any number in place of Design.States, and FreeMetric any
	// metric in place of Quant.Metric.
	FreeStates, FreeMetric bool
}

// Choice is the outcome. A missed loss is among the design's warnings.
type Choice struct {
	Design *design.Design
	// States is 0 for a full trellis.
	States int
	Metric quant.Metric
	// Weighed lists the sizes that came nearest, the chosen one first.
	Weighed []manifest.Size
}

// nearEnoughdB is what a cheaper size may lose against the best, where the loss is out of reach.
const nearEnoughdB = 0.05

// Choose designs for ever larger sizes until the loss is met, with feedback and
// without. It quantizes those that meet it, and takes the one of least Cost.
func Choose(r Request) (Choice, error) {
	s := &search{Request: r, goal: r.MaxLossdB, trials: map[size]*trial{}}
	s.climb()
	if len(s.tried) == 0 {
		return Choice{}, s.err
	}
	nearest := slices.MinFunc(s.tried, func(a, b *trial) int { return cmp.Compare(a.lossdB, b.lossdB) })
	if !s.meets(nearest) {
		s.goal = nearest.lossdB + nearEnoughdB
	}
	offers, err := s.price(s.finalists())
	if len(offers) == 0 {
		return Choice{}, err
	}
	best := offers[0]
	if best.lossdB > r.MaxLossdB {
		best.design.Warnings = append(best.design.Warnings, s.describeMiss(best.trial, nearest))
	}
	return Choice{Design: best.design, States: best.states, Metric: best.metric, Weighed: s.weighed(offers)}, nil
}

// An offer is a trial with a metric, and its cost in fixed point.
type offer struct {
	*trial
	metric quant.Metric
	cost   int
	// overBudget is set where the word lengths miss their own budget.
	overBudget bool
}

// price quantizes the trials with each metric that they allow, and returns the
// cheapest first. The error is that of the first which has no detector.
func (s *search) price(trials []*trial) ([]offer, error) {
	var offers []offer
	var refusal error
	for _, t := range trials {
		for _, metric := range s.metrics(t) {
			options := s.Quant
			options.Metric = metric
			detector, budget, err := quant.Quantize(t.design, options)
			if refusal = cmp.Or(refusal, err); err == nil {
				offers = append(offers, offer{t, metric, detector.Cost().Total(), budget.Total > budget.Limit})
			}
		}
	}
	slices.SortStableFunc(offers, func(a, b offer) int { return a.cost - b.cost })
	if i := slices.IndexFunc(offers, func(o offer) bool { return !o.overBudget }); i > 0 {
		offers = slices.Concat(offers[i:i+1], offers[:i], offers[i+1:])
	}
	return offers, refusal
}

// metrics returns those that a trial may have. Both forms make the same
// decisions on a full trellis, so they share its loss.
func (s *search) metrics(t *trial) []quant.Metric {
	if s.FreeMetric && t.states == 0 && s.Quant.Metric == quant.Euclidean {
		return []quant.Metric{quant.Euclidean, quant.Correlation}
	}
	return []quant.Metric{s.Quant.Metric}
}

// weighed lists the offers, and then the largest size of each kind that falls short.
func (s *search) weighed(offers []offer) []manifest.Size {
	var sizes []manifest.Size
	for _, o := range offers {
		sizes = append(sizes, o.describe(o.metric, o.cost))
	}
	for _, ladder := range [][]*trial{s.reduced, s.full} {
		end := slices.IndexFunc(ladder, s.meets)
		if end < 0 {
			end = len(ladder)
		}
		if end > 0 {
			sizes = append(sizes, ladder[end-1].describe(s.Quant.Metric, 0))
		}
	}
	return sizes
}

func (t *trial) describe(metric quant.Metric, cost int) manifest.Size {
	return manifest.Size{
		TargetLength: len(t.design.Target), States: t.stateCount(), Feedback: t.states != 0,
		Metric: metric, TotalLossdB: manifest.Decibels(t.lossdB), Cost: cost,
	}
}

func (t *trial) stateCount() int {
	if t.states != 0 {
		return trellis.StatesOf(t.design.Classes)
	}
	states := 1
	for range t.design.Target[1:] {
		states *= t.design.Signal.Size()
	}
	return states
}

func (s *search) describeMiss(chosen, nearest *trial) string {
	remedy := "raise equalizer.length"
	switch {
	case !s.freeLength() && !s.FreeStates:
		remedy = "let target.length or detector.states be chosen"
	case !s.FreeStates:
		remedy += ", or let detector.states be chosen"
	case !s.freeLength():
		remedy += ", or let target.length be chosen"
	}
	return fmt.Sprintf("No size that was tried meets target.max_loss_db of %g. The nearest loses %.2f dB, and the one that was chosen %.2f dB. Allow more loss, or %s.",
		s.MaxLossdB, nearest.lossdB, chosen.lossdB, remedy)
}
