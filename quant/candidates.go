package quant

import (
	"cmp"
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

const (
	// maxChecks is how many candidates are measured exactly.
	maxChecks = 300
	// depthShare is the most of the budget that depth may take. Depth is cheap,
	// and its loss is a bound, so the rest is better spent elsewhere. LLRs
	// settle later than decisions.
	depthShare     = 0.4
	softDepthShare = 0.05
	// exactWidthBranches is the largest trellis whose metric width is derived
	// for each candidate. Larger ones are ranked by a cruder bound.
	exactWidthBranches = 64
)

// A candidate is one complete choice of integers.
type candidate struct {
	*search
	*layout
	tapSet
	sampleBits int
	// clamp is the loss from clamping z.
	clamp float64
	// fixedCost is all but the survivors, which cost stageCost a step.
	fixedCost, stageCost int

	depth int
	// loss is all after the ADC, with that of the depth once it is set.
	loss    float64
	checked bool
}

func (c *candidate) cost() int { return c.fixedCost + max(c.depth, len(c.target)-1)*c.stageCost }

func (c *candidate) tapScale() float64 { return math.Ldexp(c.sampleScale()*c.step, c.shift) }

// bias returns the constant that cancels the channel's DC level, and what
// rounding it leaves.
func (c *candidate) bias() (Int, complex128) {
	var exact complex128
	for _, tap := range floatsOf(c.taps, c.step) {
		exact -= tap * c.design.Channel.Offset
	}
	rounded := Int{int64(math.Round(real(exact) + tieGuard)), int64(math.Round(imag(exact) + tieGuard))}
	return rounded, exact - complex(float64(rounded.Re), float64(rounded.Im))
}

// withTaps returns the receiver with all its constants rounded.
func (c *candidate) withTaps() errevent.Receiver {
	r := c.layout.receiver
	r.Filter = floatsOf(c.taps, c.tapScale())
	_, left := c.bias()
	r.OutputNoise += cvec.Power(left) / math.Pow(math.Ldexp(c.sampleScale(), c.shift), 2)
	return r
}

func (c *candidate) sampleNoise() float64 {
	return sampleNoise(c.axes(), c.sampleScale(), c.shift) * cmp.Or(c.ties, 1)
}

// rounded returns the receiver with z rounded too.
func (c *candidate) rounded() errevent.Receiver {
	r := c.withTaps()
	r.OutputNoise += c.sampleNoise()
	return r
}

func (c *candidate) depthLossAt(depth int) float64 {
	losses := c.depthLoss()
	return losses[min(depth, len(losses)-1)]
}

// settle picks the least depth that keeps a candidate, which loses that much
// before its depth, within limit. If none does, it picks one near the best.
func (c *candidate) settle(loss, limit float64) {
	if c.depth = c.Depth; c.depth == 0 {
		share := depthShare
		if c.SoftBits > 0 {
			share = softDepthShare
		}
		floor := c.depthLossAt(MaxDepth)
		allowed := max(min(limit-loss, floor+share*c.slack), floor+c.slack/200)
		for c.depth = max(c.ages(), 1); c.depthLossAt(c.depth) > allowed; {
			c.depth++
		}
	}
	c.loss = loss + c.depthLossAt(c.depth)
}

// sampleWidths returns the widths of z worth trying with a layout, and the
// loss from clamping to each.
func (s *search) sampleWidths(l *layout) (widths []int, losses []float64) {
	width := s.SampleBits
	if width == 0 {
		width = min(max(point(round(l.clipping().Peak()*l.sampleScale())).Bits(), minBits), MaxBits)
	}
	for ; width >= cmp.Or(s.SampleBits, minBits); width-- {
		loss := clampLoss(l.clipping(), l.sampleScale(), width)
		if len(widths) > 0 && loss > losses[0]+s.slack {
			break
		}
		if loss < s.slack/100 {
			widths, losses = nil, nil
		}
		widths, losses = append(widths, width), append(losses, loss)
	}
	return widths, losses
}

// candidates returns all combinations, with their modelled loss before depth.
func (s *search) candidates() []*candidate {
	rounder := s.newTapRounder()
	var all []*candidate
	for _, l := range s.layouts() {
		sets := s.tapSets(rounder, l)
		widths, clamps := s.sampleWidths(l)
		for i, width := range widths {
			trellis := s.trellis(l, width)
			trellisCost := trellis.trellisCost()
			for _, set := range sets {
				c := &candidate{search: s, layout: l, tapSet: set, sampleBits: width, clamp: clamps[i], stageCost: trellis.stageCost()}
				filter := c.integers()
				c.fixedCost = trellisCost + filter.filterCost()
				c.loss = l.loss + set.estimate + s.noiseLoss(c.sampleNoise()) + c.clamp
				all = append(all, c)
			}
		}
	}
	return all
}

// trellis returns as much of a Detector as its cost needs.
func (s *search) trellis(l *layout, sampleBits int) *Detector {
	d := &Detector{Memory: len(l.target) - 1, Integers: Integers{
		Signal: s.design.Signal, Complex: s.design.Complex(), SampleBits: sampleBits, SoftBits: s.SoftBits,
		Metric: s.Metric, Target: l.target, Levels: l.levels, Energy: l.energy, Classes: s.design.Classes,
	}}
	d.trellis = d.Trellis()
	d.tabulate()
	d.Ranges.Sample = Signed(sampleBits)
	if d.Branches() <= exactWidthBranches {
		d.deriveMetricRanges()
	} else {
		d.boundCosts()
		d.MetricBits = d.Ranges.Cost.Scale(int64(d.trellis.Ages() + 1)).Bits()
	}
	return d
}

// cheapest returns the cheapest candidate within the budget. If there is none,
// the choices that are free may add half the budget to the least loss.
func (s *search) cheapest() *candidate {
	all := s.candidates()
	if best := s.cheapestWithin(all, s.slack); best != nil {
		return best
	}
	slices.SortStableFunc(all, func(a, b *candidate) int { return cmp.Compare(float32(a.loss), float32(b.loss)) })
	var finest *candidate
	for _, c := range all[:min(len(all), maxChecks/10)] {
		if c = c.measured(math.Inf(-1)); finest == nil || c.loss < finest.loss-s.slack/100 {
			finest = c
		}
	}
	if finest.loss <= s.slack {
		return finest
	}
	return cmp.Or(s.cheapestWithin(all, finest.loss+s.slack/2), finest)
}

// measured returns a copy with its exact loss and its depth.
func (c *candidate) measured(limit float64) *candidate {
	if !c.checked {
		c.loss, c.checked = c.lossOf(c.rounded())+c.clamp, true
		if !c.trustsGains() {
			c.loss = max(c.loss, max(c.layout.loss, 0)+c.estimate/2+c.noiseLoss(c.sampleNoise())+c.clamp)
		}
	}
	settled := *c
	settled.settle(c.loss, limit)
	return &settled
}

// cheapestWithin measures the plausible candidates in order of their cost at
// the least depth that they could have.
func (s *search) cheapestWithin(all []*candidate, limit float64) *candidate {
	var plausible []*candidate
	for _, c := range all {
		// The model of the taps' loss errs on the high side.
		if c.loss-c.estimate/4 <= limit {
			hopeful := *c
			hopeful.settle(math.Inf(-1), limit)
			hopeful.loss = c.loss
			plausible = append(plausible, &hopeful)
		}
	}
	slices.SortStableFunc(plausible, func(a, b *candidate) int { return a.cost() - b.cost() })
	var best *candidate
	for checks, hopeful := range plausible {
		if best != nil && (hopeful.cost() >= best.cost() || checks >= maxChecks) {
			break
		}
		if c := hopeful.measured(limit); c.loss <= limit && (best == nil || c.cost() < best.cost()) {
			best = c
		}
	}
	return best
}
