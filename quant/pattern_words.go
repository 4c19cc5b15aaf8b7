package quant

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
	"github.com/cse-gen/cse-gen/internal/dsp/montecarlo"
	"github.com/cse-gen/cse-gen/internal/dsp/pdnp"
)

const (
	// frontShare is the most of the budget that the filter and z may take, and
	// patternDepthShare what is kept for the depth. The tables get the rest.
	frontShare, patternDepthShare = 0.5, 0.15
	// triedWidths is how many widths of z are tried, from the narrowest that can do.
	triedWidths = 3
	// levelMargin is the deviations beyond each level that z must hold.
	levelMargin = 2
	// clampMargin is the cost, in half nats, by which a clamped error lies beyond
	// all that the sent path meets where a rival just wins.
	clampMargin = 16
	// depthWork limits a count of errors at one depth, in branch updates.
	depthWork = 1 << 22
	// depthErrors is the fewest errors whose rise says what a depth loses.
	depthErrors = 50
)

// headrooms are the ranges of z that are tried, over the largest z in training.
var headrooms = []float64{1.4, 1.2, 1, 0.9, 0.8, 0.7}

// chooseFront returns the cheapest filter and width of z within their share of
// the budget. Its tables are trained anew afterwards, which wins a little back.
func (p *patternSearch) chooseFront(data pdnp.Data) *candidate {
	rounder, peak := p.newTapRounder(), floats.Norm(data.Z, math.Inf(1))
	// A clamp that cuts into the levels would distort what the tables learn.
	outermost := 0.0
	for b, centre := range p.Table.Centres {
		outermost = max(outermost, math.Abs(centre[0])+levelMargin*p.Table.Deviations[b])
	}
	var all []*candidate
	for width, tried := cmp.Or(p.SampleBits, minBits), 0; width <= cmp.Or(p.SampleBits, MaxBits) && tried < triedWidths; width++ {
		if width < cmp.Or(p.SampleBits, MaxBits) && p.noiseLoss(roundingNoise(1, float64(largest(width))/peak/slices.Min(headrooms))) > frontShare*p.slack {
			continue
		}
		tried++
		// Narrow taps may not reach the range of z even with no shift.
		top := float64(largest(width))
		most := float64(largest(p.CoefficientBits)) / (peakOf(p.receiver.Filter) * p.step)
		for _, headroom := range headrooms {
			scale := significant(min(top/max(peak*headroom, outermost), most/max(headroom, 1)), 3)
			all = append(all, p.fronts(rounder, width, scale)...)
		}
	}
	least := slices.MinFunc(all, func(a, b *candidate) int { return cmp.Compare(a.loss, b.loss) }).loss
	limit := max(frontShare*p.slack, least+p.slack/10)
	all = slices.DeleteFunc(all, func(c *candidate) bool { return c.loss > limit })
	return slices.MinFunc(all, func(a, b *candidate) int { return a.fixedCost - b.fixedCost })
}

// fronts returns the roundings of the filter for one width and scale of z.
func (p *patternSearch) fronts(rounder *tapRounder, width int, scale float64) (all []*candidate) {
	// No cost reads the target, which stays as a description of z.
	l := &layout{shape: &shape{}, levels: p.alphabet.points, levelScale: p.alphabet.unit, targetScale: scale / p.alphabet.unit, receiver: p.receiver}
	if l.target = roundAll(p.receiver.Target, l.targetScale); allZero(l.target) {
		l.target = roundAll(p.receiver.Target, 1/peakOf(p.receiver.Target))
	}
	clamp := p.judged.Change(p.Table, p.Table, (float64(largest(width))+0.5)/scale)
	// Each bit of z widens every product of every pattern.
	size := p.Table.Size()
	perBit := 2 * len(p.Table.Means) * (size.Predictor + 1)
	for _, set := range p.tapSets(rounder, l) {
		c := &candidate{search: p.search, layout: l, tapSet: set, sampleBits: width, clamp: clamp}
		n := c.integers()
		c.fixedCost, c.loss = n.filterCost()+width*perBit, set.estimate+p.noiseLoss(c.sampleNoise())+clamp
		all = append(all, c)
	}
	return all
}

