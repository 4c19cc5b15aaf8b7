package frontend

import (
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"
)

const (
	// The gains of a second-order loop that is updated once a block.
	proportional, integral = 0.35, 0.05
	// A block has enough symbols to measure the time within blockError symbols
	// rms, and the phase within twice as many radians.
	minBlock, maxBlock = 32, 256
	blockError         = 0.07
	// manyBlocks is the number from which blocks grow with the recording.
	manyBlocks = 1 << 17
	// Below faint a block is ignored, and below present it counts against the
	// symbols being there. The loop stops once giveUp has been counted.
	faint, present, giveUp = 0.3, 0.5, 100
)

// reading is what one block shows of the clock and the carrier.
type reading struct {
	// late is in symbols and ahead in radians. Each weight is the energy of the
	// signal's derivative by that quantity.
	late, ahead               float64
	timingWeight, phaseWeight float64
	// presence is near 1 where the samples hold the symbols, and near 0 elsewhere.
	presence float64
}

// A gauge reads a span of a chain's output, in blocks of so many symbols.
type gauge func(c *chain, s span, block int) []reading

// read fits residual ≈ late·byTime + ahead·byPhase. Either derivative may be nil.
func read(residual, byTime, byPhase []float64, presence float64) reading {
	dot := func(a, b []float64) float64 {
		if a == nil || b == nil {
			return 0
		}
		return floats.Dot(a, b)
	}
	if !(presence > faint) {
		return reading{}
	}
	r := reading{timingWeight: dot(byTime, byTime), phaseWeight: dot(byPhase, byPhase), presence: min(presence, 1)}
	// The lift keeps a missing derivative, or a tone's two that are alike, from making this singular.
	lift := 1e-3 * (r.timingWeight + r.phaseWeight)
	a, b, cross := r.timingWeight+lift, r.phaseWeight+lift, dot(byTime, byPhase)
	if det := a*b - cross*cross; det > 0 {
		t, p := dot(byTime, residual), dot(byPhase, residual)
		r.late, r.ahead = min(max((b*t-cross*p)/det, -0.5), 0.5), min(max((a*p-cross*t)/det, -1), 1)
	}
	return r
}

// part returns block k of a run that has so many, or nil for no run.
func part(v []float64, k, blocks int) []float64 {
	if v == nil {
		return nil
	}
	return v[k*len(v)/blocks : (k+1)*len(v)/blocks]
}

// point is a reading with the clock's position and the carrier's phase that it gives.
type point struct {
	reading
	position, phase float64
}

func (r reading) at(c *chain, t float64) point {
	p := point{reading: r, position: c.clock.at(t - r.late)}
	if c.carrier.values != nil {
		p.phase = c.carrier.at(t) + r.ahead
	}
	return p
}

// follow runs a loop from a symbol towards both ends of limit, for as long as it
// finds the signal, and sets the chain to the smoothed path. It returns the
// symbols that it followed, which are none if it failed.
func (c *chain) follow(g gauge, centre int, limit span, block int) span {
	var earlier []point
	var backward sync.WaitGroup
	backward.Go(func() { earlier = c.run(g, centre-block, -block, limit) })
	later := c.run(g, centre, block, limit)
	backward.Wait()
	slices.Reverse(earlier)
	s := span{centre - block*len(earlier), centre + block*len(later)}
	if !c.adopt(append(earlier, later...), s.from, block) {
		return span{}
	}
	return s
}

// run takes blocks from a symbol on, in steps that may be negative. It works on a copy of the chain.
func (c chain) run(g gauge, from, step int, limit span) []point {
	block := max(step, -step)
	middle := func() float64 { return float64(from) + float64(block-1)/2 }
	steer := func(path curve, miss float64) curve {
		return line(middle(), path.at(middle())+proportional*miss, path.values[1]-path.values[0]+integral*miss/float64(step))
	}
	if c.clock = c.clock.tangent(middle()); c.carrier.values != nil {
		c.carrier = c.carrier.tangent(middle())
	}
	var points []point
	var evidence, most float64
	kept, end := 0, float64(c.in.Len())
	for ; from >= limit.from && from+block <= limit.to && evidence > most-giveUp; from += step {
		if c.clock.at(float64(from)) < 0 || c.clock.at(float64(from+block-1)) > end {
			break
		}
		p := g(&c, span{from, from + block}, block)[0].at(&c, middle())
		points = append(points, p)
		if evidence += p.presence - present; evidence > most {
			most, kept = evidence, len(points)
		}
		if c.sinc != nil {
			c.clock = steer(c.clock, p.position-c.clock.at(middle()))
		}
		if c.carrier.values != nil {
			c.carrier = steer(c.carrier, p.ahead)
		}
	}
	return points[:kept]
}

// refine measures the chain's own path once more, and smooths it again.
func (c *chain) refine(g gauge, s span, block int) {
	const blocksAtOnce = 64
	points := make([]point, s.length()/block)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for first := 0; first < len(points); first += blocksAtOnce {
		group.Go(func() error {
			from := s.from + first*block
			for k, r := range g(c, span{from, from + block*min(blocksAtOnce, len(points)-first)}, block) {
				points[first+k] = r.at(c, float64(from+k*block)+float64(block-1)/2)
			}
			return nil
		})
	}
	_ = group.Wait() // no part fails
	c.adopt(points, s.from, block)
}

// adopt sets the chain's path from the points of adjoining blocks, if they are enough.
func (c *chain) adopt(points []point, from, block int) bool {
	path := func(of func(point) (value, weight float64)) (curve, bool) {
		values, weights := make([]float64, len(points)), make([]float64, len(points))
		for k, p := range points {
			values[k], weights[k] = of(p)
		}
		if floats.Count(func(w float64) bool { return w > 0 }, weights) < 2 {
			return curve{}, false
		}
		return curve{float64(from) + float64(block-1)/2, float64(block), smooth(values, weights)}, true
	}
	clock, carrier, ok := c.clock, c.carrier, len(points) >= 2
	if ok && c.sinc != nil {
		clock, ok = path(func(p point) (float64, float64) { return p.position, p.timingWeight })
	}
	if ok && c.carrier.values != nil {
		if measured, enough := path(func(p point) (float64, float64) { return p.phase, p.phaseWeight }); enough {
			carrier = measured
		} else {
			// Where Q is all zero, an equalizer gives it no weight, and so shows no phase.
			ok = slices.ContainsFunc(points, func(p point) bool { return p.presence > 0 && p.phaseWeight == 0 })
		}
	}
	if ok {
		c.clock, c.carrier = clock, carrier
	}
	return ok
}

// blockFor returns the length of a block, given the variance of what a single
// symbol shows and the number of symbols.
func blockFor(variance float64, symbols int) int {
	block := minBlock
	for block < maxBlock && 16*block < symbols && (variance > float64(block)*blockError*blockError || symbols > block*manyBlocks) {
		block *= 2
	}
	return block
}
