package datapath

import (
	"fmt"
	"math/bits"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// takePriors holds the priors of a beat until the step of its symbol.
func (c *Core) takePriors() {
	d, f := c.Detector, c.Framer
	if !d.Priors {
		return
	}
	c.Begin("Priors", "Each waits for the step in which its symbol is the newest.")
	for bit := range d.Ratios() {
		field := c.Stream.InPriors.Slice(bit*priorBits, priorBits).As(circuit.Holding(quant.Signed(priorBits)))
		f.priors = append(f.priors, c.admit(fmt.Sprint("prior", bit), field, f.Lead+d.Delay))
	}
}

// symbolPriors returns what the priors add to the cost of each symbol, by a stage.
func (c *Core) symbolPriors(stage int) []circuit.Word {
	priors := c.Framer.priors
	start := max(stage-bits.Len(uint(len(priors)-1)), 0)
	sums := make([]circuit.Word, c.Trellis.Symbols)
	for a := range sums {
		var terms []term
		for bit, prior := range priors {
			if c.Trellis.Edges[a].Label>>bit&1 == 1 {
				terms = append(terms, term{word: c.At(prior, start)})
			}
		}
		if sums[a] = zero; terms != nil {
			sums[a] = sumTerms(c.Circuit, fmt.Sprint("symbol", a, "_prior"), terms, circuit.Unlimited).word.Shl(c.llrShift())
		}
	}
	return sums
}

// frameCosts returns costs as a frame's search takes them: with the priors, and
// 0 in a flush. Cost i is that of a path whose newest symbol is i mod M.
func (c *Core) frameCosts(costs []circuit.Word, stage int) []circuit.Word {
	if c.Framer == nil || c.Detector.SoftBits == 0 {
		return costs
	}
	priors := []circuit.Word{zero}
	if c.Detector.Priors {
		priors = c.symbolPriors(stage)
	}
	framed, made := make([]circuit.Word, len(costs)), map[string]circuit.Word{}
	for i, cost := range costs {
		key, name := fmt.Sprint(cost, i%len(priors)), fmt.Sprint("frame_cost", i)
		if !made[key].Present() {
			made[key] = c.Add(name, c.freeInFlush(name+"_gated", cost, stage), priors[i%len(priors)], c.Widths.Loop)
		}
		framed[i] = made[key]
	}
	return framed
}

// frameCostsAhead is frameCosts in a stage of its own, ahead of the loop.
func (c *Core) frameCostsAhead(costs []circuit.Word) []circuit.Word {
	if c.Framer == nil || c.Detector.SoftBits == 0 {
		return costs
	}
	c.Begin("Costs in a frame", "A branch costs 0 during a flush, and otherwise gains any priors of its symbol.")
	framed := c.frameCosts(costs, max(circuit.Latest(costs...), 1))
	for i, cost := range framed {
		framed[i] = c.Registered(cost)
	}
	return framed
}

// extrinsic takes a bit's own prior out of its reliability, and returns the sign
// and the size of what is left, as an LLR.
func (c *Core) extrinsic(name string, bit int, sign, reliability circuit.Word) (negative, size circuit.Word) {
	stage := max(circuit.Latest(sign, reliability), 1)
	prior := c.beatsAgo(name+"_prior", c.At(c.Framer.priors[bit], stage), c.Detector.Depth)
	against := c.Registered(c.Select(name+"_against", sign, prior, c.Sub(name+"_prior_negated", zero, prior, circuit.Unlimited)))
	left := c.Registered(c.Add(name+"_left", reliability, against.Shl(c.llrShift()), circuit.Unlimited))
	flips := c.below(name+"_flips", left, 0)
	f := circuit.Holding(quant.Interval{Max: max(left.Range.Max, -left.Range.Min)})
	size = c.Registered(c.SelectAs(name+"_magnitude", f, flips, c.Sub(name+"_left_negated", zero, left, circuit.Unlimited), left).Shr(c.llrShift()))
	return c.Xor(name+"_negative", sign, flips), c.Saturate(name+"_clamped", size, c.Detector.SoftBits-1)
}