// equalized returns the training data behind a rounded filter, in the design's units.
func (p *patternSearch) equalized(c *candidate) pdnp.Data {
	integer := *p.problem
	integer.Receiver.Filter, integer.Channel.Offset = floatsOf(c.taps, 1), 0
	data := integer.Equalize(p.codes, p.training.Symbols)
	n, word := c.integers(), Signed(c.sampleBits)
	for i, sum := range data.Z {
		data.Z[i] = float64(word.clamp((int64(sum)+n.Bias.Re+n.Half())>>n.Shift)) / c.sampleScale()
	}
	return data
}

// roundedTables are integer tables, with what they lose.
type roundedTables struct {
	*Patterns
	// unit is the integer e that stands for one deviation.
	unit, loss float64
}

// chooseTables returns the narrowest e, and then the narrowest filters, that lose no more than allowed.
func (p *patternSearch) chooseTables(front *candidate, t *pdnp.Table, allowed float64) roundedTables {
	allowed = max(allowed, p.slack/10)
	scale, heaviest := front.sampleScale(), 0.0
	for _, filter := range t.Filters {
		heaviest = max(heaviest, floats.Norm(filter, math.Inf(1))/scale)
	}
	reach := p.errorReach(t, allowed/8)
	try := func(errorBits, shift int, unit float64) roundedTables {
		r := roundedTables{Patterns: roundTables(t, scale, unit, shift), unit: unit}
		r.ErrorBits = errorBits
		r.loss = p.judged.Change(t, r.inFloats(scale, unit, true), math.Inf(1))
		return r
	}
	var finest roundedTables
	for errorBits := 4; errorBits <= MaxBits; errorBits++ {
		// Rounding the first tap up scales the others too, so they get room to spare.
		room := float64(largest(MaxBits)) / 2 / heaviest
		unit := significant(min(float64(largest(errorBits))/reach, room/2), 3)
		last := min(int(math.Log2(room/unit)), maxShift)
		r := try(errorBits, last, unit)
		if finest.Patterns == nil || r.loss < finest.loss-p.slack/100 {
			finest = r
		}
		if r.loss > 0.7*allowed {
			continue
		}
		// Below this shift the largest tap is less than 2.
		for shift := max(int(math.Ceil(math.Log2(2/(heaviest*unit)))), 0); shift < last; shift++ {
			if coarse := try(errorBits, shift, unit); coarse.loss <= allowed {
				return coarse
			}
		}
		return r
	}
	return finest
}

// errorReach returns the deviations at which e may be clamped for that loss. A
// clamped error costs more than a rival that just wins, and than the largest LLR.
func (p *patternSearch) errorReach(t *pdnp.Table, allowed float64) float64 {
	reach := math.Sqrt(p.sum.Excursion() + clampMargin + slices.Max(t.Offsets) - slices.Min(t.Offsets) + 2*natsPerSoftBit*float64(p.SoftBits))
	if p.link.Feedback() {
		// After a wrong decision every branch misses by a tap of the target. If all
		// were clamped, the least offset would win for ever.
		miss := p.link.Alphabet.Distance * peakOf(p.receiver.Target)
		for _, filter := range t.Filters {
			reach = max(reach, miss*floats.Norm(filter, 2))
		}
	}
	clamped := *t
	clamped.Round = func(e float64) float64 { return min(max(e, -reach), reach) }
	for p.judged.Change(t, &clamped, math.Inf(1)) > allowed {
		reach *= 1.15
	}
	return reach
}

// roundTables rounds a trained table for z in steps of 1/scale and e in steps of
// 1/unit. Each pattern stays a true description of itself: its deviation follows
// its rounded first tap, and its mean its rounded filter.
func roundTables(t *pdnp.Table, scale, unit float64, shift int) *Patterns {
	p := &Patterns{Length: t.Length, Shift: shift}
	gain, least, word := math.Ldexp(unit/scale, shift), slices.Min(t.Offsets), Signed(MaxBits)
	for b, exact := range t.Filters {
		if twin := len(t.Filters) - 1 - b; t.Symmetric && twin < b {
			p.Filters, p.Means, p.Offsets = append(p.Filters, p.Filters[twin]), append(p.Means, -p.Means[twin]), append(p.Offsets, p.Offsets[twin])
			continue
		}
		stretch := float64(max(round(exact[0]*gain), 1)) / (exact[0] * gain)
		filter, mean := make([]int64, len(exact)), 0.0
		for k, tap := range exact {
			filter[k] = word.clamp(round(tap * gain * stretch))
			mean += float64(filter[k]) * t.Centres[b][k] * scale
		}
		p.Filters, p.Means = append(p.Filters, filter), append(p.Means, round(mean))
		p.Offsets = append(p.Offsets, round(unit*unit*(t.Offsets[b]-least-2*math.Log(stretch))))
	}
	lowest := slices.Min(p.Offsets)
	for b := range p.Offsets {
		p.Offsets[b] -= lowest
	}
	return p
}

