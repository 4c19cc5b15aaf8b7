package errevent

import (
	"math"
	"math/bits"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const (
	// PlantReach is how many symbols before an event Plant may change, and Winners reads.
	PlantReach = 24
	// PlantSpan is how far from an event's start they may go the other way.
	PlantSpan = PlantReach + maxEventLength + 64
	// plantedShare is the part of a forecast that a Planter's events may leave out.
	plantedShare = 0.003
	// notableTilt is the least change, in nats, to the odds of a symbol that is drawn anew.
	notableTilt = 0.05
)

// Planter makes error events happen in a simulated z, each as it would come by
// chance. The receiver must have the euclidean form.
type Planter struct {
	view   *View
	levels []complex128
	seeds  []seed
	// Starts is the rate at which the events happen, over the forecast's error rate.
	Starts float64
	// turned[t][i] is difference i after t rotations, and turns[t] that rotation.
	turned [][]int
	turns  []complex128
	// miss is z less the target's output for the sent symbols, around an event.
	miss []complex128
	// allows has, for each difference, a bit for each of those symbols that allows it.
	allows [][2]uint64
	// longest is the most steps that an event takes.
	longest int
}

// A seed is an event, prepared for planting.
type seed struct {
	Event
	terms
	// below is the share of the starts that this event and those before it have.
	below float64
	// distance is the energy of the weights.
	distance float64
	draws    []draw
	// push is the likeliest noise that lowers the gap by 1, from pushStart on.
	push      []complex128
	pushStart int
}

// A draw gives one symbol the odds that it has when the event happens.
type draw struct {
	time int
	sent []uint8
	// below holds cumulative odds, and moves what each symbol adds to the gap.
	below, moves []float64
}

// NewPlanter prepares the leading events of a forecast of v.
func (v *View) NewPlanter(f Forecast) *Planter {
	a := v.link.Alphabet
	p := &Planter{view: v, levels: a.Signal.Levels(), allows: make([][2]uint64, len(a.differences))}
	covered := 0.0
	for _, t := range f.Terms {
		p.Starts += t.Share / t.Wrong
		p.seeds = append(p.seeds, v.newSeed(t.Event, p.Starts))
		p.longest = max(p.longest, len(p.seeds[len(p.seeds)-1].weights))
		if covered += t.Share; covered > 1-plantedShare {
			break
		}
	}
	for t := range a.turns {
		turn := cmplx.Rect(1, 2*math.Pi*float64(t)/float64(a.turns))
		var turned []int
		for _, d := range a.differences {
			turned = append(turned, a.find(turn*d.value))
		}
		p.turns, p.turned = append(p.turns, turn), append(p.turned, turned)
	}
	return p
}

func (v *View) newSeed(e Event, below float64) seed {
	s := seed{Event: e, terms: v.expand(e, false), below: below, pushStart: 1 - len(v.noise)}
	s.distance = cvec.Energy(s.weights)
	s.push = cvec.Convolve(cvec.TwoSided(v.noise), s.weights)
	s.push = cvec.Scaled(0.5/real(cvec.Correlate(s.weights, s.push, -s.pushStart)), s.push)
	_, steepness := v.saddle(e, s.terms)
	for time := -PlantReach; time < len(e.Errors)+PlantReach; time++ {
		d, weight := v.link.Alphabet.differenceAt(e, time), cvec.At(s.residualISI, time-s.first)
		if d.value == 0 && 2*steepness*cmplx.Abs(weight) < notableTilt {
			continue
		}
		next, total := draw{time: time, sent: d.sent}, 0.0
		for _, m := range d.middles {
			next.moves = append(next.moves, 2*cvec.Dot(weight, m))
		}
		for _, move := range next.moves {
			total += math.Exp(steepness * (slices.Min(next.moves) - move))
			next.below = append(next.below, total)
		}
		s.draws = append(s.draws, next)
	}
	return s
}

// Plant changes the symbols and z so that a rival which starts at that time beats
// the sent path. A quantile that is uniform from 0 to 1 picks each event as
// often as it happens. The slices must reach PlantReach and the target's length
// before the start, and PlantSpan after it.
func (p *Planter) Plant(z []complex128, sent []uint8, start int, quantile float64, random *rand.Rand) {
	s := &p.seeds[max(0, slices.IndexFunc(p.seeds, func(s seed) bool { return s.below >= quantile*p.Starts }))]
	add := func(at int, gain complex128, shape []complex128) {
		for k := max(0, -at); k < min(len(shape), len(z)-at); k++ {
			z[at+k] += gain * shape[k]
		}
	}
	mean := s.Mean
	for _, d := range s.draws {
		i, _ := slices.BinarySearch(d.below, random.Float64()*d.below[len(d.below)-1])
		if n := start + d.time; sent[n] != d.sent[i] {
			add(n-p.view.origin, p.levels[d.sent[i]]-p.levels[sent[n]], p.view.response)
			sent[n] = d.sent[i]
		}
		mean += d.moves[i]
	}
	p.measure(z, sent, start, len(s.weights))
	gap := p.gap(s, 0, p.miss, sent[start:])
	deviation := math.Sqrt(s.Noise)
	add(start+s.pushStart, complex(gap+deviation*overshoot(mean/deviation, random), 0), s.push)
}

// overshoot returns by how much a unit Gaussian exceeds a limit, given that it
// does, by Marsaglia's method.
func overshoot(limit float64, random *rand.Rand) float64 {
	limit = min(max(limit, leastSaddleMargin), 1e4)
	for {
		if x := math.Sqrt(limit*limit + 2*random.ExpFloat64()); !(random.Float64()*x >= limit) {
			return x - limit
		}
	}
}

func (p *Planter) measure(z []complex128, sent []uint8, from, steps int) {
	p.miss = append(p.miss[:0], z[from:from+steps]...)
	for n := range p.miss {
		for k, tap := range p.view.receiver.Target {
			p.miss[n] -= tap * p.levels[sent[from+n-k]]
		}
	}
}

// gap returns the cost of a rotated event's rival less that of the sent path.
// The symbols must allow that rival.
func (p *Planter) gap(s *seed, turn int, miss []complex128, sent []uint8) float64 {
	gap := s.distance - 2*cvec.Dot(p.turns[turn], cvec.Correlate(s.weights, miss, 0))
	for i := range len(s.differences) {
		rival := p.view.link.Alphabet.differences[p.turned[turn][s.differences[i]]].rivals[sent[i]]
		gap -= p.view.receiver.Energy * (cvec.Power(p.levels[rival]) - cvec.Power(p.levels[sent[i]]))
	}
	return gap
}

// Winners counts the events, with their rotations and shifts, whose rivals beat
// the sent path near a planted one. A sum counts that one error so many times.
// It also returns the wrong symbols of the rival that wins by most.
func (p *Planter) Winners(z []complex128, sent []uint8, start int) (count int, wrong float64) {
	reach := min(p.longest, PlantReach)
	p.measure(z, sent, start-reach, 2*reach+p.longest)
	sent = sent[start-reach:][:2*reach+min(p.longest, maxEventLength)]
	for i, d := range p.view.link.Alphabet.differences {
		p.allows[i] = [2]uint64{}
		for n, symbol := range sent {
			p.allows[i][n/64] |= uint64(min(d.rivals[symbol]+1, 1)) << (n % 64)
		}
	}
	least := math.Inf(1)
	for i := range p.seeds {
		s := &p.seeds[i]
		for turn, turned := range p.turned {
			shifts := uint64(1)<<(2*reach) - 1
			for n := 0; n < len(s.differences) && shifts != 0; n++ {
				allows := p.allows[turned[s.differences[n]]]
				shifts &= allows[0]>>n | allows[1]<<(64-n)
			}
			for ; shifts != 0; shifts &= shifts - 1 {
				shift := bits.TrailingZeros64(shifts)
				gap := p.gap(s, turn, p.miss[shift:], sent[shift:])
				if gap <= 0 {
					count++
				}
				if gap < least {
					least, wrong = gap, s.Wrong
				}
			}
		}
	}
	return max(count, 1), wrong
}
