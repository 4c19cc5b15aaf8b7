// Package sizing finds the cheapest target length, number of states and metric
// whose total loss stays within target.max_loss_db.
package sizing

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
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
	// AllowsPatterns says that the rest of the spec would accept the pattern metric.
	AllowsPatterns bool
	// LooksAhead says that the core is a look-ahead, whose states are limited.
	LooksAhead bool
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
	var patterns []offer
	if s.triesPatterns() {
		patterns = s.pricePatterns()
	}
	if r.Quant.Metric == quant.Pattern { // the ladders only led the way
		s.tried, s.reduced, s.full = nil, nil, nil
	}
	nearest := math.Inf(1)
	for _, t := range s.tried {
		nearest = min(nearest, t.lossdB)
	}
	for _, o := range patterns {
		nearest = min(nearest, o.lossdB)
	}
	if nearest > s.goal {
		s.goal = nearest + nearEnoughdB
	}
	offers, short := s.price(patterns)
	if len(offers) == 0 {
		return Choice{}, cmp.Or(s.unquantized, s.err, specerr.Errorf("target.max_loss_db", "no size suits the other keys; give target.length instead"))
	}
	best := offers[0]
	if best.lossdB > r.MaxLossdB {
		best.design.Warnings = append(best.design.Warnings, s.describeMiss(best.lossdB, nearest))
	}
	return Choice{Design: best.design, States: best.states, Metric: best.metric, Weighed: s.weighed(offers, short)}, nil
}

// An offer is a trial with a metric, and its cost in fixed point. Its loss is
// less what the pattern metric gains.
type offer struct {
	trial
	metric quant.Metric
	cost   int
	// overBudget is set where the word lengths miss their own budget.
	overBudget bool
}

func (s *search) quantize(t *trial, metric quant.Metric) (offer, bool) {
	options := s.Quant
	options.Metric = metric
	detector, budget, err := quant.Quantize(t.design, options)
	if err != nil {
		s.unquantized = cmp.Or(s.unquantized, err)
		return offer{}, false
	}
	o := offer{*t, metric, detector.Cost().Total(), budget.Total > budget.Limit}
	if budget.Trained != nil {
		o.lossdB = rounded(*t.design.TotalLossdB - budget.Trained.GaindB)
	}
	return o, true
}

// price quantizes the finalists with each metric that they allow, and joins the
// patterns that meet the goal. It returns the best first, and the other patterns.
func (s *search) price(patterns []offer) (offers, short []offer) {
	for _, t := range s.finalists() {
		for _, metric := range s.metrics(t) {
			if o, ok := s.quantize(t, metric); ok {
				offers = append(offers, o)
			}
		}
	}
	for _, o := range patterns {
		if o.lossdB <= s.goal {
			offers = append(offers, o)
		} else {
			short = append(short, o)
		}
	}
	slices.SortStableFunc(offers, func(a, b offer) int { return a.cost - b.cost })
	if i := slices.IndexFunc(offers, func(o offer) bool { return !o.overBudget }); i > 0 {
		offers = slices.Concat(offers[i:i+1], offers[:i], offers[i+1:])
	}
	return offers, short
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
func (s *search) weighed(offers, short []offer) []manifest.Size {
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
	if n := len(short); n > 0 {
		sizes = append(sizes, short[n-1].describe(quant.Pattern, 0))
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

func (s *search) describeMiss(chosendB, nearestdB float64) string {
	var freed []string
	switch {
	case s.Design.Target != nil:
		freed = append(freed, "target.taps")
	case s.Design.TargetLength != 0:
		freed = append(freed, "target.length")
	}
	if !s.FreeStates && !s.LooksAhead && s.Quant.Metric != quant.Correlation {
		freed = append(freed, "detector.states")
	}
	var remedies []string
	if len(freed) < 2 {
		remedies = append(remedies, "raise equalizer.length")
	}
	if len(freed) > 0 {
		remedies = append(remedies, "let "+strings.Join(freed, " or ")+" be chosen")
	}
	if s.LooksAhead && s.freeLength() {
		remedies = append(remedies, fmt.Sprintf("set detector.block_length, since a look-ahead has at most %d states and no feedback", trellis.MaxLookAheadStates))
	}
	remedy := strings.Join(remedies, ", or ")
	return fmt.Sprintf("No size that was tried meets target.max_loss_db of %g. The nearest loses %.2f dB, and the one that was chosen %.2f dB. Allow more loss, or %s.",
		s.MaxLossdB, nearestdB, chosendB, remedy)
}