// inFloats returns the tables for z over scale and e over unit. With rounded, e
// is clamped, and gets seeded noise like that of rounding. True rounding would not
// do: a short event crosses its threshold at the same e every time.
func (p *Patterns) inFloats(scale, unit float64, rounded bool) *pdnp.Table {
	t, divisor := &pdnp.Table{Patterns: mlse.Patterns[float64]{Length: p.Length}}, math.Ldexp(unit, p.Shift)
	for b, filter := range p.Filters {
		taps := make([]float64, len(filter))
		for k, tap := range filter {
			taps[k] = float64(tap) * scale / divisor
		}
		t.Filters, t.Means = append(t.Filters, taps), append(t.Means, float64(p.Means[b])/divisor)
		t.Offsets = append(t.Offsets, float64(p.Offsets[b])/(unit*unit))
	}
	if word := Signed(p.ErrorBits); rounded {
		random := rand.New(rand.NewPCG(1, 1))
		t.Round = func(e float64) float64 {
			if e *= unit; p.Shift > 0 {
				e += random.Float64() - 0.5
			}
			return min(max(e, float64(word.Min)), float64(word.Max)) / unit
		}
	}
	return t
}

func (p *patternSearch) depthShare() float64 {
	if p.SoftBits > 0 {
		return softDepthShare
	}
	return patternDepthShare
}

// linearDepthLoss returns the loss of the Euclidean metric by depth. The trained
// one has the same events, and its predictor makes them that much longer.
func (p *patternSearch) linearDepthLoss() func(depth int) float64 {
	view := p.link.View(p.receiver)
	losses := view.DepthLoss(leadingEvents(view), MaxDepth, p.slack/100)
	return func(depth int) float64 { return losses[min(depth, len(losses)-1)] }
}

func (p *patternSearch) leastDepth(loss func(int) float64) int {
	depth := max(p.problem.Trellis.Ages(), 1)
	for loss(depth) > loss(MaxDepth)+p.depthShare()*p.slack {
		depth++
	}
	return cmp.Or(p.Depth, min(depth+p.Table.Size().Predictor, MaxDepth))
}

// settleDepth builds the detector, and returns it with the loss of its depth.
// An automatic depth grows until the training data bears it out.
func (p *patternSearch) settleDepth(n Integers, linear func(int) float64) (*Detector, float64, error) {
	d, err := New(n)
	if err != nil {
		return nil, 0, err
	}
	errorsAt := func(depth int) float64 {
		trial := *d
		trial.Depth, trial.Latency = depth, d.Delay+depth
		return float64(p.countErrors(&trial, depthWork/d.Branches()).Errors)
	}
	deepest := min(2*n.Depth+32, MaxDepth)
	if len(p.training.Symbols) < 64*deepest {
		return d, linear(n.Depth), nil
	}
	fewest, errors := errorsAt(deepest), errorsAt(n.Depth)
	for p.Depth == 0 && n.Depth < deepest && errors > fewest*math.Exp(p.depthShare()*p.slack) {
		n.Depth = min(n.Depth+1+n.Depth/8, deepest)
		errors = errorsAt(n.Depth)
	}
	loss := linear(n.Depth)
	if errors >= depthErrors {
		loss = max(loss, math.Log(errors/max(fewest, 1)))
	}
	if n.Depth != d.Depth {
		d, err = New(n)
	}
	return d, loss, err
}

// countErrors runs a detector on at most that many symbols of the training data.
// Of a long run, it counts the same symbols at every depth.
func (p *patternSearch) countErrors(d *Detector, symbols int) (c montecarlo.Count) {
	symbols = min(symbols, len(p.training.Symbols))
	decisions := d.NewDecider()(context.Background(), p.training.I[:symbols*d.Oversampling], nil)
	end := min(len(decisions), symbols-min(d.Delay+MaxDepth, symbols/8))
	start := min(len(d.Taps)+d.History(), end/2)
	c.Compare(montecarlo.Data(p.design.Channel, p.training.Symbols[:end], d.Symbols())[start:], decisions[start:])
	return c
}
